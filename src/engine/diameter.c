/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The pipeline's stages for Diameter. */
#include "rules/diameter.h"

#include <stdio.h>
#include <string.h>

#include "encode/diameter.h"
#include "engine/engine.h"

static enum ss_category category_of(const struct ss_message *m, uint32_t command)
{
	struct ss_choice moved = ss_category_for(m->policy, m->command_id, &m->calling, m->link);

	if (moved.value >= 0)
		return moved.value;
	return command == SS_CLR || command == SS_IDR || command == SS_DSR || command == SS_RSR ? SS_CAT_2 : SS_CAT_3;
}

static void read_request(struct ss_message *m, struct ss_diameter_message *d)
{
	d->destination = ss_realm_by_name(&m->policy->diameter->realms, d->wire.destination_realm);
	m->user_name = d->wire.imsi;
	if (m->link->trusted)
		m->direction = !d->wire.destination_realm.p || ss_is_home(ss_realm_owner(d->destination)) ?
				       SS_INTERNAL :
				       SS_OUTBOUND;
	if (!ss_diameter_is_s6a(&d->wire))
		return;
	m->command_id = ss_command_id(d->wire.command);
	d->category = category_of(m, d->wire.command);
}

static const struct ss_operator *asked_by(const struct ss_message *m, const struct ss_request *request)
{
	return ss_realm_owner(ss_realm_by_hash(&m->policy->diameter->realms, request->destination));
}

/* The realm that was asked, another of its operator's, or its hub's. If a hub was asked, the subscriber's own. */
static bool is_from_asked(const struct ss_message *m, const struct ss_request *request)
{
	const struct ss_operator *asked = asked_by(m, request), *sender = m->calling.owner;
	const struct ss_operator *subjects = ss_imsi_owner(m->policy, request->imsi);
	struct ss_span realm = m->diameter->wire.origin_realm;

	if (!asked)
		return realm.len && (ss_diameter_name_hash(realm) == request->destination ||
				     (!ss_is_home(sender) && ss_speaks_for(sender, subjects)));
	if (ss_speaks_for(sender, asked))
		return true;
	/* Of a home subscriber, the request does not show which of the hub's clients it is meant for. */
	return asked->is_hub && ss_speaks_for(asked, sender) &&
	       (!subjects || subjects->is_home || ss_speaks_for(sender, subjects));
}

static bool comes_its_way(const struct ss_message *m, const struct ss_request *request)
{
	const struct ss_operator *asked = asked_by(m, request), *sender = m->calling.owner;

	return request->leaves &&
	       (ss_comes_via(asked, m->link) ||
		(!ss_same(sender, asked) && ss_speaks_for(sender, asked) && ss_comes_via(sender, m->link)));
}

/* A capture at a relay may show a request on both sides. Then the hop-by-hop id tells which one is answered. */
static void read_answer(struct ss_message *m, struct ss_diameter_message *d)
{
	for (int trusted = 0; trusted <= 1 && d->wire.has_header; trusted++) {
		struct ss_request *request =
			ss_request_find(&m->state->requests, &d->wire, trusted, ss_state_now(m->state));

		/* Our own nodes may answer anything, as a relay does when it has no route. */
		if (request && !m->link->trusted && !comes_its_way(m, request))
			d->is_misrouted = true;
		else if (request && !m->link->trusted && !is_from_asked(m, request) &&
			 !ss_diameter_is_relays_error(&d->wire))
			d->is_strangers = true;
		else if (request && (!d->request || request->hop_by_hop == d->wire.hop_by_hop))
			d->request = request;
	}
	if (m->link->trusted)
		m->direction = d->request && d->request->trusted ? SS_INTERNAL : SS_OUTBOUND;
	if (!d->request)
		return;
	d->destination = ss_realm_by_hash(&m->policy->diameter->realms, d->request->origin);
	m->user_name = d->request->imsi;
}

static void set_name(struct ss_diameter_message *d, bool is_request)
{
	const char *name = d->wire.has_header ? ss_diameter_name(&d->wire) : "Diameter message";

	if (name)
		OSMO_STRLCPY_ARRAY(d->name, name);
	else
		snprintf(d->name, sizeof(d->name), "Diameter %s %u", is_request ? "request" : "answer",
			 d->wire.command);
}

