/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks the shared store for what this node lacks, or is about to stop a message for.
 *
 * A record may still be on its way from the node that forwarded the message before. So where the store's answer does
 * not clear a message, that waits out the time-out for news. */
#include "core/engine_private.h"

enum question {
	SUBSCRIBERS = 1 << 0,
	INHERITED_SUBSCRIBERS = 1 << 1, /* the exchange may name one that the message does not */
};

/* Bounds the reads that one message can cause. */
#define MAX_READS 8

void ss_fetch(struct osmo_sigscreen *engine, struct ss_progress *p, const struct ss_topic *topic, bool claims)
{
	if (p->is_final || p->n_replies_due >= MAX_READS)
		return;
	if (engine->hooks.sharing->fetch(topic, p->id, claims))
		p->n_replies_due++;
	else
		p->guessing = true;
}

bool ss_is_new_question(struct ss_progress *p, unsigned int question)
{
	bool was_asked = p->asked & question;

	p->asked |= question;
	return !was_asked;
}

static void want(const struct ss_search *s, char kind, ss_number number, bool is_fresh)
{
	const struct ss_topic topic = { kind, { number } };

	if (is_fresh && !s->doubts)
		return;
	ss_watch(&s->engine->state, s->progress, &topic);
	if (s->asks)
		ss_fetch(s->engine, s->progress, &topic, false);
}

const struct ss_subscriber *ss_want_subscriber(const struct ss_search *s, ss_number imsi)
{
	const struct ss_subscribers *subscribers = &s->engine->state.subscribers;
	const struct ss_subscriber *record = ss_subscriber_find(subscribers, imsi, ss_state_now(&s->engine->state));

	want(s, SS_TOPIC_SUBSCRIBER, imsi, record && record->epoch == subscribers->epoch);
	return record;
}

/* With `all`, the cache will not do, since it may have only some of those who hold the number. */
void ss_want_msisdn(const struct ss_search *s, ss_number msisdn, bool all)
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
void ss_want_ported_in(const struct ss_search *s, const struct ss_message *m, ss_number msisdn)
{
	if (msisdn && ss_is_home_countrys(m->policy, msisdn) && !ss_is_home_number(m->policy, msisdn))
		ss_want_msisdn(s, msisdn, false);
}

static bool waits_for_store(struct osmo_sigscreen *engine, const struct ss_message *m,
			    const struct osmo_sigscreen_verdict *verdict, struct ss_progress *p)
{
	const struct ss_state *state = &engine->state;
	uint64_t timeout_us = m->policy->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;
	uint64_t halfway_us = p->arrived_us + timeout_us / 2;
	struct ss_search s = { engine, p, false, ss_strictest(verdict, SS_RULE_SHARED, true) };
	bool lacks_exchange;

	/* Once more, for news of a key that only led to the one that changed. */
	if (p->asked && !p->asked_again && !p->n_replies_due && state->now_us >= halfway_us) {
		p->asked_again = true;
		p->asked = 0;
	}
	ss_watch(state, p, &(struct ss_topic){ SS_TOPIC_REPLY, { p->id } });
	lacks_exchange = m->protocol->ask_for_exchange && m->protocol->ask_for_exchange(engine, m, p);
	s.asks = !p->n_replies_due && ss_is_new_question(p, m->in_exchange ? INHERITED_SUBSCRIBERS : SUBSCRIBERS);
	if ((m->direction == SS_INBOUND || s.doubts) && m->protocol->ask_for_subscribers)
		m->protocol->ask_for_subscribers(&s, m);
	if (p->guessing)
		return false;
	if (p->n_replies_due && ss_wait(state, p, p->started_us + timeout_us + timeout_us / 2))
		return true;
	/* A sender that has filled its own share must not gain by that. */
	if (p->n_replies_due || p->is_final) {
		p->guessing = !p->is_final || !engine->hooks.sharing->is_current(state->now_us - timeout_us);
		return false;
	}
	if (!lacks_exchange && (!s.doubts || ss_strictest(verdict, SS_RULE_SHARED, false) >= OSMO_SIGSCREEN_REJECT))
		return false;
	if (ss_wait(state, p, state->now_us < halfway_us ? halfway_us : p->arrived_us + timeout_us))
		return true;
	p->guessing = !engine->hooks.sharing->is_current(halfway_us);
	return false;
}

bool ss_mates_are_in_step(const struct osmo_sigscreen *engine)
{
	uint64_t patience_us = SS_SECOND + engine->policy->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;

	return !engine->hooks.sharing || !engine->hooks.sharing->has_peers() ||
	       engine->hooks.sharing->is_current(engine->state.now_us - patience_us);
}

/* For a message that was forwarded. */
void ss_announce_registrations(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	if (!engine->hooks.sharing->has_peers())
		return;
	ss_for_each_invoke (invoke, m) {
		if (!(invoke->traits & SS_REGISTERS) || !invoke->n_subjects)
			continue;
		/* Another node may see the result, and be unable to tell. No record is safer than an old one. */
		if (m->protocol->answers_may_pass_mate && !ss_mates_are_in_step(engine))
			ss_subscriber_erase(&engine->state.subscribers, invoke->subjects[0]);
		else if (engine->hooks.sharing->is_up())
			engine->hooks.sharing->expect_move(invoke->subjects[0]);
	}
}

bool ss_ask_store(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		  struct ss_progress *p)
{
	const struct ss_sharing *sharing = engine->hooks.sharing;
	bool was_done = p->store_done;

	if (!sharing)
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
