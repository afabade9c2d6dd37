/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which lists, actions and categories apply to a party: the most specific wins. */
#include "policy/policy.h"

struct ss_scope_walk ss_scope_walk(const struct ss_policy *policy, const struct ss_party *party)
{
	/* Lists are of E.164 numbers. A GT that cannot be read as one must still meet the blacklist. */
	bool other_plan = party->plan == SS_PLAN_E212 || party->plan == SS_PLAN_E214;

	return (struct ss_scope_walk){ ss_index_walk(&policy->scopes, other_plan ? 0 : party->number), party->owner,
				       0 };
}

bool ss_scope_next(struct ss_scope_walk *walk, struct ss_ranked_scope *found)
{
	const struct ss_index_entry *entry = ss_index_next(&walk->numbers);

	if (entry)
		*found = (struct ss_ranked_scope){ entry->target, walk->numbers.rank };
	else if (walk->owner && walk->next < walk->owner->n_scopes)
		*found = walk->owner->scopes[walk->next++];
	else
		return false;
	return true;
}

static void add_whitelist(struct ss_lists *lists, const struct ss_lists *more)
{
	lists->whitelisted |= more->whitelisted;
	lists->has_operations |= more->has_operations;
	for (size_t i = 0; i < ARRAY_SIZE(lists->operations); i++)
		lists->operations[i] |= more->operations[i];
}

/* The scope's own, at that time. */
const struct ss_lists *ss_scope_lists(const struct ss_scope *scope, uint32_t now, struct ss_lists *buf)
{
	if (!scope->n_entries)
		return &scope->lists;
	*buf = scope->lists;
	for (const struct ss_list_entry *e = scope->entries; e < scope->entries + scope->n_entries; e++) {
		if (!ss_list_entry_holds(e, now))
			continue;
		buf->blacklisted |= e->lists.blacklisted;
		add_whitelist(buf, &e->lists);
	}
	return buf;
}

/* Only those whitelist entries count that are more specific than every blacklist entry. */
void ss_lists_of(const struct ss_policy *policy, const struct ss_party *party, uint32_t now, struct ss_lists *lists)
{
	struct ss_scope_walk walk = ss_scope_walk(policy, party);
	uint64_t blacklist_rank = SS_RANK_NONE;
	struct ss_ranked_scope found;
	bool any_whitelist = false;
	struct ss_lists buf;

	*lists = (struct ss_lists){ 0 };
	while (ss_scope_next(&walk, &found)) {
		const struct ss_lists *own = ss_scope_lists(found.scope, now, &buf);

		if (own->blacklisted)
			blacklist_rank = OSMO_MIN(blacklist_rank, found.rank);
		any_whitelist |= own->whitelisted || own->has_operations;
	}
	lists->blacklisted = blacklist_rank != SS_RANK_NONE;
	if (!any_whitelist)
		return;

	walk = ss_scope_walk(policy, party);
	while (ss_scope_next(&walk, &found)) {
		if (found.rank < blacklist_rank)
			add_whitelist(lists, ss_scope_lists(found.scope, now, &buf));
	}
}

struct question {
	bool is_category;
	unsigned int index;
};

/* Higher is stricter. Categories run 1, then 2 and 3, then none. */
static int strictness(struct question q, int value)
{
	return q.is_category && value != SS_CAT_NONE ? 4 - value : value;
}

/* -1 if the scope does not say. */
static int answer_of(const struct ss_scope *scope, struct question q)
{
	if (!q.is_category)
		return (int)ss_by_rule(&scope->actions, q.index) - 1;
	return scope->categories ? scope->categories[q.index] - 1 : -1;
}

static void consider(struct ss_choice *choice, struct question q, struct ss_ranked_scope candidate)
{
	int value = candidate.scope ? answer_of(candidate.scope, q) : -1;

	if (value < 0)
		return;
	if (candidate.rank < choice->from.rank ||
	    (candidate.rank == choice->from.rank && strictness(q, value) > strictness(q, choice->value)))
		*choice = (struct ss_choice){ value, candidate };
}

static struct ss_choice choose(const struct ss_policy *policy, struct question q, const struct ss_party *party,
			       const struct ss_interconnect *interconnect)
{
	struct ss_choice choice = { -1, { NULL, SS_RANK_NONE } };
	struct ss_scope_walk walk = ss_scope_walk(policy, party);
	struct ss_ranked_scope found;

	while (ss_scope_next(&walk, &found))
		consider(&choice, q, found);
	if (interconnect)
		consider(&choice, q, (struct ss_ranked_scope){ interconnect->scope, SS_RANK_INTERCONNECT });
	consider(&choice, q, (struct ss_ranked_scope){ policy->global, SS_RANK_GLOBAL });
	return choice;
}

struct ss_choice ss_action_for(const struct ss_policy *policy, unsigned int rule, const struct ss_party *party,
			       const struct ss_interconnect *interconnect)
{
	return choose(policy, (struct question){ false, rule }, party, interconnect);
}

struct ss_choice ss_category_for(const struct ss_policy *policy, int operation_id, const struct ss_party *party,
				 const struct ss_interconnect *interconnect)
{
	if (!policy->moves_operations || operation_id < 0)
		return (struct ss_choice){ .value = -1 };
	return choose(policy, (struct question){ true, operation_id }, party, interconnect);
}

/* The number may be of any plan. */
bool ss_scope_covers(const struct ss_policy *policy, const struct ss_scope *scope, ss_number number,
		     const struct ss_operator *owner)
{
	struct ss_scope_walk walk = { ss_index_walk(&policy->scopes, number), owner, 0 };
	struct ss_ranked_scope found;

	while (ss_scope_next(&walk, &found)) {
		if (found.scope == scope)
			return true;
	}
	return false;
}
