/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Opens, continues and closes dialogues, for messages that were forwarded. */
#include "proto/ss7/ss7.h"

/* Dialogues that one address has open under one id. */
#define MAX_WITH_SAME_ID 4
/* No TCAP gives up on a BEGIN, and uses its id again, sooner than this. */
#define ANSWER_IN_FLIGHT_US (2 * SS_SECOND)

static enum ss_lifetime lifetime_of(unsigned int operation_flags)
{
	if (operation_flags & SS_OP_CALL_LONG)
		return SS_LIFETIME_CALL;
	return operation_flags & SS_OP_SLOW ? SS_LIFETIME_MESSAGING : SS_LIFETIME_MOBILITY;
}

static uint32_t expiry(const struct ss_message *m, const struct ss_dialogue *d)
{
	static const enum ss_setting settings[] = { SS_SET_LIFETIME_MOBILITY, SS_SET_LIFETIME_MESSAGING,
						    SS_SET_LIFETIME_CALL };
	/* A call's dialogue earns its hours by being answered. */
	enum ss_lifetime lifetime = d->answerer.tid ? d->lifetime : OSMO_MIN(d->lifetime, SS_LIFETIME_MESSAGING);

	return ss_state_now(m->state) + m->policy->settings[settings[lifetime]];
}

static bool is_retry(const struct ss_message *m, const struct ss_dialogue *d)
{
	ss_number imsi = m->n_invokes && m->invokes[0].n_subjects ? m->invokes[0].subjects[0] : 0;

	return d->reference == ss_message_reference(m) && d->imsi == imsi;
}

/* Closes the dialogue that a new BEGIN supersedes. True if the old one's answer may still come and be taken for the
 * new one's: a peer could so have its next invoke judged against the wrong subscriber. */
static bool make_room(struct ss_state *state, const struct ss_message *m, const struct ss_end *opener,
		      ss_end_address dialled)
{
	struct ss_dialogues *dialogues = &ss7_state(state)->dialogues;
	struct ss_dialogue_walk walk =
		ss_dialogues_opened_by(dialogues, opener->address, opener->tid, ss_state_now(state));
	struct ss_dialogue *d, *superseded = NULL, *oldest = NULL;
	bool ambiguous = false;
	unsigned int n = 0;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->opener.address != opener->address || d->opener.tid != opener->tid ||
		    d->opener.trusted != opener->trusted)
			continue;
		/* A forger could otherwise have the abort of its challenge come to nothing. */
		if (d->challenge == SS_CHALLENGE_ASKED || d->challenge == SS_CHALLENGE_DISOWNING)
			continue;
		n++;
		if (!oldest || d->opened_us < oldest->opened_us)
			oldest = d;
		if (d->answerer.tid || d->opener.ssn != opener->ssn || d->dialled != dialled)
			continue;
		superseded = d;
		if (state->now_us - d->opened_us < ANSWER_IN_FLIGHT_US)
			ambiguous = d->ambiguous || !is_retry(m, d);
	}
	if (superseded || n >= MAX_WITH_SAME_ID)
		ss_dialogue_close(dialogues, superseded ? superseded : oldest);
	return ambiguous && !opener->trusted;
}

bool ss_is_for_home(const struct ss_message *m)
{
	return m->called.number ? ss_in_home_country(m->policy, &m->called) :
				  ss_is_home_point_code(m->policy, ss7(m)->envelope.label.dpc);
}

static bool dials_hlr(const struct ss_message *m)
{
	uint8_t ssn = ss7(m)->envelope.sccp.called.ssn;

	if (ssn || m->called.plan != SS_PLAN_E164)
		return !ssn || ssn == SS_SSN_HLR;
	return m->n_invokes ? ss7_invoke(m->invokes)->op && ss7_invoke(m->invokes)->op->receivers & SS_HLR :
			      ss7(m)->context.application == SS_APP_MAP && ss7(m)->context.family == SS_MAP_SMS_GATEWAY;
}

