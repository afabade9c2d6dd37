/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the shared store for what this node lacks, or is about to stop a message for.
 *
 * A record may still be on its way from the node that forwarded the message before. So where the store's answer does
 * not clear a message, that waits out the time-out for news. */
#include "engine/engine.h"
#include "rules/diameter.h"

enum question {
	AS_ANSWER = 1 << 0,
	AS_OPENERS = 1 << 1,
	SUBSCRIBERS = 1 << 2,
	INHERITED_SUBSCRIBERS = 1 << 3, /* the dialogue may name one that the message does not */
	SEGMENTS = 1 << 4,
};

/* Bounds the reads that one message can cause. */
#define MAX_READS 8

static void fetch(struct osmo_sigscreen *engine, struct ss_progress *p, const struct ss_topic *topic, bool claims)
{
	if (p->is_final || p->n_replies_due >= MAX_READS)
		return;
	if (engine->sharing->fetch(topic, p->id, claims))
		p->n_replies_due++;
	else
		p->guessing = true;
}

static bool is_new(struct ss_progress *p, enum question question)
{
	bool was_asked = p->asked & question;

	p->asked |= question;
	return !was_asked;
}

/* False if the message needs none, or has it. */
static bool ask_for_dialogue(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	bool returned = m->envelope.sccp.kind == SS_SCCP_RETURNED;
	ss_tid tid = returned ? m->tcap.otid : m->tcap.dtid;
	struct ss_topic as_answer, as_openers;
	ss_end_address from, to;

	if (!tid || m->dialogue || m->returns_our_segment)
		return false;
	from = ss_message_source(m).address;
	to = ss_message_destination(m).address;
	as_answer = (struct ss_topic){ SS_TOPIC_DIALOGUES, { to, tid } };
	if (m->tcap.otid && !returned)
		as_openers = (struct ss_topic){ SS_TOPIC_DIALOGUES, { from, m->tcap.otid } };
	else
		as_openers = (struct ss_topic){ SS_TOPIC_ANSWERER, { to, tid, from } };
	ss_watch(m->state, p, &as_answer);
	ss_watch(m->state, p, &as_openers);
	if (!p->n_replies_due && is_new(p, AS_ANSWER))
		fetch(engine, p, &as_answer, !(p->ever_asked & AS_ANSWER));
	else if (!p->n_replies_due && is_new(p, AS_OPENERS))
		fetch(engine, p, &as_openers, !(p->ever_asked & AS_OPENERS));
	/* Two nodes that each claimed it again on hearing of the other's claim would never stop. */
	p->ever_asked |= p->asked;
	return true;
}

/* Likewise, for a returned segment. */
static bool ask_for_segments(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	const struct ss_topic topic = ss_segments_topic(m);

	if (m->returns_our_segment || m->dialogue || m->link->trusted)
		return false;
	ss_watch(m->state, p, &topic);
	if (!p->n_replies_due && is_new(p, SEGMENTS))
		fetch(engine, p, &topic, false);
	return true;
}

struct search {
	struct osmo_sigscreen *engine;
	struct ss_progress *progress;
	bool asks, doubts;
};

static void want(const struct search *s, enum ss_topic_kind kind, ss_number number, bool is_fresh)
{
	const struct ss_topic topic = { kind, { number } };

	if (is_fresh && !s->doubts)
		return;
	ss_watch(&s->engine->state, s->progress, &topic);
	if (s->asks)
		fetch(s->engine, s->progress, &topic, false);
}

static const struct ss_subscriber *want_subscriber(const struct search *s, ss_number imsi)
{
	const struct ss_subscribers *subscribers = &s->engine->state.subscribers;
	const struct ss_subscriber *record = ss_subscriber_find(subscribers, imsi, ss_state_now(&s->engine->state));

	want(s, SS_TOPIC_SUBSCRIBER, imsi, record && record->epoch == subscribers->epoch);
	return record;
}

/* With `all`, the cache will not do, since it may have only some of those who hold the number. */
static void want_msisdn(const struct search *s, ss_number msisdn, bool all)
{
	const struct ss_subscribers *subscribers = &s->engine->state.subscribers;
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	unsigned int n = ss_subscribers_by_msisdn(subscribers, msisdn, ss_state_now(&s->engine->state), records);
	bool is_fresh = n && !all;

	for (unsigned int i = 0; i < n; i++) {
		is_fresh &= records[i]->epoch == subscribers->epoch;
		if (s->doubts)
			ss_watch(&s->engine->state, s->progress,
				 &(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { records[i]->imsi } });
	}
	want(s, SS_TOPIC_MSISDN, msisdn, is_fresh);
}

/* A number that was ported in is known to be ours only by its record. */
static void want_ported_in(const struct search *s, const struct ss_message *m, ss_number msisdn)
{
	if (msisdn && ss_is_home_countrys(m->policy, msisdn) && !ss_is_home_number(m->policy, msisdn))
		want_msisdn(s, msisdn, false);
}

static void ask_for_number(const struct search *s, const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (ss_is_map(invoke, SS_MAP_INSERT_DATA))
		want_ported_in(s, m, invoke->msisdn);
	else if (ss_has_flag(invoke, SS_OP_BY_MSISDN) && (s->doubts || !ss_is_alert(invoke)))
		want_msisdn(s, invoke->msisdn, true);
}

