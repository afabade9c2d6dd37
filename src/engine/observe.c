/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps the state of the rules about behaviour over time. Unlike dialogues, it is also told of what was stopped. */
#include <string.h>

#include "engine/engine.h"
#include "rules/behaviour.h"

static void spend(struct ss_state *state, const struct ss_message *m, const struct ss_charges *charges)
{
	for (unsigned int i = 0; i < charges->len; i++)
		ss_rates_spend(&state->rates, ss_message_account(m), &charges->at[i], state->now_us);
}

static void note_attempt(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	uint64_t keys[SS_CONDUCTS], account = ss_message_account(m);
	/* An HLR that has restarted tells every VLR, and none answers. */
	bool is_reset = !verdict->n_findings && m->n_invokes && ss_is_map(m->invokes, SS_MAP_RESET);
	uint64_t gt = m->called.plan == SS_PLAN_E164 && !is_reset ? ss_number_value(m->called.number) : 0;

	ss_conduct_keys(state, &m->calling, keys);
	for (int i = 0; i < SS_CONDUCTS; i++) {
		struct ss_conduct *conduct = ss_conduct_of(&state->conducts, account, keys[i], ss_state_now(state));

		if (conduct && gt)
			ss_conduct_note_gt(conduct, gt, ss_state_now(state));
		if (conduct)
			ss_conduct_note_ssn(conduct, ss_tried_ssn(m), state->conducts.window, ss_state_now(state));
	}
}

void ss_note_ending(struct osmo_sigscreen *engine, const struct ss_dialogue *d, enum ss_ending ending)
{
	struct ss_state *state = &engine->state;
	uint64_t keys[SS_CONDUCTS];
	struct ss_party sender;

	if (d->opener.trusted || !ss_number_len(d->opener.address))
		return;
	sender = ss_party_of_number(engine->policy, d->opener.address, SS_PLAN_E164);
	ss_conduct_keys(state, &sender, keys);
	for (int i = 0; i < SS_CONDUCTS; i++) {
		struct ss_conduct *conduct = ss_conduct_find(&state->conducts, keys[i], ss_state_now(state));

		if (conduct)
			ss_window_add(&conduct->endings[ending], state->conducts.window, ss_state_now(state));
		if (conduct && ending == SS_ANSWERED && d->dialled_plan == SS_PLAN_E164)
			ss_conduct_excuse_gt(conduct, ss_number_value(d->dialled));
	}
}

/* Some operations have no answer, and a call's dialogue may end by prior arrangement. */
void ss_dialogue_removed(struct ss_dialogues *dialogues, const struct ss_dialogue *d)
{
	struct osmo_sigscreen *engine = container_of(dialogues, struct osmo_sigscreen, state.dialogues);
	const struct ss_operation *op;

	if (d->shared.entry.expires >= ss_state_now(&engine->state))
		return;
	op = ss_operation_by_id(d->operation_id);
	if (!(op && op->flags & SS_OP_NO_ERRORS) && !(d->answerer.tid && d->context.application == SS_APP_CAP))
		ss_note_ending(engine, d, SS_UNANSWERED);
}

/* A phone that is off, full or busy, and steering of roaming, are no fault of the sender's. */
static bool is_ordinary_error(const struct ss_message *m, int32_t code)
{
	return m->context.application == SS_APP_MAP &&
	       (code == 6 || code == 8 || code == 27 || code == 31 || code == 32);
}

static bool is_failure(const struct ss_message *m)
{
	if (m->envelope.sccp.kind == SS_SCCP_RETURNED || m->tcap.type == SS_TCAP_ABORT || m->tcap.refused)
		return true;
	for (unsigned int i = 0; i < m->tcap.n_components; i++) {
		const struct ss_component *c = &m->tcap.components[i];

		if (c->type == SS_REJECT || (c->type == SS_ERROR && !is_ordinary_error(m, c->code)))
			return true;
	}
	return false;
}

