/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tries operators' own rules. */
#include "core/protocol.h"

/* One part at a time, so that an operation and a subscriber match only if they come together. */
struct candidate {
	const struct ss_message *m;
	unsigned int part;
	const struct ss_invoke *invoke; /* may be NULL */
	ss_number imsi; /* one of its subjects, or 0 */
};

/* An HLR may take a number with a trunk or international prefix, or in national form. */
static bool has_msisdn(const struct ss_policy *policy, const struct ss_scope *scope, ss_number msisdn)
{
	ss_number bare = ss_number_is_local(msisdn) ? ss_number_drop_first(msisdn) : msisdn, national;

	while (ss_number_len(bare) > 1 && !ss_number_digit(bare, 0))
		bare = ss_number_drop_first(bare);
	national = bare == msisdn ? 0 : ss_number_concat(policy->home_calling_code, bare);
	return ss_scope_covers(policy, scope, bare, ss_owner(policy, bare)) ||
	       ss_scope_covers(policy, scope, national, ss_owner(policy, national));
}

static bool holds(const struct ss_condition *condition, const struct candidate *c)
{
	const struct ss_message *m = c->m;

	switch (condition->field) {
	case SS_MATCH_DIRECTION:
		return m->direction == condition->value;
	case SS_MATCH_INTERCONNECT:
		return m->link->scope == condition->scope;
	case SS_MATCH_CALLING:
		return ss_scope_covers(m->policy, condition->scope, m->calling.number, m->calling.owner);
	case SS_MATCH_CALLED:
		return ss_scope_covers(m->policy, condition->scope, m->called.number, m->called.owner);
	case SS_MATCH_OPERATION:
		return c->invoke && c->invoke->id == (int)condition->value;
	case SS_MATCH_IMSI:
		return ss_scope_covers(m->policy, condition->scope, c->imsi, ss_imsi_owner(m->policy, c->imsi));
	case SS_MATCH_MSISDN:
		return has_msisdn(m->policy, condition->scope, c->invoke ? c->invoke->msisdn : 0);
	default:
		return m->protocol->holds && m->protocol->holds(condition, m, c->part);
	}
}

static bool all_hold(const struct ss_custom_rule *rule, const struct candidate *c)
{
	uint32_t held = 0;

	for (unsigned int i = 0; i < rule->n_conditions; i++) {
		const struct ss_condition *condition = &rule->conditions[i];
		bool is_subscriber = condition->field == SS_MATCH_IMSI || condition->field == SS_MATCH_MSISDN;

		if (holds(condition, c)) {
			if (condition->exempts)
				return false;
			held |= 1U << (is_subscriber ? SS_MATCH_SUBSCRIBER : condition->field);
		} else if (!condition->exempts && condition->field >= SS_MATCH_ARGUMENT_TAGS) {
			return false;
		}
	}
	return held == rule->fields;
}

static bool holds_for_a_subject(const struct ss_custom_rule *rule, struct candidate *c)
{
	unsigned int i = 0, n = c->invoke ? c->invoke->n_subjects : 0;

	do {
		c->imsi = n ? c->invoke->subjects[i] : 0;
		if (all_hold(rule, c))
			return true;
	} while (++i < n);
	return false;
}

/* `only`, if not NULL, is the one invoke to try. */
bool ss_custom_rule_matches(const struct ss_custom_rule *rule, const struct ss_message *m, const struct ss_invoke *only,
			    struct ss_reason *reason, const struct ss_invoke **culprit)
{
	const struct ss_invoke *next = m->invokes;
	struct candidate c = { .m = m };

	if (!rule->fields || m->purpose >= SS_NETWORK_MANAGEMENT ||
	    (rule->expires && ss_state_now(m->state) >= rule->expires) ||
	    (m->direction != SS_INBOUND && !(rule->fields & 1U << SS_MATCH_DIRECTION)))
		return false;
	do {
		c.invoke = next && next->part == c.part ? next : NULL;
		next = c.invoke ? next->next : next;
		if ((!only || c.invoke == only) && holds_for_a_subject(rule, &c)) {
			*culprit = c.invoke;
			reason->imsi = c.imsi;
			return ss_because(reason, "%s meets our own rule, from %s",
					  c.invoke && m->n_parts ? c.invoke->name : "the message", ss_sender_name(m));
		}
	} while (++c.part < m->n_parts);
	return false;
}
