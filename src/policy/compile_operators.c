/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Operators, their numbers, and which of them count as the same. */
#include <string.h>

#include "base/hash.h"
#include "policy/compile.h"

static uint64_t network_of(const struct ss_block *block)
{
	return ss_hash_text(block->kind, block->name);
}

static void add_prefix(struct ss_compiler *c, struct ss_index *index, const struct ss_statement *s,
		       const struct ss_operator *op)
{
	ss_index_add(c->policy, index, (struct ss_numbers){ ss_number_from_str(s->word[1]), 0 },
		     (struct ss_index_entry){ .target = op, .line = s->line });
}

static bool add_via(struct ss_compiler *c, const struct ss_statement *s, struct ss_operator *op)
{
	const struct ss_interconnect *interconnect = &c->policy->interconnects[0];

	if (strcmp(s->word[2], interconnect->name) != 0) {
		const struct ss_compiled_block *named = ss_compile_resolve(c, s, 1);

		if (!named)
			return false;
		interconnect = named->interconnect;
	}
	SS_APPEND(op, op->via, op->n_via, interconnect);
	return true;
}

static bool compile_operator(struct ss_compiler *c, struct ss_compiled_block *block)
{
	struct ss_policy *policy = c->policy;
	struct ss_operator *op = talloc_zero(policy, struct ss_operator);
	uint32_t first_entry = policy->owners.n_entries, first_imsi = policy->imsi_owners.n_entries;

	OSMO_ASSERT(op);
	block->op = op;
	op->name = block->block->name;
	op->network = network_of(block->block);
	ss_compile_numbers(c, block, &policy->owners, op, false);
	ss_for_each_statement (s, block->block) {
		if (s->type == SS_ST_MGT_PREFIX && !op->mgt_prefix)
			op->mgt_prefix = ss_number_from_str(s->word[1]);
		if (s->type == SS_ST_COUNTRY)
			op->country = ss_country_by_iso(s->word[1]);
		else if (s->type == SS_ST_IMSI_PREFIX)
			add_prefix(c, &policy->imsi_owners, s, op);
		else if (s->type == SS_ST_MGT_PREFIX)
			add_prefix(c, &policy->mgt_owners, s, op);
		else if (s->type == SS_ST_SERVICE)
			op->services |= 1 << s->value[1];
		else if (s->type == SS_ST_NO_POSITION)
			op->is_unplaced = true;
		else if (s->type == SS_ST_VIA && !add_via(c, s, op))
			return false;
	}

	op->is_international = first_imsi < policy->imsi_owners.n_entries;
	for (uint32_t i = first_imsi; i < policy->imsi_owners.n_entries; i++)
		op->is_international &= ss_is_international_plmn(policy->imsi_owners.entries[i].prefix);
	if (op->country)
		ss_bit_set(op->calling_codes, op->country->calling_code);
	for (uint32_t i = first_entry; !op->country && i < policy->owners.n_entries; i++)
		ss_bit_set(op->calling_codes, ss_calling_code(&policy->geography, policy->owners.entries[i].prefix));
	return true;
}

static bool finish_owners(struct ss_compiler *c, struct ss_index *index, const char *what)
{
	if (!ss_compile_index(c, index))
		return false;
	for (uint32_t i = 0; i < index->n_entries; i++) {
		const struct ss_index_entry *a = &index->entries[i], *b = ss_index_find_tie(index, a);

		if (b)
			return ss_compile_fail(c, &(struct ss_statement){ .line = OSMO_MAX(a->line, b->line) },
					       "two owners of the same numbers: %s %s%s belongs to both %s and %s",
					       what, SS_NUMBER_STR(a->prefix),
					       a->length == ss_number_len(a->prefix) ? "" : "...",
					       ss_operator_name(a->target), ss_operator_name(b->target));
	}
	return true;
}

/* Makes the operators in a shared-core group, or in home, the same. */
static void unite(struct ss_compiler *c, struct ss_compiled_block *root)
{
	unsigned int n = ss_compile_members(c, root);
	SS_BITMAP(codes, SS_CALLING_CODES) = { 0 };

	for (unsigned int i = 0; i < n; i++) {
		const struct ss_operator *op = c->members[i].block->op;

		for (size_t j = 0; op && j < ARRAY_SIZE(codes); j++)
			codes[j] |= op->calling_codes[j];
	}
	for (unsigned int i = 0; i < n; i++) {
		struct ss_operator *op = c->members[i].block->op;

		if (!op)
			continue;
		op->network = network_of(root->block);
		if (root->block->kind == SS_BLOCK_HOME)
			op->is_home = true;
		else
			SS_APPEND(op, op->cores, op->n_cores, root->block->index);
		/* A partner that shares home's core does not make its country a home country. */
		if (root->block->kind == SS_BLOCK_HOME || !op->is_home)
			memcpy(op->calling_codes, codes, sizeof(codes));
	}
}

static bool shares_core(const struct ss_block *block)
{
	ss_for_each_statement (s, block) {
		if (s->type == SS_ST_SHARED_CORE)
			return true;
	}
	return false;
}

/* National numbers are read with the calling code of home's first operator. */
static void choose_home_operator(struct ss_compiler *c)
{
	struct ss_policy *policy = c->policy;
	unsigned int code = 1;
	const struct ss_operator *op;

	for (unsigned int i = 0; i < c->n_blocks && !policy->home_operator; i++) {
		if (ss_is_home(c->blocks[i].op))
			policy->home_operator = c->blocks[i].op;
	}
	op = policy->home_operator;
	if (!op)
		return;
	while (code < SS_CALLING_CODES &&
	       !(op->country ? op->country->calling_code == code : ss_bit(op->calling_codes, code)))
		code++;
	if (code < SS_CALLING_CODES)
		policy->home_calling_code = ss_number_from_value(code, 1 + (code >= 10) + (code >= 100));
}

bool ss_compile_operators(struct ss_compiler *c)
{
	const struct ss_block *home = ss_config_find(c->config, SS_BLOCK_HOME, "");
	struct ss_policy *policy = c->policy;

	for (unsigned int i = 0; i < c->n_blocks; i++) {
		if (c->blocks[i].block->kind == SS_BLOCK_OPERATOR && !compile_operator(c, &c->blocks[i]))
			return false;
	}
	if (home)
		unite(c, &c->blocks[home->index]);
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		if (c->blocks[i].block->kind == SS_BLOCK_GROUP && shares_core(c->blocks[i].block))
			unite(c, &c->blocks[i]);
	}
	choose_home_operator(c);
	return finish_owners(c, &policy->owners, "GT") && finish_owners(c, &policy->imsi_owners, "IMSI") &&
	       finish_owners(c, &policy->mgt_owners, "MGT");
}
