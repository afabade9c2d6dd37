/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Operators' own rules. */
#include <string.h>

#include "policy/compile.h"

static void read_avp(const struct ss_statement *s, struct ss_condition *condition)
{
	condition->value = s->value[2];
	for (unsigned int i = 3; i < s->n_words; i += 2) {
		if (!strcmp(s->word[i], "vendor"))
			condition->vendor = s->value[i + 1];
		else
			ss_parse_pattern(s->word[i + 1], &condition->pattern);
	}
}

static bool read_condition(struct ss_compiler *c, const struct ss_statement *s, struct ss_condition *condition)
{
	const char *last = s->word[s->n_words - 1];

	*condition = (struct ss_condition){ .field = s->setting, .exempts = !strcmp(s->word[0], "except") };
	switch (condition->field) {
	case SS_MATCH_OPC:
	case SS_MATCH_DPC:
		return ss_compile_point_codes(c, s, s->n_words - 1, &condition->point_codes);
	case SS_MATCH_INTERCONNECT:
	case SS_MATCH_CALLING:
	case SS_MATCH_CALLED:
	case SS_MATCH_IMSI:
	case SS_MATCH_MSISDN:
		condition->scope = ss_compile_scope(c, s, s->n_words - 2);
		return condition->scope;
	case SS_MATCH_CONTEXT:
		condition->oid = last;
		break;
	case SS_MATCH_OPERATION:
		condition->value = ss_operation_id_by_name(last);
		break;
	case SS_MATCH_ARGUMENT_TAGS:
	case SS_MATCH_TCAP_TAGS:
		ss_parse_tag_path(s->word[2], &condition->path);
		if (s->n_words > 3)
			ss_parse_pattern(last, &condition->pattern);
		break;
	case SS_MATCH_USER_PART:
	case SS_MATCH_SCCP_DATA:
		condition->value = s->value[3];
		ss_parse_pattern(last, &condition->pattern);
		break;
	case SS_MATCH_AVP:
		read_avp(s, condition);
		break;
	default:
		condition->value = s->value[s->n_words - 1];
	}
	return true;
}

static bool add_condition(struct ss_compiler *c, const struct ss_statement *s, struct ss_custom_rule *rule)
{
	struct ss_condition condition;
	bool is_subscriber = s->setting == SS_MATCH_IMSI || s->setting == SS_MATCH_MSISDN;

	if (rule->n_conditions == SS_MAX_CONDITIONS)
		return ss_compile_fail(c, s, "a rule has at most %u conditions; put numbers into a gt-set",
				       SS_MAX_CONDITIONS);
	if (!read_condition(c, s, &condition))
		return false;
	if (!condition.exempts)
		rule->fields |= 1U << (is_subscriber ? SS_MATCH_SUBSCRIBER : condition.field);
	SS_APPEND(c->policy, rule->conditions, rule->n_conditions, condition);
	return true;
}

bool ss_compile_custom_rule(struct ss_compiler *c, const struct ss_block *block)
{
	struct ss_custom_rule rule = { .name = block->name, .action = OSMO_SIGSCREEN_MONITOR };
	struct ss_policy *policy = c->policy;
	struct ss_statement place = { 0 };

	ss_for_each_statement (s, block) {
		place.line = s->line;
		if (s->setting == SS_CUSTOM_ACTION)
			rule.action = s->value[1];
		else if (s->setting == SS_CUSTOM_EXPIRES)
			ss_parse_time(s->word[1], &rule.expires);
		else if (s->setting == SS_CUSTOM_BLACKLIST)
			rule.blacklist_seconds = s->value[1];
		else if (!add_condition(c, s, &rule))
			return false;
	}
	if (policy->n_custom_rules == SS_MAX_CUSTOM_RULES)
		return ss_compile_fail(c, &place, "custom-rule %s: there are at most %u", rule.name,
				       SS_MAX_CUSTOM_RULES);
	/* One that is half typed would stop all traffic. */
	if (!rule.fields && rule.action >= OSMO_SIGSCREEN_REJECT)
		return ss_compile_fail(c, &place, "custom-rule %s has no 'match' line", rule.name);
	SS_APPEND(policy, policy->custom_rules, policy->n_custom_rules, rule);
	return true;
}
