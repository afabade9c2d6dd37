/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A whole protocol, as an example, and as proof that one needs no change in src/. A message is a line of text:
 *
 *     arrive 33639980010 234980000000001 7
 *
 * That is the operation, the sender's number, an IMSI and a serial number. `arrive` registers the subscriber at the
 * sender, and only the network where the subscriber is may send `call`. */
#include "toy.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "core/hold.h"
#include "core/places.h"
#include "event/event.h"
#include "policy/command_table.h"
#include "policy/compile.h"

#define FIRST_OPERATION 1000 /* a range of ids that no other protocol has */

static const struct {
	const char *name;
	unsigned int traits;
} operations[] = {
	{ "arrive", SS_ARRIVES | SS_REGISTERS },
	{ "call", SS_NEEDS_PRESENCE },
};

static const char *operation_name(int id)
{
	return operations[id - FIRST_OPERATION].name;
}

struct toy_message {
	struct ss_message core;
	struct ss_invoke invoke;
	ss_number serial;
};

#define toy(m) SS_EMBEDDING(m, struct ss_message, struct toy_message)

/* Commands, and what they compile to */

struct toy_policy {
	uint32_t replay_window;
};

static const struct ss_command commands[] = {
	COMMAND(INTERCONNECT, LINK_NAME, "toy-peer NAME", "The link of a toy peer\nIts name\n"),
	OWN(TOP, 0, "toy replay-window <1-3600>", "The toy protocol\nHow long a serial number is kept\nSeconds\n",
	    .values = W(2)),
	{ 0 },
};

static bool compile(struct ss_compiler *c)
{
	struct toy_policy *p = talloc(c->policy, struct toy_policy);

	OSMO_ASSERT(p);
	p->replay_window = 60;
	ss_for_each_statement (s, c->config->top) {
		if (ss_is_own(s, &toy_protocol.part))
			p->replay_window = s->value[2];
	}
	c->policy->parts[toy_protocol.part.slot] = p;
	return true;
}

/* State: the serial numbers that each sender has used */

struct used_serial {
	struct ss_shared_entry shared;
	ss_number sender, serial;
};

static void *start(struct osmo_sigscreen *engine)
{
	struct ss_shared_table *serials = calloc(1, sizeof(*serials));

	OSMO_ASSERT(serials);
	ss_shared_init(serials, sizeof(struct used_serial), SS_SECOND);
	serials->table.limit = 1000;
	ss_state_add_table(ss_engine_state(engine),
			   (struct ss_table_info){ .name = "serials", .counter = 100, .table = &serials->table });
	return serials;
}

static void stop(void *serials)
{
	ss_shared_release(serials);
	free(serials);
}

static uint32_t hash_of(const struct ss_message *m)
{
	return ss_hash(ss_hash(m->state->secret, m->calling.number), toy(m)->serial);
}

static void remember(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	const struct toy_policy *policy = m->policy->parts[toy_protocol.part.slot];
	struct ss_state *state = ss_engine_state(engine);
	struct used_serial *used;

	if (m->fault)
		return;
	used = ss_shared_add(ss_protocol_state(state, &toy_protocol), ss_message_account(m), hash_of(m),
			     ss_state_now(state) + policy->replay_window);
	if (used) {
		used->sender = m->calling.number;
		used->serial = toy(m)->serial;
	}
	/* A real protocol plans the move now, but learns it only when home has accepted it. */
	if (m->invokes->traits & SS_REGISTERS && ss_is_home_imsi(m->policy, m->imsi))
		ss_learn_arrival(state, m,
				 &(struct ss_arrival){ .imsi = m->imsi,
						       .domain = SS_DOMAIN_EPS,
						       .node = m->calling.number,
						       .move = ss_plan_move(m, m->invokes, m->imsi, SS_DOMAIN_EPS) });
}

/* A rule */

static bool is_replay(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_shared_table *serials = ss_protocol_state(m->state, &toy_protocol);
	const struct used_serial *used;

	ss_table_for_each_hashed (used, &serials->table, hash_of(m), ss_state_now(m->state)) {
		if (used->sender == m->calling.number && used->serial == toy(m)->serial)
			return ss_because(reason, "serial number %s again", SS_NUMBER_STR(used->serial));
	}
	return false;
}

