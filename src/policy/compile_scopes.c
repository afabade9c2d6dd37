/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lists, actions, rates and moved operations, each attached to whom it is for. */
#include <string.h>

#include "base/hash.h"
#include "policy/compile.h"

static struct ss_scope *new_scope(struct ss_compiler *c, const char *kind, const char *name)
{
	struct ss_scope *scope = talloc_zero(c->policy, struct ss_scope);

	OSMO_ASSERT(scope);
	scope->name = name ? talloc_asprintf(scope, "%s %s", kind, name) : kind;
	return scope;
}

static void attach(struct ss_operator *op, const struct ss_scope *scope, uint64_t rank)
{
	SS_APPEND(op, op->scopes, op->n_scopes, (struct ss_ranked_scope){ scope, rank });
}

static struct ss_scope *scope_of_block(struct ss_compiler *c, struct ss_compiled_block *block)
{
	enum ss_block_kind kind = block->block->kind;

	if (block->scope)
		return block->scope;
	block->scope = new_scope(c, ss_block_keywords[kind], block->block->name);
	if (kind == SS_BLOCK_GT_SET) {
		ss_compile_numbers(c, block, &c->policy->scopes, block->scope, true);
	} else if (kind == SS_BLOCK_INTERCONNECT) {
		block->interconnect->scope = block->scope;
	} else {
		for (unsigned int i = 0, n = ss_compile_members(c, block); i < n; i++) {
			if (c->members[i].block->op)
				attach(c->members[i].block->op, block->scope, SS_RANK_OPERATOR + c->members[i].depth);
		}
	}
	return block->scope;
}

static struct ss_scope *scope_of_service(struct ss_compiler *c, enum ss_service service)
{
	struct ss_scope *scope = new_scope(c, "service", ss_service_names[service]);

	for (unsigned int i = 0; i < c->n_blocks; i++) {
		struct ss_operator *op = c->blocks[i].op;

		if (op && op->services >> service & 1)
			attach(op, scope, SS_RANK_SERVICE);
	}
	return scope;
}

static bool add_own_numbers(struct ss_compiler *c, const struct ss_statement *s, unsigned int word,
			    struct ss_index *index, const void *target)
{
	struct ss_numbers numbers;
	const char *fault = ss_parse_numbers(&s->word[word], &numbers);

	if (fault)
		return ss_compile_fail(c, s, "%s", fault);
	ss_index_add(c->policy, index, numbers, (struct ss_index_entry){ .target = target, .line = s->line });
	return true;
}

/* The WHO at s->word[word]; everyone if the statement ends before that. */
struct ss_scope *ss_compile_scope(struct ss_compiler *c, const struct ss_statement *s, unsigned int word)
{
	struct ss_interconnect *fallback = &c->policy->interconnects[0];
	struct ss_compiled_block *block;
	struct ss_scope *scope;

	if (word >= s->n_words)
		return c->policy->global;
	if (!strcmp(s->word[word], "gt") || !strcmp(s->word[word], "prefix")) {
		scope = new_scope(c, s->word[word], s->word[word + 1]);
		add_own_numbers(c, s, word, &c->policy->scopes, scope);
		return scope;
	}
	if (!strcmp(s->word[word], "service"))
		return scope_of_service(c, s->value[word + 1]);
	if (!strcmp(s->word[word], "interconnect") && !strcmp(s->word[word + 1], fallback->name)) {
		if (!fallback->scope)
			fallback->scope = new_scope(c, "interconnect", fallback->name);
		return (struct ss_scope *)fallback->scope;
	}
	block = ss_compile_resolve(c, s, word);
	return block ? scope_of_block(c, block) : NULL;
}

/* The word after that keyword, in a `whitelist` or `blacklist` line; or NULL. */
const char *ss_list_option(const struct ss_statement *s, const char *keyword)
{
	for (unsigned int i = 3; i + 1 < s->n_words; i += 2) {
		if (!strcmp(s->word[i], keyword))
			return s->word[i + 1];
	}
	return NULL;
}

/* 0 for never. */
uint32_t ss_list_expiry(const struct ss_statement *s)
{
	const char *time = ss_list_option(s, "expires");
	uint32_t seconds = 0;

	if (time)
		ss_parse_time(time, &seconds);
	return seconds;
}

