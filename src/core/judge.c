/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Runs every rule that applies, and takes the strictest action. */
#include <string.h>

#include "core/protocol.h"

static bool is_its_direction(const struct ss_rule *rule, const struct ss_message *m)
{
	return m->direction == ss_rule_direction(rule);
}

static bool is_exempt(const struct ss_rule *rule, const struct ss_message *m)
{
	return rule->flags & SS_RULE_UNLESS_DIALLED && m->from_dialled;
}

/* A match that is softened gives way to a later one that is not. */
static bool matches(unsigned int index, const struct ss_message *m, bool spares_whitelisted,
		    const struct ss_invoke *only, struct ss_reason *reason, const struct ss_invoke **culprit)
{
	const struct ss_rule *rule = ss_rule_for(m, index);
	struct ss_reason next;
	bool found;

	*culprit = NULL;
	reason->imsi = reason->flags = 0;
	if (is_exempt(ss_rule_at(index), m))
		return false;
	found = rule->message && !(spares_whitelisted && m->whitelisted) && rule->message(m, reason);
	ss_for_each_invoke (invoke, m) {
		if (found && !reason->flags)
			break;
		next.imsi = next.flags = 0;
		if (!rule->invoke || (only && invoke != only) || (spares_whitelisted && invoke->whitelisted) ||
		    !rule->invoke(m, invoke, &next) || (found && next.flags))
			continue;
		found = true;
		*reason = next;
		*culprit = invoke;
	}
	return found;
}

static unsigned int flags_of(const struct ss_message *m, unsigned int index, const struct ss_reason *reason)
{
	unsigned int flags = ss_rule_flags(index) | reason->flags;

	if (flags & SS_RULE_DISPUTED)
		return flags & ~SS_RULE_SHARED;
	return m->protocol->qualify ? m->protocol->qualify(m, flags) : flags;
}

/* The HLR is asked about one, and its silence says nothing of another. */
static bool has_one_subject(const struct ss_message *m)
{
	return m->n_invokes == 1 && m->invokes[0].n_subjects + !!m->invokes[0].msisdn <= 1;
}

static bool only_monitors(const struct ss_message *m, unsigned int flags)
{
	const uint32_t *settings = m->policy->settings;

	return flags & SS_RULE_DISPUTED || (flags & SS_RULE_GRACE && ss_in_startup_grace(m)) ||
	       (flags & SS_RULE_SHARED && m->guessing && !settings[SS_SET_REDIS_ENFORCES]) ||
	       (flags & SS_RULE_PRESENCE && m->hlr_silent && settings[SS_SET_HLR_DEFAULT] == SS_HLR_PASS &&
		has_one_subject(m));
}

static enum osmo_sigscreen_action enforced_action(const struct ss_message *m, unsigned int index, unsigned int flags)
{
	enum osmo_sigscreen_action action = ss_rule_action(m, index).value;

	return only_monitors(m, flags) ? OSMO_MIN(action, OSMO_SIGSCREEN_MONITOR) : action;
}

static enum osmo_sigscreen_action in_this_mode(const struct ss_message *m, enum osmo_sigscreen_action enforced)
{
	return m->policy->settings[SS_SET_MONITOR] ? OSMO_MIN(enforced, OSMO_SIGSCREEN_MONITOR) : enforced;
}

static void start(struct osmo_sigscreen_verdict *verdict, const struct ss_message *m)
{
	memset(verdict, 0, offsetof(struct osmo_sigscreen_verdict, findings));
	verdict->message = m;
}

static void add(struct osmo_sigscreen_verdict *verdict, struct ss_finding finding, const struct ss_invoke *invoke,
		const struct ss_reason *reason)
{
	verdict->findings[verdict->n_findings++] = finding;
	if (finding.enforced > verdict->enforced) {
		verdict->enforced = finding.enforced;
		verdict->enforced_rule = finding.rule;
	}
	if (finding.action <= verdict->action)
		return;
	verdict->action = finding.action;
	verdict->rule = finding.rule;
	verdict->invoke = invoke;
	verdict->reason = *reason;
}

static void add_match(struct osmo_sigscreen_verdict *verdict, unsigned int rule, const struct ss_invoke *culprit,
		      const struct ss_reason *reason)
{
	unsigned int flags = flags_of(verdict->message, rule, reason);
	enum osmo_sigscreen_action enforced = enforced_action(verdict->message, rule, flags);

	if (enforced != OSMO_SIGSCREEN_PASS)
		add(verdict, (struct ss_finding){ rule, in_this_mode(verdict->message, enforced), enforced, flags },
		    culprit, reason);
}