static const struct ss_rule rules[] = {
	{ "toy-replay", 2000, SS_DROP, SS_RULE_WHITELIST, is_replay, NULL, "A serial number is used again",
	  "Somebody has recorded a message, and sends it again." },
	{ 0 },
};

/* Decoding and context */

static const char *decode(const struct osmo_sigscreen_input *input, struct toy_message *t, ss_number *sender)
{
	char line[64], *rest = line, *words[4];

	if (!input->len || input->len >= sizeof(line) || memchr(input->data, 0, input->len))
		return "toy: not a line of text";
	memcpy(line, input->data, input->len);
	line[input->len] = '\0';
	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		words[i] = strsep(&rest, " ");
	if (!words[3] || rest || !(*sender = ss_number_from_str(words[1])) ||
	    !(t->core.imsi = ss_number_from_str(words[2])) || !(t->serial = ss_number_from_str(words[3])))
		return "toy: not an operation and three numbers";
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++) {
		if (strcmp(words[0], operations[i].name) != 0)
			continue;
		t->invoke = (struct ss_invoke){ .name = operations[i].name,
						.id = FIRST_OPERATION + (int)i,
						.traits = operations[i].traits,
						.n_subjects = 1,
						.subjects = { t->core.imsi } };
		return NULL;
	}
	return "toy: unknown operation";
}

static bool screen(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input, struct ss_message *read)
{
	struct toy_message t = { 0 };
	struct ss_message *m = &t.core;
	ss_number sender = 0;

	ss_message_start(m, &toy_protocol, engine, input);
	m->fault = decode(input, &t, &sender);
	m->direction = m->link->trusted ? SS_OUTBOUND : SS_INBOUND;
	m->calling = ss_party_of_number(m->policy, sender, SS_PLAN_E164);
	ss_lists_of(m->policy, &m->calling, ss_state_now(m->state), &m->lists);
	m->whitelisted = m->lists.whitelisted;
	if (!m->fault) {
		t.invoke.whitelisted = m->whitelisted || ss_bit(m->lists.operations, t.invoke.id);
		m->invokes = &t.invoke;
		m->n_invokes = 1;
		m->may_wait = true;
	}
	return ss_conclude(engine, m, &input, 1);
}

static struct ss_site site(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return (struct ss_site){ .sender = m->calling.number, .node = m->calling.number };
}

/* Of an operator's own rule, the conditions that depend on the encoding. */
static bool holds(const struct ss_condition *condition, const struct ss_message *m, unsigned int part)
{
	return condition->field == SS_MATCH_USER_PART &&
	       ss_has_bytes((struct ss_span){ m->input->data, m->input->len }, condition);
}

/* With Redis, the message waits for a record that this node lacks. */
static void ask_for_subscribers(const struct ss_search *search, const struct ss_message *m)
{
	ss_want_subscriber(search, m->imsi);
}

/* Answers and events */

static bool refuse(struct osmo_sigscreen_verdict *verdict, struct ss_writer *w)
{
	const struct toy_message *t = toy(verdict->message);

	if (!t->serial)
		return false;
	ss_put(w, verdict->returned,
	       snprintf(verdict->returned, sizeof(verdict->returned), "refused %s", SS_NUMBER_STR(t->serial)));
	return true;
}

static void describe(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event_extra *extra = &event->extras[event->n_extras++];

	*extra = (struct ss_event_extra){ .name = "serial" };
	ss_event_number(extra->value, toy(verdict->message)->serial);
}

struct ss_protocol toy_protocol = {
	.name = "toy",
	.transports = 1U << TOY_TRANSPORT,
	.part = { .commands = (const struct ss_command *const[]){ commands, NULL },
		  .compile = compile,
		  .first_operation = FIRST_OPERATION,
		  .n_operations = ARRAY_SIZE(operations),
		  .operation_name = operation_name },
	.rules = (const struct ss_rule *const[]){ rules, NULL },
	.start = start,
	.stop = stop,
	.screen = screen,
	.refuse = refuse,
	.remember = remember,
	.site = site,
	.holds = holds,
	.ask_for_subscribers = ask_for_subscribers,
	.describe = describe,
};

/* A real protocol is registered in src/library/library.c. */
static __attribute__((constructor)) void register_toy(void)
{
	ss_protocol_register(&toy_protocol);
}
