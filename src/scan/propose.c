/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --propose: the narrowest exception for each finding. */
#include <stdio.h>
#include <string.h>

#include "scan/listing.h"
#include "scan/proposals.h"

#define FORGED "the sender's address is forged or misrouted"
#define UNSOLICITED "it answers nothing that was seen; check that the capture has every link, in both directions"
#define WHEREABOUTS "the finding is about where one subscriber is, and an exception would be for all"

static const struct {
	const char *rule, *why;
} barred_rules[] = {
	{ "malformed", "what cannot be read cannot be screened; the sender should mend it" },
	{ "mtp-opc", FORGED "; if not, correct the point codes" },
	{ "gt-own", FORGED "; if not, trust its link" },
	{ "gt-blacklist", "the sender is blacklisted" },
	{ "sccp-segment", "pieces that do not fit together cannot be screened" },
	{ "tcap-orphan", UNSOLICITED },
	{ "diameter-orphan", UNSOLICITED },
	{ "location", WHEREABOUTS },
	{ "velocity", WHEREABOUTS },
	{ "rate", "change the rate instead" },
	{ "scan", "change the threshold instead" },
};

struct finding {
	const struct ss_scan *scan;
	const struct osmo_sigscreen_verdict *verdict;
	unsigned int rule;
	const struct ss_party *party; /* the end that the exception names */
	const char *still_stopped_by;
	struct ss_trial trial;
};

static uint64_t messages;

static const char *why_barred(const struct ss_policy *policy, unsigned int rule)
{
	for (size_t i = 0; i < ARRAY_SIZE(barred_rules); i++) {
		if (!strcmp(barred_rules[i].rule, ss_rule_id(policy, rule)))
			return barred_rules[i].why;
	}
	return ss_is_own_rule(policy, rule) ? "the rule is your own; change it instead" : NULL;
}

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

static void write_line(struct ss_exception *e, const struct finding *f, const char *gt, int operation_id)
{
	const struct ss_message *m = f->verdict->message;
	struct osmo_strbuf sb = { .buf = e->line, .len = sizeof(e->line) };
	char word[16];

	if (operation_id >= 0) {
		OSMO_STRBUF_PRINTF(sb, "whitelist gt %s operation %s", gt, ss_operation_id_str_buf(word, operation_id));
		e->gt = f->party->number;
		return;
	}
	OSMO_STRBUF_PRINTF(sb, "rule %s action pass", ss_rule_id(m->policy, f->rule));
	if (has_gt(f->party))
		OSMO_STRBUF_PRINTF(sb, " for gt %s", gt);
	else if (f->party->owner)
		OSMO_STRBUF_PRINTF(sb, " for operator %s", f->party->owner->name);
	else if (!m->link->trusted)
		OSMO_STRBUF_PRINTF(sb, " for interconnect %s", m->link->name);
	else
		e->barred = "no GT or operator tells this traffic apart, so the rule would be off for everyone";
}

/* A whitelist entry for the operation; or with -1, an action for the rule. */
static void propose(const struct finding *f, int operation_id, bool any_of_context)
{
	const struct ss_message *m = f->verdict->message;
	struct ss_exception e = {
		.owner = ss_operator_name(f->party->owner),
		.still_stopped_by = f->still_stopped_by,
		.would_stop = f->trial.configured.value >= OSMO_SIGSCREEN_REJECT,
		.operation_id = any_of_context ? -1 : operation_id,
		.context = m->context,
	};
	struct ss_event event;
	struct ss_lists lists;
	const char *shown;
	bool is_pseudonym;

	ss_scan_trial_event(&event, f->scan, f->verdict, f->rule, &f->trial);
	shown = f->party == &m->calling ? event.calling.gt : event.called.gt;
	is_pseudonym = has_gt(f->party) && !strncmp(shown, "anon", 4);
	write_line(&e, f, is_pseudonym ? shown : SS_NUMBER_STR(f->party->number), operation_id);
	ss_lists_of(m->policy, f->party, ss_state_now(m->state), &lists);
	if (is_pseudonym)
		e.barred = "the GT may be a subscriber's, and is shown as a pseudonym";
	/* Diameter's counterpart of gt-own is part of a wider rule. */
	if (m->diameter && m->direction == SS_INBOUND && ss_is_home(m->calling.owner))
		e.barred = FORGED "; if not, trust its link";
	if (lists.blacklisted)
		e.barred = "this party is blacklisted, and a whitelist entry would override the blacklist";
	else if (why_barred(m->policy, f->rule))
		e.barred = why_barred(m->policy, f->rule);
	ss_proposals_add(f->scan, &e, &event, messages);
}

static void propose_for_dialogue(const struct finding *f)
{
	const struct ss_message *m = f->verdict->message;

	if (m->history && m->history->operation_id >= 0 && m->envelope.sccp.kind == SS_SCCP_DATA) {
		propose(f, m->history->operation_id, false);
		return;
	}
	ss_for_each_operation (op, m->context.application) {
		if (m->context.named && ss_context_contains(m->context, op)) {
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

		if (!why_barred(m->policy, rule))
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
	scan->engine->policy->settings[SS_SET_MONITOR] = true;
}

static bool finish(struct ss_scan *scan)
{
	return ss_proposals_print(scan);
}

const struct ss_job ss_job_propose = { .start = start, .on_verdict = on_verdict, .finish = finish };
