/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <osmocom/core/talloc.h>
#include <urcu/urcu-bp.h>

#include "core/engine_private.h"
#include "core/rate.h"

/* The longest message of any protocol, and what may be wrapped round it. */
#define WRAPPING_ROOM (72UL << 10)

const struct ss_policy *ss_engine_policy(const struct osmo_sigscreen *engine)
{
	return rcu_dereference(engine->policy);
}

struct ss_state *ss_engine_state(const struct osmo_sigscreen *engine)
{
	return (struct ss_state *)&engine->state;
}

struct ss_engine_hooks *ss_engine_hooks(const struct osmo_sigscreen *engine)
{
	return (struct ss_engine_hooks *)&engine->hooks;
}

void ss_engine_set_wrapping(struct osmo_sigscreen *engine, const struct ss_wrapping *wrapping)
{
	if (!engine->wrapping_room)
		engine->wrapping_room = talloc_size(engine, 2 * WRAPPING_ROOM);
	OSMO_ASSERT(engine->wrapping_room);
	engine->wrapping = wrapping;
}

void ss_engine_send(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *cause, struct ss_span message,
		    bool is_routed)
{
	engine->hooks.send(engine->priv, cause, message, is_routed);
}

void ss_message_start(struct ss_message *m, const struct ss_protocol *protocol, const struct osmo_sigscreen *engine,
		      const struct osmo_sigscreen_input *input)
{
	m->protocol = protocol;
	m->policy = ss_engine_policy(engine);
	m->state = &engine->state;
	m->input = input;
	m->link = ss_link_of(m->policy, &protocol->part, input);
}

static void refuse(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict, struct ss_writer *w)
{
	const struct ss_message *m = verdict->message;

	if (!m->protocol->refuse(verdict, w))
		return;
	verdict->answer_withheld =
		!ss_bucket_take(&engine->answers, m->policy->settings[SS_SET_REJECT_RATE], engine->state.now_us);
	if (!verdict->answer_withheld)
		verdict->answer = ss_written(w);
}

static void wrap(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict)
{
	struct ss_writer w = { .buf = engine->wrapping_room + WRAPPING_ROOM, .size = WRAPPING_ROOM };
	struct ss_span plain = verdict->replacement.len ? verdict->replacement :
							  (struct ss_span){ verdict->input->data, verdict->input->len };
	struct ss_span wrapped = engine->wrapping->wrap(verdict, plain, &w);

	if (wrapped.len)
		verdict->replacement = wrapped;
}

static void deliver(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict,
		    const struct osmo_sigscreen_input *const *inputs, unsigned int n_inputs)
{
	const struct ss_message *m = verdict->message;
	bool goes_on = verdict->action < OSMO_SIGSCREEN_REJECT && !verdict->is_ours;
	uint8_t buf[SS_MAX_ANSWER_LEN];

	if (verdict->action == OSMO_SIGSCREEN_REJECT && m->protocol->refuse)
		refuse(engine, verdict, &SS_WRITER(buf));
	for (unsigned int i = 0; i < n_inputs; i++) {
		verdict->input = inputs[i];
		if (goes_on && m->protocol->rewrite)
			verdict->replacement = m->protocol->rewrite(m, inputs[i], i, n_inputs, &SS_WRITER(buf));
		if (goes_on && engine->wrapping)
			wrap(engine, verdict);
		engine->on_verdict(verdict, engine->priv);
		verdict->answer.len = verdict->replacement.len = 0;
		verdict->answer_withheld = false;
	}
}

static void remember(struct osmo_sigscreen *engine, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;

	if (m->protocol->observe)
		m->protocol->observe(engine, verdict);
	/* What is stopped anyway, and may be forged, does not use up a partner's rate. */
	if (m->policy->limits_rates && m->direction == SS_INBOUND && verdict->enforced < OSMO_SIGSCREEN_REJECT)
		ss_spend_rates(&engine->state, m);
	if (verdict->action >= OSMO_SIGSCREEN_REJECT)
		return;
	if (m->protocol->remember)
		m->protocol->remember(engine, m);
	if (engine->hooks.sharing)
		ss_announce_registrations(engine, m);
}

/* One verdict for all of a message's pieces, which go out in order; now, or when it has waited. State changes last,
 * since the verdict still points into it. False if it is management that needs no verdict. */
bool ss_conclude(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *const *inputs,
		 unsigned int n_inputs)
{
	bool may_wait = m->may_wait && (engine->hooks.sharing || engine->hooks.send || engine->holds.resuming);
	bool changes_state = m->policy->screens && !inputs[0]->refused;
	struct ss_finding findings[ss_rule_total(m->policy)];
	struct osmo_sigscreen_verdict verdict;

	verdict.findings = findings;
	if (inputs[0]->refused)
		ss_judge_refused(m, inputs[0]->refused, &verdict);
	else
		ss_judge(m, &verdict);
	verdict.is_ours = may_wait && m->protocol->takes_answer && m->protocol->takes_answer(engine, m);
	if (may_wait && changes_state && !verdict.is_ours && ss_hold(engine, m, &verdict, inputs, n_inputs))
		return true;
	if (!verdict.n_findings &&
	    m->purpose >= (engine->hooks.reports_route_management ? SS_LINK_MANAGEMENT : SS_ROUTE_MANAGEMENT))
		n_inputs = 0;
	deliver(engine, &verdict, inputs, n_inputs);
	if (changes_state && !verdict.is_ours)
		remember(engine, &verdict);
	return n_inputs;
}

/* The first protocol reports a transport that nobody reads. */
static const struct ss_protocol *protocol_of(const struct osmo_sigscreen_input *input)
{
	for (const struct ss_protocol *const *p = ss_protocols; *p && input->transport < 32; p++) {
		if ((*p)->transports >> input->transport & 1)
			return *p;
	}
	return ss_protocols[0];
}

static bool screen_unwrapped(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input)
{
	struct ss_writer w = { .buf = engine->wrapping_room, .size = WRAPPING_ROOM };
	struct osmo_sigscreen_input plain = *input;
	struct ss_span message = engine->wrapping->unwrap(input, &w, &plain.refused);

	plain.data = message.p;
	plain.len = message.len;
	return protocol_of(input)->screen(engine, &plain, NULL);
}

bool ss_engine_submit(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input, struct ss_message *read)
{
	bool has_verdict;

	ss_state_advance(&engine->state, input->time_us);
	if (engine->hooks.sharing)
		engine->hooks.sharing->refresh();
	has_verdict = engine->wrapping && !input->refused ? screen_unwrapped(engine, input) :
							    protocol_of(input)->screen(engine, input, read);
	ss_holds_run(engine);
	return has_verdict;
}

bool osmo_sigscreen_submit(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input)
{
	bool has_verdict;

	urcu_bp_read_lock();
	has_verdict = ss_engine_submit(engine, input, NULL);
	urcu_bp_read_unlock();
	return has_verdict;
}

void osmo_sigscreen_tick(struct osmo_sigscreen *engine, uint64_t time_us)
{
	urcu_bp_read_lock();
	ss_state_advance(&engine->state, time_us);
	ss_holds_run(engine);
	urcu_bp_read_unlock();
}

void osmo_sigscreen_flush(struct osmo_sigscreen *engine)
{
	urcu_bp_read_lock();
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++) {
		if ((*p)->flush)
			(*p)->flush(ss_protocol_state(&engine->state, *p));
	}
	ss_holds_flush(engine);
	urcu_bp_read_unlock();
}
