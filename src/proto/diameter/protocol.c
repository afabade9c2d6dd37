/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter as the core knows it. */
#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "core/hold.h"
#include "policy/command.h"
#include "proto/diameter/encode.h"
#include "proto/diameter/message.h"

extern const struct ss_command ss_commands_diameter[];

static const char *operation_name(int id)
{
	return ss_diameter_name(&(struct ss_diameter){ .flags = SS_DIAMETER_REQUEST,
						       .command = SS_ULR + id - SS_FIRST_COMMAND_ID,
						       .application = SS_APPLICATION_S6A });
}

static void *start(struct osmo_sigscreen *engine)
{
	struct ss_requests *requests = calloc(1, sizeof(*requests));

	OSMO_ASSERT(requests);
	ss_requests_init(requests, ss_engine_state(engine)->secret);
	ss_state_add_table(ss_engine_state(engine),
			   (struct ss_table_info){ "requests", 7, SS_SET_MAX_REQUESTS, &requests->all.table, NULL });
	return requests;
}

static void stop(void *requests)
{
	ss_requests_release(requests);
	free(requests);
}

/* A request whose Session-Id and Proxy-Info do not fit gets no answer. */
static bool refuse(struct osmo_sigscreen_verdict *verdict, struct ss_writer *w)
{
	const struct ss_diameter_refusal *refusal = &diameter_policy(verdict->message->policy)->refusal;

	if (!diameter(verdict->message)->is_request)
		return false;
	ss_encode_diameter_refusal(w, &diameter(verdict->message)->wire, refusal);
	snprintf(verdict->returned, sizeof(verdict->returned), "Diameter %sresult %u",
		 refusal->is_experimental ? "experimental " : "", refusal->result);
	return true;
}

static struct ss_site site(const struct ss_message *m, const struct ss_invoke *invoke)
{
	const struct ss_diameter *d = &diameter(m)->wire;
	ss_number node = ss_host_node(d->visited_plmn, d->origin_host);
	bool is_hub = m->calling.owner && m->calling.owner->is_hub;

	return (struct ss_site){ node, node,
				 is_hub && !d->visited_plmn ? ss_host_owner(m->policy, d->origin_host) : NULL };
}

static bool next_name(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	const struct ss_diameter *d = &diameter(walk->m)->wire;
	struct ss_named_node node;

	if (!walk->next && d->names_further_nodes)
		walk->rest = d->avps;
	if (!walk->next++ && d->visited_plmn) {
		*name = (struct ss_serving_name){ .kind = "visited PLMN", .number = d->visited_plmn, .is_plmn = true };
		return true;
	}
	if (!ss_diameter_next_node(&walk->rest, &node))
		return false;
	*name = (struct ss_serving_name){ .kind = node.avp, .number = node.number, .is_further = true };
	if (!node.number)
		name->host = node.host;
	return true;
}

static bool holds(const struct ss_condition *condition, const struct ss_message *m, unsigned int part)
{
	struct ss_avp_walk walk;
	struct ss_avp avp;

	if (condition->field == SS_MATCH_USER_PART)
		return ss_has_bytes((struct ss_span){ m->input->data, m->input->len }, condition);
	ss_avp_walk_start(&walk, diameter(m)->wire.avps);
	while (condition->field == SS_MATCH_AVP && ss_avp_walk_next(&walk, &avp)) {
		if (avp.id == SS_AVP_ID(condition->value, condition->vendor) &&
		    ss_pattern_starts(&condition->pattern, avp.data.p, avp.data.len))
			return true;
	}
	return false;
}

static void ask_for_subscribers(const struct ss_search *search, const struct ss_message *m)
{
	if (m->imsi)
		ss_want_subscriber(search, m->imsi);
	ss_want_ported_in(search, m, diameter(m)->wire.msisdn);
}

static const char *operation_of(const struct osmo_sigscreen_verdict *verdict, char *buf, size_t size)
{
	return diameter(verdict->message)->name;
}

static uint64_t hash_sender(uint64_t hash, const struct ss_message *m)
{
	const struct ss_diameter *d = &diameter(m)->wire;

	return ss_hash_bytes(ss_hash_bytes(hash, d->origin_host.p, d->origin_host.len), d->origin_realm.p,
			     d->origin_realm.len);
}

struct ss_protocol ss_diameter = {
	.name = "Diameter",
	.transports = 1 << OSMO_SIGSCREEN_DIAMETER,
	.part = { .commands = (const struct ss_command *const[]){ ss_commands_diameter, NULL },
		  .compile = ss_diameter_compile,
		  .link_names_ignore_case = true,
		  .first_operation = SS_FIRST_COMMAND_ID,
		  .n_operations = SS_COMMANDS,
		  .operation_name = operation_name },
	.rules = (const struct ss_rule *const[]){ ss_rules_diameter, NULL },
	.start = start,
	.stop = stop,
	.screen = ss_screen_diameter,
	.refuse = refuse,
	.remember = ss_follow_diameter,
	.site = site,
	.next_name = next_name,
	.holds = holds,
	.ask_for_subscribers = ask_for_subscribers,
	.describe = ss_describe_diameter,
	.operation_of = operation_of,
	.hash_sender = hash_sender,
};
