/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the state of the rules about behaviour over time. Unlike dialogues, it is also told of what was stopped. */
#include "proto/ss7/rules/behaviour.h"
#include "proto/ss7/ss7.h"

static enum ss_node likely_kind(const struct ss_message *m, const struct ss_invoke *invoke)
{
	unsigned int senders = ss7_invoke(invoke)->sms == SS_SMS_MT ? SS_SMSC : ss7_invoke(invoke)->op->senders;
	enum ss_node claimed = ss_node_of_ssn(ss7(m)->envelope.sccp.calling.ssn);

	return senders & claimed ? claimed : senders & -senders;
}

/* What kind of node a GT is, by what it sends. */
static void learn_profile(struct ss_state *state, const struct ss_message *m)
{
	struct ss_profiles *profiles = &ss7_state(state)->profiles;

	/* An HLR may answer from the subscriber's number that was dialled. */
	if (!m->invokes || !m->policy->settings[SS_SET_NODE_LEARNING] || m->calling.plan != SS_PLAN_E164 ||
	    !ss_number_is_decimal(m->calling.number) ||
	    (ss7(m)->history ? ss7(m)->history->msisdn == m->calling.number : ss7(m)->history_unknown) ||
	    (m->from_dialled && ss7(m)->dialogue->dialled_hlr))
		return;
	ss_for_each_invoke (invoke, m) {
		unsigned int senders = ss_possible_senders(invoke);
		uint32_t now = ss_state_now(state);

		if (senders && !(senders & ss_profile_kinds(profiles, m->calling.number, false, now)) &&
		    !(senders & ss_allowed_kinds(m)))
			ss_profile_note(profiles, ss_message_account(m),
					&(struct ss_profile){ .gt = m->calling.number,
							      .since = now,
							      .kinds = likely_kind(m, invoke),
							      .operation_id = (int16_t)invoke->id });
	}
}

static void note_attempt(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_conducts *conducts = &ss7_state(state)->conducts;
	uint32_t now = ss_state_now(state);
	const struct ss_message *m = verdict->message;
	uint64_t keys[SS_CONDUCTS], account = ss_message_account(m);
	/* An HLR that has restarted tells every VLR, and none answers. */
	bool is_reset = !verdict->n_findings && m->n_invokes && ss_is_map(m->invokes, SS_MAP_RESET);
	uint64_t gt = m->called.plan == SS_PLAN_E164 && !is_reset ? ss_number_value(m->called.number) : 0;

	/* An address in another form may borrow a partner's digits. */
	ss_conduct_keys(state, m->calling.plan == SS_PLAN_E164 ? &m->calling : &(struct ss_party){ 0 }, keys);
	for (int i = 0; i < SS_CONDUCTS; i++) {
		struct ss_conduct *conduct = ss_conduct_of(conducts, account, keys[i], now);

		if (conduct && gt)
			ss_conduct_note_gt(conduct, gt, now);
		if (conduct)
			ss_conduct_note_ssn(conduct, ss_tried_ssn(m), conducts->window, now);
	}
}

void ss_note_ending(struct osmo_sigscreen *engine, const struct ss_dialogue *d, enum ss_ending ending)
{
	struct ss_state *state = ss_engine_state(engine);
	struct ss_conducts *conducts = &ss7_state(state)->conducts;
	uint64_t keys[SS_CONDUCTS];
	struct ss_party sender;

	if (d->opener.trusted || !ss_number_len(d->opener.address))
		return;
	sender = ss_party_of_number(ss_engine_policy(engine), d->opener.address, SS_PLAN_E164);
	ss_conduct_keys(state, &sender, keys);
	for (int i = 0; i < SS_CONDUCTS; i++) {
		struct ss_conduct *conduct = ss_conduct_find(conducts, keys[i], ss_state_now(state));

		if (conduct)
			ss_window_add(&conduct->endings[ending], conducts->window, ss_state_now(state));
		if (conduct && ending == SS_ANSWERED && d->dialled_plan == SS_PLAN_E164)
			ss_conduct_excuse_gt(conduct, ss_number_value(d->dialled));
	}
}

/* Some operations have no answer, and a call's dialogue may end by prior arrangement. */
void ss_dialogue_removed(struct ss_dialogues *dialogues, const struct ss_dialogue *d)
{
	struct osmo_sigscreen *engine = container_of(dialogues, struct ss7_state, dialogues)->engine;
	const struct ss_operation *op;

	if (d->shared.entry.expires >= ss_state_now(ss_engine_state(engine)))
		return;
	op = ss_operation_by_id(d->operation_id);
	if (!(op && op->flags & SS_OP_NO_ERRORS) && !(d->answerer.tid && d->context.application == SS_APP_CAP))
		ss_note_ending(engine, d, SS_UNANSWERED);
}

/* A phone that is off, full or busy, and steering of roaming, are no fault of the sender's. */
static bool is_ordinary_error(const struct ss_message *m, int32_t code)
{
	return ss7(m)->context.application == SS_APP_MAP &&
	       (code == 6 || code == 8 || code == 27 || code == 31 || code == 32);
}

static bool is_failure(const struct ss_message *m)
{
	if (ss_is_returned(m) || ss7(m)->tcap.type == SS_TCAP_ABORT || ss7(m)->tcap.refused)
		return true;
	for (unsigned int i = 0; i < ss7(m)->tcap.n_components; i++) {
		const struct ss_component *c = &ss7(m)->tcap.components[i];

		if (c->type == SS_REJECT || (c->type == SS_ERROR && !is_ordinary_error(m, c->code)))
			return true;
	}
	return false;
}

/* Each dialogue counts once: by its last message, or if it is CAP's, by our first. */
static void note_answer(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	bool is_last = ss7(m)->tcap.type != SS_TCAP_CONTINUE || ss_is_returned(m);

	if (ss7(m)->context.application == SS_APP_CAP ? !ss7(m)->dialogue->answerer.tid : is_last)
		ss_note_ending(engine, ss7(m)->dialogue, is_failure(m) ? SS_FAILED : SS_ANSWERED);
}

/* Otherwise a forger could have the address's real owner taken for a scanner. */
static bool is_stopped_as_forged(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->enforced >= OSMO_SIGSCREEN_REJECT && ss_strictest(verdict, SS_RULE_SHOWS_FORGERY, true);
}

void ss_observe(struct osmo_sigscreen *engine, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	struct ss_state *state = ss_engine_state(engine);
	struct ss_charges charges;

	if (!verdict->n_findings || (verdict->n_findings == 1 && verdict->rule == ss7_state(m->state)->node_profile))
		learn_profile(state, m);
	if (ss7(m)->dialogue && !ss7(m)->from_opener && m->link->trusted && verdict->action < OSMO_SIGSCREEN_REJECT)
		note_answer(engine, m);
	if (m->direction != SS_INBOUND)
		return;
	if (verdict->n_findings)
		ss_ban_sender(state, verdict);
	if (ss_is_attempt(m) && !is_stopped_as_forged(verdict) && !ss_is_astray(m))
		note_attempt(state, verdict);
	if (ss_may_flood(m)) {
		ss_flood_charges(m, &charges);
		ss_spend(state, m, &charges);
	}
}