static struct ss_dialogue *open_dialogue(struct ss_state *state, const struct ss_message *m)
{
	struct ss_context context = ss7(m)->context;
	struct ss_end opener = ss_message_source(m);
	ss_end_address dialled = ss_message_destination(m).address;
	bool ambiguous = make_room(state, m, &opener, dialled);
	struct ss_dialogue *d =
		ss_dialogue_open(&ss7_state(state)->dialogues, ss_message_account(m), &opener, ss_state_now(state));

	if (!d)
		return NULL;
	d->opened_us = state->now_us;
	d->dialled = dialled;
	d->dialled_plan = m->called.plan;
	d->dialled_on_ssn = ss7(m)->envelope.sccp.called.route_on_ssn;
	d->dialled_hlr = dials_hlr(m);
	d->transit = !opener.trusted && !ss_is_for_home(m);
	d->context = context;
	d->opaque = ss7(m)->tcap_unread || ss7(m)->history_unknown;
	d->ambiguous = ambiguous;
	d->reference = ambiguous ? 0 : ss_message_reference(m);
	d->origination = ss7(m)->tcap.origination_reference;
	d->lifetime = lifetime_of(context.named ? ss_context_flags(context) : 0);
	if (!context.application || (d->opaque && !context.named))
		d->lifetime = context.application == SS_APP_MAP ? SS_LIFETIME_MESSAGING : SS_LIFETIME_CALL;
	return d;
}

/* Our own node's CONTINUE vouches for a dialogue that began before we started, so that a long call outlasts the
 * grace period; or while the shared store was away. */
static struct ss_dialogue *adopt_dialogue(struct ss_state *state, const struct ss_message *m)
{
	struct ss_end far = ss_message_destination(m);
	struct ss_dialogue *d;

	if (ss7(m)->tcap.type != SS_TCAP_CONTINUE || m->direction != SS_OUTBOUND || ss7(m)->history ||
	    !(m->guessing || ss_in_startup_grace(m)))
		return NULL;
	d = open_dialogue(state, m);
	if (d)
		ss_dialogue_answer(&ss7_state(state)->dialogues, d, &far);
	return d;
}

/* We have answered the BEGIN in the name of the address that was dialled. */
struct ss_dialogue *ss_open_challenged(struct ss_state *state, const struct ss_message *m, ss_tid tid)
{
	struct ss_dialogue *d = open_dialogue(state, m);

	if (!d)
		return NULL;
	ss_dialogue_answer(&ss7_state(state)->dialogues, d,
			   &(struct ss_end){ d->dialled, tid, ss7(m)->envelope.sccp.called.ssn, true });
	d->challenge = SS_CHALLENGE_ASKED;
	ss_note_invokes(m, d);
	d->shared.entry.expires = expiry(m, d);
	return d;
}

/* Returns the dialogue if it is still open. */
struct ss_dialogue *ss_follow_dialogue(struct ss_state *state, const struct ss_message *m)
{
	struct ss_dialogues *dialogues = &ss7_state(state)->dialogues;
	enum ss_tcap_type type = ss7(m)->tcap.type;
	struct ss_dialogue *d = ss7(m)->dialogue;

	if (type == SS_TCAP_BEGIN)
		d = ss7(m)->challenged ? ss7(m)->challenged : open_dialogue(state, m);
	else if (!d)
		d = adopt_dialogue(state, m);
	ss_learn(state, m, d);
	if (!d)
		return NULL;
	if (type == SS_TCAP_END || type == SS_TCAP_ABORT) {
		ss_dialogue_close(dialogues, d);
		return NULL;
	}

	if (type == SS_TCAP_CONTINUE && !d->answerer.tid) {
		struct ss_end answerer = ss_message_source(m);

		ss_dialogue_answer(dialogues, d, &answerer);
	}
	if (d->opaque)
		d->context = ss7(m)->context;
	ss_for_each_invoke (invoke, m) {
		const struct ss_operation *op = ss7_invoke(invoke)->op;

		d->lifetime = OSMO_MAX(d->lifetime, lifetime_of(op ? op->flags : SS_OP_SLOW));
	}
	ss_shared_touch(&dialogues->all, &d->shared, expiry(m, d));
	return d;
}
