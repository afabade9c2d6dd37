/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an SS7 message needs of the shared store. */
#include "base/hash.h"
#include "proto/ss7/ss7.h"

enum question {
	AS_ANSWER = SS_FIRST_OWN_QUESTION,
	AS_OPENERS = AS_ANSWER << 1,
	SEGMENTS = AS_ANSWER << 2,
};

/* False if the message needs none, or has it. */
static bool ask_for_dialogue(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	bool returned = ss_is_returned(m);
	ss_tid tid = returned ? ss7(m)->tcap.otid : ss7(m)->tcap.dtid;
	struct ss_topic as_answer, as_openers;
	ss_end_address from, to;

	if (!tid || ss7(m)->dialogue || ss7(m)->returns_our_segment)
		return false;
	from = ss_message_source(m).address;
	to = ss_message_destination(m).address;
	as_answer = (struct ss_topic){ SS_TOPIC_DIALOGUES, { to, tid } };
	if (ss7(m)->tcap.otid && !returned)
		as_openers = (struct ss_topic){ SS_TOPIC_DIALOGUES, { from, ss7(m)->tcap.otid } };
	else
		as_openers = (struct ss_topic){ SS_TOPIC_ANSWERER, { to, tid, from } };
	ss_watch(m->state, p, &as_answer);
	ss_watch(m->state, p, &as_openers);
	if (!p->n_replies_due && ss_is_new_question(p, AS_ANSWER))
		ss_fetch(engine, p, &as_answer, !(p->ever_asked & AS_ANSWER));
	else if (!p->n_replies_due && ss_is_new_question(p, AS_OPENERS))
		ss_fetch(engine, p, &as_openers, !(p->ever_asked & AS_OPENERS));
	/* Two nodes that each claimed it again on hearing of the other's claim would never stop. */
	p->ever_asked |= p->asked;
	return true;
}

/* Likewise, for a returned segment. */
static bool ask_for_segments(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	const struct ss_topic topic = ss_segments_topic(m);

	if (ss7(m)->returns_our_segment || ss7(m)->dialogue || m->link->trusted)
		return false;
	ss_watch(m->state, p, &topic);
	if (!p->n_replies_due && ss_is_new_question(p, SEGMENTS))
		ss_fetch(engine, p, &topic, false);
	return true;
}

static void ask_for_number(const struct ss_search *s, const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (ss_is_map(invoke, SS_MAP_INSERT_DATA))
		ss_want_ported_in(s, m, invoke->msisdn);
	else if (ss_has_flag(invoke, SS_OP_BY_MSISDN) && (s->doubts || !ss_is_alert(invoke)))
		ss_want_msisdn(s, invoke->msisdn, true);
}

void ss7_ask_for_subscribers(const struct ss_search *s, const struct ss_message *m)
{
	ss_for_each_invoke (invoke, m) {
		const struct ss_subscriber *record = NULL;

		if (invoke->category == SS_CAT_2 && invoke->msisdn)
			ask_for_number(s, m, invoke);
		if (invoke->category == SS_CAT_2 ?
			    ss_we_opened(m) :
			    invoke->category != SS_CAT_3 && !ss_has_flag(invoke, SS_OP_ARRIVAL | SS_OP_INITIAL_DP))
			continue;
		for (unsigned int i = invoke->n_subjects; i--;)
			record = ss_want_subscriber(s, invoke->subjects[i]);
		if (ss7_invoke(invoke)->sms == SS_SMS_MO && invoke->msisdn &&
		    !(record && record->msisdn == invoke->msisdn))
			ss_want_msisdn(s, invoke->msisdn, false);
	}
}

/* The same for all that one end of a dialogue sends after the BEGIN; 0 for a message that follows none. */
uint64_t ss7_order(const struct ss_message *m)
{
	if (!ss7(m)->tcap.dtid || ss7(m)->envelope.sccp.kind != SS_SCCP_DATA)
		return 0;
	return ss_hash(ss_hash(m->state->secret + m->link->trusted, ss_message_destination(m).address),
		       ss7(m)->tcap.dtid);
}

bool ss7_ask_for_exchange(struct osmo_sigscreen *engine, const struct ss_message *m, struct ss_progress *p)
{
	bool lacks_segments = ss_is_returned_segment(m) && ask_for_segments(engine, m, p);

	return ask_for_dialogue(engine, m, p) || lacks_segments;
}
