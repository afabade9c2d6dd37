/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The registry of protocols and their rules. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/protocol.h"

const struct ss_protocol *ss_protocols[SS_MAX_PARTS + 1];
unsigned int ss_rule_velocity;

static const struct ss_rule **rules;
static unsigned int n_rules;

static struct of_protocol {
	const struct ss_rule **rows; /* by a rule's place */
	struct ss_rule_checks checks[SS_NUM_DIRECTIONS][2]; /* for data; for the rest */
} by_slot[SS_MAX_PARTS];

/* Not with talloc, since a program may not have set that up yet. */
#define APPEND(array, count, ...) \
	do { \
		void *grown = reallocarray((void *)(array), (count) + 1, sizeof(__typeof__(*(array)))); \
		OSMO_ASSERT(grown); \
		(array) = grown; \
		(array)[(count)++] = (__VA_ARGS__); \
	} while (0)

static void enter(const struct ss_rule *family)
{
	for (const struct ss_rule *rule = family; rule->id; rule++) {
		unsigned int i = n_rules;

		if (!rule->description)
			continue;
		APPEND(rules, n_rules, rule);
		for (; i && rules[i - 1]->counter >= rule->counter; i--) {
			OSMO_ASSERT(rules[i - 1]->counter != rule->counter);
			rules[i] = rules[i - 1];
		}
		rules[i] = rule;
	}
}

static void adopt(struct of_protocol *own, const struct ss_rule *family)
{
	for (const struct ss_rule *row = family; row->id; row++)
		own->rows[ss_rule_index(row->id)] = row;
}

static void sort_in(struct ss_rule_checks *c, const struct ss_rule *row, unsigned int index)
{
	if (row->message)
		APPEND(c->of_message, c->n_of_message, (struct ss_rule_check){ index, .message = row->message });
	if (row->invoke)
		APPEND(c->of_invoke, c->n_of_invoke, (struct ss_rule_check){ index, .invoke = row->invoke });
}

static void sort_rules(const struct ss_protocol *protocol)
{
	struct of_protocol *own = &by_slot[protocol->part.slot];

	free((void *)own->rows);
	own->rows = calloc(n_rules, sizeof(const struct ss_rule *));
	OSMO_ASSERT(own->rows);
	adopt(own, ss_rules_core);
	for (const struct ss_rule *const *family = protocol->rules; family && *family; family++)
		adopt(own, *family);
	for (int i = 0; i < 2 * SS_NUM_DIRECTIONS; i++)
		own->checks[i / 2][i % 2].n_of_message = own->checks[i / 2][i % 2].n_of_invoke = 0;
	for (unsigned int i = 0; i < n_rules; i++) {
		for (int other = 0; own->rows[i] && other <= !!(rules[i]->flags & SS_RULE_ANY_MESSAGE); other++)
			sort_in(&own->checks[ss_rule_direction(rules[i])][other], own->rows[i], i);
	}
}

void ss_protocol_register(struct ss_protocol *protocol)
{
	unsigned int n = 0;

	if (!n_rules)
		enter(ss_rules_core);
	for (const struct ss_rule *const *family = protocol->rules; family && *family; family++)
		enter(*family);
	ss_part_register(&protocol->part);
	while (ss_protocols[n])
		sort_rules(ss_protocols[n++]);
	ss_protocols[n] = protocol;
	sort_rules(protocol);
	ss_rule_velocity = ss_rule_index("velocity");
}

const struct ss_rule_checks *ss_rule_checks_for(const struct ss_message *m)
{
	return &by_slot[m->protocol->part.slot].checks[m->direction][m->purpose != SS_DATA];
}

const struct ss_rule *ss_rule_for(const struct ss_message *m, unsigned int index)
{
	return m->purpose == SS_DATA || rules[index]->flags & SS_RULE_ANY_MESSAGE ?
		       by_slot[m->protocol->part.slot].rows[index] :
		       NULL;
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