/* Sets a bit for each rule that may match. Nearly always there is none, so whitelists and reasons wait until then. */
static void find_suspects(const struct ss_message *m, uint64_t *suspects, struct ss_reason *scratch)
{
	const struct ss_rule_checks checks = *ss_rule_checks_for(m);

	for (unsigned int i = 0; i < checks.n_of_message; i++) {
		if (checks.of_message[i].message(m, scratch))
			ss_bit_set(suspects, checks.of_message[i].index);
	}
	if (m->prefetched)
		ss_subscriber_prefetch(&m->state->subscribers, m->prefetched, SS_PREFETCH_ENTRY);
	ss_for_each_invoke (invoke, m) {
		for (unsigned int i = 0; i < checks.n_of_invoke; i++) {
			if (checks.of_invoke[i].invoke(m, invoke, scratch))
				ss_bit_set(suspects, checks.of_invoke[i].index);
		}
	}
}

void ss_judge(const struct ss_message *m, struct osmo_sigscreen_verdict *verdict)
{
	unsigned int n_words = ss_rule_count() / 64 + 1;
	uint64_t suspects[n_words];
	const struct ss_invoke *culprit;
	struct ss_reason reason;

	start(verdict, m);
	memset(suspects, 0, sizeof(suspects));
	if (m->policy->screens)
		find_suspects(m, suspects, &reason);
	for (unsigned int word = 0; word < n_words; word++) {
		for (uint64_t bits = suspects[word]; bits; bits &= bits - 1) {
			unsigned int index = 64 * word + __builtin_ctzll(bits);
			const struct ss_rule *rule = ss_rule_at(index);

			if (matches(index, m, rule->flags & SS_RULE_WHITELIST, NULL, &reason, &culprit))
				add_match(verdict, index, culprit, &reason);
		}
	}
	for (unsigned int i = 0; i < m->policy->n_custom_rules; i++) {
		reason.flags = 0;
		if (ss_custom_rule_matches(&m->policy->custom_rules[i], m, NULL, &reason, &culprit))
			add_match(verdict, ss_rule_count() + i, culprit, &reason);
	}
}

/* The caller cannot forward it, so no setting softens this. */
void ss_judge_refused(const struct ss_message *m, const char *cause, struct osmo_sigscreen_verdict *verdict)
{
	unsigned int rule = ss_rule_index("malformed");
	struct ss_reason reason = { 0 };
	const struct ss_invoke *culprit;

	for (unsigned int i = 0; i < ss_rule_count(); i++) {
		if (ss_rule_flags(i) & SS_RULE_NAMES_REFUSAL && is_its_direction(ss_rule_at(i), m) &&
		    ss_rule_for(m, i) && matches(i, m, false, NULL, &reason, &culprit))
			rule = i;
	}
	start(verdict, m);
	ss_because(&reason, "%s", cause);
	add(verdict, (struct ss_finding){ rule, SS_DROP, SS_DROP, 0 }, NULL, &reason);
}

void ss_try_rule(const struct ss_message *m, unsigned int index, const struct ss_invoke *only, struct ss_trial *trial)
{
	const struct ss_rule *rule = index < ss_rule_count() ? ss_rule_at(index) : NULL;

	*trial = (struct ss_trial){ .spares_whitelisted = rule && rule->flags & SS_RULE_WHITELIST };
	if (!rule)
		trial->result = ss_custom_rule_matches(&m->policy->custom_rules[index - ss_rule_count()], m, only,
						       &trial->reason, &trial->invoke) ?
					SS_TRIAL_MATCH :
					SS_TRIAL_NO_MATCH;
	else if (!is_its_direction(rule, m))
		trial->result = SS_TRIAL_OTHER_DIRECTION;
	else if (!ss_rule_for(m, index))
		trial->result = SS_TRIAL_OTHER_KIND;
	else if (matches(index, m, trial->spares_whitelisted, only, &trial->reason, &trial->invoke))
		trial->result = SS_TRIAL_MATCH;
	else if (matches(index, m, false, only, &trial->reason, &trial->invoke))
		trial->result = SS_TRIAL_WHITELISTED;
	else
		trial->result = SS_TRIAL_NO_MATCH;
	trial->configured = ss_rule_action(m, index);
	trial->action = in_this_mode(m, enforced_action(m, index, flags_of(m, index, &trial->reason)));
}