static void whitelist(struct ss_lists *lists, const struct ss_statement *s)
{
	int also;

	if (!ss_list_option(s, "operation")) {
		lists->whitelisted = true;
		return;
	}
	lists->has_operations = true;
	ss_bit_set(lists->operations, ss_operation_ids_by_name(s->word[4], &also));
	if (also >= 0)
		ss_bit_set(lists->operations, also);
}

static void add_to_list(struct ss_compiler *c, struct ss_scope *scope, const struct ss_statement *s)
{
	struct ss_policy *policy = c->policy;
	struct ss_lists *lists = &scope->lists;
	uint32_t expires = ss_list_expiry(s);

	if (expires || ss_list_option(s, "remark")) {
		SS_APPEND(scope, scope->entries, scope->n_entries, (struct ss_list_entry){ s, expires, { 0 } });
		lists = &scope->entries[scope->n_entries - 1].lists;
	}
	if (expires)
		SS_APPEND(policy, policy->expiring, policy->n_expiring, (struct ss_expiry){ s, expires });
	if (s->type == SS_ST_WHITELIST)
		whitelist(lists, s);
	else
		lists->blacklisted = true;
}

static void move_operation(struct ss_compiler *c, struct ss_scope *scope, const struct ss_statement *s)
{
	if (!scope->categories)
		scope->categories = talloc_zero_array(scope, uint8_t, (size_t)SS_OPERATION_IDS);
	OSMO_ASSERT(scope->categories);
	scope->categories[ss_operation_id_by_name(s->word[1])] = s->value[3] + 1;
	c->policy->moves_operations = true;
}

static bool add_rate(struct ss_compiler *c, const struct ss_statement *s)
{
	static const uint32_t periods[] = { 1, 60, 3600 };
	bool has_operation = s->n_words > 5 && !strcmp(s->word[5], "operation");
	struct ss_scope *scope = ss_compile_scope(c, s, has_operation ? 8 : 6);
	struct ss_rate_limit limit = { .unit = s->value[1], .tokens = s->value[2], .period = periods[s->value[4]] };
	char *text = talloc_strdup(c->policy, SS_STATEMENT_STR(s));

	if (!scope)
		return false;
	limit.text = text;
	limit.key = ss_hash_text(0, text);
	limit.operation_id = has_operation ? ss_operation_id_by_name(s->word[6]) : -1;
	SS_APPEND(scope, scope->rates, scope->n_rates, limit);
	c->policy->limits_rates = true;
	return true;
}

/* s->word[1] is gt, prefix, range or gt-set. */
bool ss_compile_listed(struct ss_compiler *c, const struct ss_statement *s, struct ss_index *index, const void *target)
{
	struct ss_compiled_block *set;

	if (strcmp(s->word[1], "gt-set") != 0)
		return add_own_numbers(c, s, 1, index, target);
	set = ss_compile_resolve(c, s, 1);
	if (set)
		ss_compile_numbers(c, set, index, target, false);
	return set;
}

static bool compile_statement(struct ss_compiler *c, const struct ss_statement *s)
{
	bool is_list = s->type == SS_ST_WHITELIST || s->type == SS_ST_BLACKLIST;
	struct ss_scope *scope;

	if (s->type == SS_ST_RATE)
		return add_rate(c, s);
	if (!is_list && s->type != SS_ST_ACTION && s->type != SS_ST_CATEGORY)
		return true;
	scope = ss_compile_scope(c, s, is_list ? 1 : 5);
	if (!scope)
		return false;
	if (is_list)
		add_to_list(c, scope, s);
	else if (s->type == SS_ST_ACTION)
		ss_compile_by_rule(c, &scope->actions, s->value[1], s->value[3] + 1);
	else
		move_operation(c, scope, s);
	return true;
}

static bool compile_block(struct ss_compiler *c, const struct ss_block *block)
{
	if (block->kind == SS_BLOCK_CUSTOM_RULE)
		return ss_compile_custom_rule(c, block);
	if (block->kind != SS_BLOCK_TOP)
		return true;
	ss_for_each_statement (s, block) {
		if (!compile_statement(c, s))
			return false;
	}
	return true;
}

bool ss_compile_scopes(struct ss_compiler *c)
{
	c->policy->global = new_scope(c, "everyone", NULL);
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		if (!compile_block(c, c->blocks[i].block))
			return false;
	}
	return ss_compile_index(c, &c->policy->scopes);
}
