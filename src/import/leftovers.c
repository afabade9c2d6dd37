/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Lists the configured lines that name a removed operator's numbers. They stay, and would apply to the next owner. */
#include <string.h>

#include "import/import.h"

struct search {
	const struct ss_config *config;
	struct ss_index owners; /* to struct ss_claimant */
	struct seen_set {
		bool is_seen;
		const struct ss_claimant *leaver;
	} * sets; /* by block index */
};

static const struct ss_claimant *leaver_named_by(struct search *search, const struct ss_statement *s);

/* A range covers only numbers of its own length, so a prefix is tried at every length. */
static const struct ss_claimant *leaver_owning(const struct search *search, ss_number number, bool is_prefix)
{
	for (;; number = ss_number_concat(number, ss_number_from_str("0"))) {
		const struct ss_claimant *owner = ss_index_target(&search->owners, number);

		if (owner && owner->is_removed)
			return owner;
		if (!is_prefix || !number || ss_number_len(number) == SS_NUMBER_DIGITS)
			return NULL;
	}
}

static const struct ss_claimant *leaver_in_set(struct search *search, const char *name)
{
	const struct ss_block *block = ss_config_find(search->config, SS_BLOCK_GT_SET, name);
	struct seen_set *set;

	if (!block)
		return NULL;
	set = &search->sets[block->index];
	if (set->is_seen)
		return set->leaver;
	set->is_seen = true;
	ss_for_each_statement (s, block) {
		if (!set->leaver)
			set->leaver = leaver_named_by(search, s);
	}
	return set->leaver;
}

static const struct ss_claimant *leaver_named_by(struct search *search, const struct ss_statement *s)
{
	for (unsigned int i = 0; i + 1 < s->n_words; i++) {
		bool is_prefix = !strcmp(s->word[i], "prefix");

		if (!strcmp(s->word[i], "gt-set"))
			return leaver_in_set(search, s->word[i + 1]);
		if (is_prefix || !strcmp(s->word[i], "gt") || !strcmp(s->word[i], "range"))
			return leaver_owning(search, ss_number_from_str(s->word[i + 1]), is_prefix);
	}
	return NULL;
}

static void print_block(struct search *search, const struct ss_block *block, FILE *out)
{
	ss_for_each_statement (s, block) {
		bool is_own_numbers = s->type == SS_ST_NUMBERS || s->type == SS_ST_MEMBER;
		const struct ss_claimant *leaver = is_own_numbers ? NULL : leaver_named_by(search, s);

		if (!leaver)
			continue;
		fprintf(out, "! Stays, but names numbers of %s: ", leaver->name);
		if (*block->name)
			fprintf(out, "%s %s: ", ss_block_keywords[block->kind], block->name);
		fprintf(out, "%s\n", SS_STATEMENT_STR(s));
	}
}

void ss_import_print_leftovers(const struct ss_import *import, FILE *out)
{
	struct search search = { .config = import->config };
	const struct ss_block *block;

	search.sets = talloc_zero_array(import, struct seen_set, llist_count(&import->config->blocks));
	OSMO_ASSERT(search.sets);
	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (claim->kind == SS_CLAIM_NUMBERS && claim->sources & SS_CONFIGURED)
			ss_index_add(search.sets, &search.owners, claim->numbers,
				     (struct ss_index_entry){ .target = claim->owner });
	}
	ss_index_finish(search.sets, &search.owners);
	llist_for_each_entry (block, &import->config->blocks, list) {
		if (block->kind != SS_BLOCK_OPERATOR || !ss_claimant_find(import, block->name)->is_removed)
			print_block(&search, block, out);
	}
	talloc_free(search.sets);
}