static void ask_for_subscribers(const struct search *s, const struct ss_message *m)
{
	if (m->is_request && m->user_name)
		want_subscriber(s, m->user_name);
	if (m->is_request)
		want_ported_in(s, m, m->diameter->wire.msisdn);
	ss_for_each_invoke (invoke, m) {
		const struct ss_subscriber *record = NULL;

		if (invoke->class.category == SS_CAT_2 && invoke->msisdn)
			ask_for_number(s, m, invoke);
		if (invoke->class.category == SS_CAT_2 ? ss_we_opened(m) :
							 invoke->class.category != SS_CAT_3 &&
								 !ss_has_flag(invoke, SS_OP_ARRIVAL | SS_OP_INITIAL_DP))
			continue;
		for (unsigned int i = invoke->n_subjects; i--;)
			record = want_subscriber(s, invoke->subjects[i]);
		if (invoke->sms == SS_SMS_MO && invoke->msisdn && !(record && record->msisdn == invoke->msisdn))
			want_msisdn(s, invoke->msisdn, false);
	}
}

static bool waits_for_store(struct osmo_sigscreen *engine, const struct ss_message *m,
			    const struct osmo_sigscreen_verdict *verdict, struct ss_progress *p)
{
	const struct ss_state *state = &engine->state;
	uint64_t timeout_us = m->policy->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;
	uint64_t halfway_us = p->arrived_us + timeout_us / 2;
	struct search s = { engine, p, false, ss_strictest(verdict, SS_RULE_SHARED, true) };
	bool lacks_dialogue;

	/* Once more, for news of a key that only led to the one that changed. */
	if (p->asked && !p->asked_again && !p->n_replies_due && state->now_us >= halfway_us) {
		p->asked_again = true;
		p->asked = 0;
	}
	ss_watch(state, p, &(struct ss_topic){ SS_TOPIC_REPLY, { p->id } });
	lacks_dialogue = ss_is_returned_segment(m) && ask_for_segments(engine, m, p);
	lacks_dialogue |= ask_for_dialogue(engine, m, p);
	s.asks = !p->n_replies_due && is_new(p, m->dialogue ? INHERITED_SUBSCRIBERS : SUBSCRIBERS);
	if (m->direction == SS_INBOUND || s.doubts)
		ask_for_subscribers(&s, m);
	if (p->guessing)
		return false;
	if (p->n_replies_due && ss_wait(state, p, p->started_us + timeout_us + timeout_us / 2))
		return true;
	/* A sender that has filled its own share must not gain by that. */
	if (p->n_replies_due || p->is_final) {
		p->guessing = !p->is_final || !engine->sharing->is_current(state->now_us - timeout_us);
		return false;
	}
	if (!lacks_dialogue && (!s.doubts || ss_strictest(verdict, SS_RULE_SHARED, false) >= OSMO_SIGSCREEN_REJECT))
		return false;
	if (ss_wait(state, p, state->now_us < halfway_us ? halfway_us : p->arrived_us + timeout_us))
		return true;
	p->guessing = !engine->sharing->is_current(halfway_us);
	return false;
}

bool ss_mates_are_in_step(const struct osmo_sigscreen *engine)
{
	uint64_t patience_us = SS_SECOND + engine->policy->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;

	return !engine->sharing || !engine->sharing->has_peers() ||
	       engine->sharing->is_current(engine->state.now_us - patience_us);
}

/* For a message that was forwarded. */
void ss_announce_registrations(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	if (!engine->sharing->has_peers())
		return;
	if (m->is_request && m->command_id == ss_command_id(SS_ULR) && m->user_name && engine->sharing->is_up())
		engine->sharing->expect_move(m->user_name);
	ss_for_each_invoke (invoke, m) {
		if (!ss_has_flag(invoke, SS_OP_REGISTERS) || !invoke->n_subjects)
			continue;
		/* Another node may see the result, and be unable to tell. No record is safer than an old one. */
		if (ss_mates_are_in_step(engine))
			engine->sharing->expect_move(invoke->subjects[0]);
		else
			ss_subscriber_erase(&engine->state.subscribers, invoke->subjects[0]);
	}
}

bool ss_ask_store(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		  struct ss_progress *p)
{
	const struct ss_sharing *sharing = engine->sharing;
	bool was_done = p->store_done;

	if (!sharing || !ss_may_need_state(m))
		return false;
	/* Nothing in the store could save it, so a flood from such a sender does not reach the store. */
	if (!m->lists.has_operations && ss_strictest(verdict, SS_RULE_BY_SENDER, true) >= OSMO_SIGSCREEN_REJECT)
		return false;
	if (!p->store_done) {
		p->guessing |= !sharing->is_up();
		if (!p->guessing && waits_for_store(engine, m, verdict, p))
			return true;
		p->store_done = true;
		p->n_topics = p->n_replies_due = 0;
	}
	m->guessing = p->guessing;
	if (m->guessing && ss_strictest(verdict, SS_RULE_SHARED, true)) {
		engine->holds.counters[SS_GUESSED] += !was_done;
		ss_judge(m, verdict);
	}
	return false;
}