bool ss_screen_diameter(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input)
{
	struct ss_diameter_message d = { 0 };
	const char *fault = ss_decode_diameter((struct ss_span){ input->data, input->len }, &d.wire);
	struct ss_message m;

	if (!fault && !input->refused && ss_diameter_is_between_peers(&d.wire))
		return false;
	ss_message_start(&m, engine, input);
	memset(&m.envelope, 0, sizeof(m.envelope));
	m.envelope.cic = -1;
	m.envelope.is_user_message = true;
	m.diameter = &d;
	m.fault = fault;
	m.is_request = d.wire.flags & SS_DIAMETER_REQUEST;
	m.command_id = -1;
	m.direction = SS_INBOUND;
	set_name(&d, m.is_request);
	d.origin = ss_realm_by_name(&m.policy->diameter->realms, d.wire.origin_realm);
	m.calling.owner = ss_realm_owner(d.origin);
	(m.is_request ? read_request : read_answer)(&m, &d);
	m.called.owner = ss_realm_owner(d.destination);
	if (m.direction == SS_INBOUND)
		ss_lists_of(m.policy, &m.calling, ss_state_now(m.state), &m.lists);
	m.whitelisted = m.lists.whitelisted || (m.command_id >= 0 && ss_bit(m.lists.operations, m.command_id));
	return ss_conclude(engine, &m, &input, 1);
}

/* buf has SS_MAX_ANSWER_LEN octets. A request whose Session-Id and Proxy-Info do not fit gets no answer. */
void ss_reject_diameter(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict, uint8_t *buf)
{
	const struct ss_message *m = verdict->message;
	const struct ss_diameter_refusal *refusal = &m->policy->diameter->refusal;
	struct ss_writer out = { .buf = buf, .size = SS_MAX_ANSWER_LEN };

	if (!m->is_request)
		return;
	verdict->answer_withheld =
		!ss_bucket_take(&engine->answers, m->policy->settings[SS_SET_REJECT_RATE], engine->state.now_us);
	if (verdict->answer_withheld)
		return;
	ss_encode_diameter_refusal(&out, &m->diameter->wire, refusal);
	verdict->answer = ss_written(&out);
	snprintf(verdict->returned, sizeof(verdict->returned), "Diameter %sresult %u",
		 refusal->is_experimental ? "experimental " : "", refusal->result);
}

static enum ss_domain domain_of(const struct ss_request *request)
{
	return request->from_sgsn ? SS_DOMAIN_GPRS : SS_DOMAIN_EPS;
}

static void note_request(struct ss_state *state, const struct ss_message *m)
{
	const struct ss_diameter_message *d = m->diameter;
	uint32_t now = ss_state_now(state), expires = now + m->policy->diameter->answer_timeout;
	struct ss_request *request = ss_request_find(&state->requests, &d->wire, m->link->trusted, now);
	bool registers = ss_is_s6a_request(m, SS_ULR) && !m->fault;
	ss_number node = registers ? ss_diameter_node(d->wire.visited_plmn, d->wire.origin_host) : 0;

	if (request) {
		/* If two differ, nobody can tell which of them an answer accepts. */
		if (request->imsi != m->user_name ||
		    ss_diameter_node_plmn(request->node) != ss_diameter_node_plmn(node))
			request->node = request->msisdn = 0;
		request->answers_due += request->answers_due < UINT8_MAX;
		ss_shared_touch(&state->requests.all, &request->shared, expires);
		return;
	}
	request = ss_request_add(&state->requests, &d->wire, m->link->trusted, ss_message_account(m), expires);
	if (!request)
		return;
	request->origin = d->origin ? d->origin->hash : 0;
	request->destination = ss_diameter_name_hash(d->wire.destination_realm);
	request->leaves = d->wire.destination_realm.p && !ss_is_home(m->called.owner);
	request->imsi = m->user_name;
	request->node = node;
	request->from_sgsn = d->wire.from_sgsn;
	if (registers)
		request->move = ss_plan_move(m, NULL, m->user_name, domain_of(request));
	else if (ss_is_s6a_request(m, SS_IDR) && !m->fault && ss_is_its_register(m, m->user_name))
		request->msisdn = d->wire.msisdn;
}

static void accepted(struct ss_state *state, const struct ss_message *m, const struct ss_request *request)
{
	struct ss_arrival arrival = {
		.imsi = request->imsi,
		.msisdn = m->diameter->wire.msisdn,
		.is_guest = !ss_is_home_imsi(m->policy, request->imsi),
		.domain = domain_of(request),
	};

	if (!request->node) {
		arrival.news = SS_NUMBERED;
		arrival.msisdn = request->msisdn;
	} else if (!ss_is_its_register(m, request->imsi)) {
		return;
	} else if (!arrival.is_guest) {
		arrival.node = request->node;
		arrival.move = request->move;
	} else if (request->trusted) {
		arrival.node = ss_diameter_node(0, m->diameter->wire.origin_host);
	}
	ss_learn_arrival(state, m, &arrival);
}

void ss_follow_diameter(struct ss_state *state, const struct ss_message *m)
{
	struct ss_request *request = m->diameter->request;

	if (m->is_request)
		note_request(state, m);
	if (!request)
		return;
	if (m->diameter->wire.succeeded && !m->fault)
		accepted(state, m, request);
	/* Anyone on the way can send such an error, and the true answer may still follow. */
	if (!m->link->trusted && ss_diameter_is_relays_error(&m->diameter->wire))
		return;
	if (!--request->answers_due)
		ss_table_remove(&state->requests.all.table, request);
}