/* Each dialogue counts once: by its last message, or if it is CAP's, by our first. */
static void note_answer(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	bool is_last = m->tcap.type != SS_TCAP_CONTINUE || m->envelope.sccp.kind == SS_SCCP_RETURNED;

	if (m->context.application == SS_APP_CAP ? !m->dialogue->answerer.tid : is_last)
		ss_note_ending(engine, m->dialogue, is_failure(m) ? SS_FAILED : SS_ANSWERED);
}

static enum ss_node likely_kind(const struct ss_message *m, const struct ss_invoke *invoke)
{
	unsigned int senders = invoke->sms == SS_SMS_MT ? SS_SMSC : invoke->op->senders;
	enum ss_node claimed = ss_node_of_ssn(m->envelope.sccp.calling.ssn);

	return senders & claimed ? claimed : senders & -senders;
}

static void learn_profile(struct ss_state *state, const struct ss_message *m)
{
	/* An HLR may answer from the subscriber's number that was dialled. */
	if (!m->policy->settings[SS_SET_NODE_LEARNING] || m->calling.plan != SS_PLAN_E164 ||
	    !ss_number_is_decimal(m->calling.number) ||
	    (m->history ? m->history->msisdn == m->calling.number : m->history_unknown))
		return;
	ss_for_each_invoke (invoke, m) {
		unsigned int senders = ss_possible_senders(invoke);
		uint32_t now = ss_state_now(state);

		if (senders && !(senders & ss_profile_kinds(&state->profiles, m->calling.number, false, now)) &&
		    !(senders & ss_allowed_kinds(m)))
			ss_profile_note(&state->profiles, ss_message_account(m),
					&(struct ss_profile){ .gt = m->calling.number,
							      .since = now,
							      .kinds = likely_kind(m, invoke),
							      .operation_id = (int16_t)invoke->id });
	}
}

/* Anyone can forge a GT, so never our own, nor one that the operator has vouched for, nor one that came the wrong way.
 * Nor an HLR's answer, which may bear a subscriber's number. */
static bool may_be_banned(const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_sccp *sccp = &m->envelope.sccp;

	return m->calling.plan == SS_PLAN_E164 && ss_number_is_decimal(m->calling.number) &&
	       !ss_is_home(m->calling.owner) && !m->lists.whitelisted && !m->lists.has_operations &&
	       sccp->kind != SS_SCCP_RETURNED && !m->guessing && !(m->tcap.dtid && sccp->calling.ssn == SS_SSN_HLR) &&
	       !ss_strictest(verdict, SS_RULE_SHOWS_FORGERY, true);
}

static void ban_sender(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	uint32_t now = ss_state_now(state);

	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		uint32_t seconds = ss_rule_blacklist_seconds(m, verdict->findings[i].rule);
		const char *id = ss_rule_id(m->policy, verdict->findings[i].rule);

		/* A GT does not answer for what the rest of its network has done. */
		if (seconds && may_be_banned(verdict) && !ss_ban_find(&state->bans, m->calling.number, now) &&
		    (strcmp(id, "scan") != 0 || ss_gt_scans(m)))
			ss_ban_impose(&state->bans, m->calling.number, id, now + seconds);
	}
}

void ss_observe(struct osmo_sigscreen *engine, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	struct ss_state *state = &engine->state;
	struct ss_charges charges;

	if (!verdict->n_findings || (verdict->n_findings == 1 && verdict->rule == ss_rule_node_profile))
		learn_profile(state, m);
	if (m->dialogue && !m->from_opener && m->link->trusted && verdict->action < OSMO_SIGSCREEN_REJECT)
		note_answer(engine, m);
	if (m->direction != SS_INBOUND)
		return;
	if (verdict->n_findings)
		ban_sender(state, verdict);
	if (ss_is_attempt(m))
		note_attempt(state, verdict);
	ss_flood_charges(m, &charges);
	spend(state, m, &charges);
	/* What is stopped anyway, and may be forged, does not use up a partner's rate. */
	if (verdict->action < OSMO_SIGSCREEN_REJECT) {
		ss_rate_charges(m, &charges);
		spend(state, m, &charges);
	}
}
