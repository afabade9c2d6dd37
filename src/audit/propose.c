/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --propose: the narrowest exception for each finding. */
#include <stdio.h>
#include <string.h>

#include "audit/listing.h"
#include "audit/proposals.h"
#include "audit/treatments.h"
#include "proto/diameter/message.h"
#include "proto/ss7/message.h"

struct finding {
	const struct ss_scan *scan;
	const struct osmo_sigscreen_verdict *verdict;
	unsigned int rule;
	const struct ss_party *party; /* the end that the exception names */
	const char *still_stopped_by;
	struct ss_trial trial;
};

static uint64_t messages;

/* What we send is told apart by its receiver, unless it is the calling GT that is wrong. */
static const struct ss_party *end_that_matters(const struct ss_message *m, unsigned int rule)
{
	bool sends_as_another = m->calling.number && !ss_is_home(m->calling.owner) &&
				!strcmp(ss_rule_id(m->policy, rule), "map-outbound");

	return m->direction == SS_INBOUND || sends_as_another ? &m->calling : &m->called;
}

/* One that `gt DIGITS` matches. */
static bool has_gt(const struct ss_party *party)
{
	return party->number && ss_number_is_decimal(party->number) && party->plan != SS_PLAN_E212 &&
	       party->plan != SS_PLAN_E214;
}

static void name_whom(struct ss_exception *e, const struct finding *f, const char *pseudonym)
{
	if (pseudonym) {
		snprintf(e->who, sizeof(e->who), "gt %s", pseudonym);
	} else if (has_gt(f->party)) {
		snprintf(e->who, sizeof(e->who), "gt %s", SS_NUMBER_STR(f->party->number));
		e->gt = f->party->number;
	} else if (f->party->owner) {
		snprintf(e->who, sizeof(e->who), "operator %s", f->party->owner->name);
	} else if (!f->verdict->message->link->trusted) {
		snprintf(e->who, sizeof(e->who), "interconnect %s", f->verdict->message->link->name);
	}
}

static bool is_foreign_partner(const struct ss_operator *op)
{
	return ss_is_partner(op) && !op->is_home;
}

/* Diameter's counterparts of gt-own and gt-interconnect are parts of a wider rule. */
static const char *why_forged(const struct ss_message *m)
{
	if (m->direction != SS_INBOUND || !m->calling.owner)
		return NULL;
	if (m->calling.owner->is_home)
		return SS_OWN_ADDRESS;
	return m->protocol == &ss_diameter && !ss_comes_via(m->calling.owner, m->link) ? SS_OTHER_WAY : NULL;
}

/* A stranger's traffic cannot be told from an attack. */
static const char *why_stranger(const struct finding *f)
{
	const struct ss_message *m = f->verdict->message;

	if (!f->party->number && !f->party->owner)
		return m->link->trusted ?
			       "no GT or operator tells this traffic apart, so the rule would be off for everyone" :
			       "no partner is named, so the rule would be off for all on the interconnect";
	if (m->calling.number && !is_foreign_partner(m->calling.owner) &&
	    !(m->link->trusted && ss_is_home(m->calling.owner)))
		return "the sender is no partner; if it should be, add it to the numbering plan, with its services";
	if (is_foreign_partner(f->party->owner))
		return NULL;
	return f->party == &m->calling ? "the sender is no partner" : "the receiver is no partner";
}

/* The gravest reason comes first. */
static const char *why_barred(const struct finding *f)
{
	const struct ss_message *m = f->verdict->message;
	const char *of_rule = ss_treatment_of(m->policy, f->rule).barred;
	struct ss_lists lists;

	ss_lists_of(m->policy, f->party, ss_state_now(m->state), &lists);
	if (lists.blacklisted)
		return "this party is blacklisted, and a whitelist entry would override the blacklist";
	if (of_rule)
		return of_rule;
	return why_forged(m) ? why_forged(m) : why_stranger(f);
}

