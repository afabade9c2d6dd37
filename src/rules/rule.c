/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rules/rule.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A released rule keeps its place, so a new one goes into a family at the end. */
static const struct ss_rule *const families[] = {
	ss_rules_form,	    ss_rules_sender,	  ss_rules_application, ss_rules_map_internal,
	ss_rules_map_home,  ss_rules_map_visited, ss_rules_cap,		ss_rules_sms,
	ss_rules_state,	    ss_rules_gateway,	  ss_rules_isup,	ss_rules_behaviour,
	ss_rules_handshake, ss_rules_diameter,	  ss_rules_identity,	ss_rules_spare_bits,
};

static const struct ss_rule **rules;
static unsigned int n_rules;
unsigned int ss_rule_node_profile, ss_rule_gt_challenge, ss_rule_velocity;

struct ss_rule_checks ss_rule_checks[SS_NUM_DIRECTIONS][SS_NUM_KINDS];

bool ss_rule_is_for(const struct ss_rule *rule, enum ss_message_kind kind)
{
	if (kind == SS_KIND_DIAMETER || rule->flags & SS_RULE_DIAMETER)
		return kind == SS_KIND_DIAMETER && rule->flags & (SS_RULE_DIAMETER | SS_RULE_ALSO_DIAMETER);
	return rule->flags & SS_RULE_ANY_MESSAGE || kind == SS_KIND_DATA;
}

/* Not with talloc, since a program may not have set that up yet. */
#define APPEND(array, count, ...) \
	do { \
		void *grown = reallocarray(array, (count) + 1, sizeof(__typeof__(*(array)))); \
		OSMO_ASSERT(grown); \
		(array) = grown; \
		(array)[(count)++] = (__VA_ARGS__); \
	} while (0)

static void sort_in(const struct ss_rule *rule, unsigned int index)
{
	for (enum ss_message_kind kind = 0; kind < SS_NUM_KINDS; kind++) {
		struct ss_rule_checks *c = &ss_rule_checks[ss_rule_direction(rule)][kind];

		if (rule->message && ss_rule_is_for(rule, kind))
			APPEND(c->of_message, c->n_of_message,
			       (struct ss_rule_check){ index, .message = rule->message });
		if (rule->invoke && ss_rule_is_for(rule, kind))
			APPEND(c->of_invoke, c->n_of_invoke, (struct ss_rule_check){ index, .invoke = rule->invoke });
	}
}

void ss_rules_register(const struct ss_rule *family)
{
	for (const struct ss_rule *rule = family; rule->id; rule++) {
		sort_in(rule, n_rules);
		APPEND(rules, n_rules, rule);
	}
}

static __attribute__((constructor)) void collect_rules(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		ss_rules_register(families[i]);
	ss_rule_gt_challenge = ss_rule_index("gt-challenge");
	ss_rule_velocity = ss_rule_index("velocity");
	ss_rule_node_profile = ss_rule_index("node-profile");
}

unsigned int ss_rule_count(void)
{
	return n_rules;
}

const struct ss_rule *ss_rule_at(unsigned int index)
{
	return rules[index];
}

int ss_rule_index(const char *id)
{
	for (unsigned int i = 0; i < n_rules; i++) {
		if (!strcmp(rules[i]->id, id))
			return (int)i;
	}
	return -1;
}

unsigned int ss_rule_total(const struct ss_policy *policy)
{
	return n_rules + policy->n_custom_rules;
}

const char *ss_rule_id(const struct ss_policy *policy, unsigned int index)
{
	return index < n_rules ? rules[index]->id : policy->custom_rules[index - n_rules].name;
}

const char *ss_rule_description(const struct ss_policy *policy, unsigned int index)
{
	return index < n_rules ? rules[index]->description : "A rule of the operator's own";
}

const char *ss_rule_meaning(const struct ss_policy *policy, unsigned int index)
{
	return index < n_rules ? rules[index]->meaning : "A rule that the operator wrote for its own network.";
}

unsigned int ss_rule_flags(unsigned int index)
{
	return index < n_rules ? rules[index]->flags : 0;
}

enum osmo_sigscreen_action ss_default_action(const struct ss_policy *policy, unsigned int index)
{
	return index < n_rules ? rules[index]->action : policy->custom_rules[index - n_rules].action;
}

/* For how long a match blacklists the sender. */
uint32_t ss_rule_blacklist_seconds(const struct ss_message *m, unsigned int index)
{
	if (index >= n_rules)
		return m->policy->custom_rules[index - n_rules].blacklist_seconds;
	return ss_by_rule(&m->policy->blacklist_seconds, index);
}

/* Before `mode monitor`. An outbound message has a party of interest at each end. */
struct ss_choice ss_rule_action(const struct ss_message *m, unsigned int index)
{
	struct ss_choice choice = ss_action_for(m->policy, index, &m->calling, m->link);

	if (m->direction == SS_OUTBOUND) {
		struct ss_choice called = ss_action_for(m->policy, index, &m->called, NULL);

		if (called.from.rank < choice.from.rank)
			choice = called;
	}
	if (choice.value < 0)
		choice.value = (int)ss_default_action(m->policy, index);
	return choice;
}

bool ss_because(struct ss_reason *reason, const char *format, ...)
{
	va_list ap;

	va_start(ap, format);
	vsnprintf(reason->text, sizeof(reason->text), format, ap);
	va_end(ap);
	return true;
}