/* A whitelist entry for the operation; or with -1, an action for the rule. */
static void propose(const struct finding *f, int operation_id, bool any_of_context)
{
	const struct ss_message *m = f->verdict->message;
	struct ss_exception e = {
		.is_whitelist = operation_id >= 0,
		.owner = f->party->owner,
		.barred = why_barred(f),
		.still_stopped_by = f->still_stopped_by,
		.would_stop = f->trial.configured.value >= OSMO_SIGSCREEN_REJECT,
		.operation_id = any_of_context ? -1 : operation_id,
		.context = any_of_context ? ss7(m)->context : (struct ss_context){ 0 },
	};
	struct ss_event event;
	const char *shown;
	bool is_pseudonym;

	if (e.is_whitelist) {
		OSMO_STRLCPY_ARRAY(e.what, SS_OPERATION_STR(operation_id));
		e.opens = ss_query_of_operation(operation_id);
	} else {
		OSMO_STRLCPY_ARRAY(e.what, ss_rule_id(m->policy, f->rule));
		e.opens = ss_treatment_of(m->policy, f->rule).opens;
		e.opens = e.opens ? e.opens : ss_query_of_message(m);
		e.needs_own_line = ss_action_for(m->policy, f->rule, f->party, NULL).from.rank < SS_RANK_PAST_NUMBERS;
	}
	ss_scan_trial_event(&event, f->scan, f->verdict, f->rule, &f->trial);
	shown = f->party == &m->calling ? event.calling.gt : event.called.gt;
	is_pseudonym = has_gt(f->party) && !strncmp(shown, "anon", 4);
	name_whom(&e, f, is_pseudonym ? shown : NULL);
	if (is_pseudonym && !e.barred)
		e.barred = "the GT may be a subscriber's, and is shown as a pseudonym";
	ss_proposals_add(f->scan, &e, &event, messages);
}

static void propose_for_dialogue(const struct finding *f)
{
	const struct ss_message *m = f->verdict->message;

	if (ss7(m)->history && ss7(m)->history->operation_id >= 0 && ss7(m)->envelope.sccp.kind == SS_SCCP_DATA) {
		propose(f, ss7(m)->history->operation_id, false);
		return;
	}
	ss_for_each_operation (op, ss7(m)->context.application) {
		if (ss7(m)->context.named && ss_context_contains(ss7(m)->context, op)) {
			propose(f, ss_operation_id(op->application, op->code), true);
			return;
		}
	}
	propose(f, -1, false);
}

static void propose_for_rule(struct finding *f)
{
	const struct ss_message *m = f->verdict->message;

	f->party = end_that_matters(m, f->rule);
	ss_try_rule(m, f->rule, NULL, &f->trial);
	if (!f->trial.spares_whitelisted || !has_gt(f->party) || m->direction != SS_INBOUND) {
		propose(f, -1, false);
		return;
	}
	if (!m->n_invokes)
		propose_for_dialogue(f);
	ss_for_each_invoke (invoke, m) {
		ss_try_rule(m, f->rule, invoke, &f->trial);
		if (f->trial.result == SS_TRIAL_MATCH && !invoke->whitelisted)
			propose(f, invoke->id, false);
	}
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_message *m = verdict->message;
	const char *still_stopped_by = NULL;

	messages++;
	for (unsigned int i = 0; i < verdict->n_findings && !still_stopped_by; i++) {
		unsigned int rule = verdict->findings[i].rule;
		struct ss_trial trial;

		if (!ss_treatment_of(m->policy, rule).barred)
			continue;
		ss_try_rule(m, rule, NULL, &trial);
		if (trial.configured.value >= OSMO_SIGSCREEN_REJECT)
			still_stopped_by = ss_rule_id(m->policy, rule);
	}
	for (unsigned int i = 0; i < verdict->n_findings; i++)
		propose_for_rule(&(struct finding){ .scan = priv,
						    .verdict = verdict,
						    .rule = verdict->findings[i].rule,
						    .still_stopped_by = still_stopped_by });
}

static void start(struct ss_scan *scan)
{
	if (ss_hides_networks(scan->privacy))
		ss_scan_fail("--propose has to name GTs and networks, so it cannot omit identity or origins, on the "
			     "command line or by 'privacy omit' in the configuration");
	/* Otherwise all that follows a stopped message is an orphan. */
	ss_scan_policy(scan->engine)->settings[SS_SET_MONITOR] = true;
}

static bool finish(struct ss_scan *scan)
{
	return ss_proposals_print(scan);
}

const struct ss_job ss_job_propose = { .start = start, .on_verdict = on_verdict, .finish = finish };
