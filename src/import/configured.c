/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The claims of an existing configuration. */
#include <string.h>

#include "import/import.h"

static void add(struct ss_import *import, const struct ss_statement *s, enum ss_claim_kind kind,
		enum ss_claim_source source)
{
	struct ss_numbers numbers = { 0 };

	if (kind == SS_CLAIM_NUMBERS)
		ss_parse_numbers(s->word, &numbers);
	else if (kind == SS_CLAIM_IMSI || kind == SS_CLAIM_MGT)
		numbers.first = ss_number_from_str(s->word[1]);
	else if (kind == SS_CLAIM_NODE && s->n_words > 2)
		numbers.first = ss_number_from_str(s->word[2]);
	import->place.line = s->line;
	ss_claim(import, kind, source, numbers, "%s", SS_STATEMENT_STR(s));
}

/* The configuration has compiled, so its sets exist and their nesting is bounded. */
static void add_block(struct ss_import *import, const struct ss_config *config, const struct ss_block *block,
		      const struct ss_claimant **visited)
{
	enum ss_claim_source source = block->kind == SS_BLOCK_OPERATOR ? SS_FROM_CONFIG : SS_FROM_SET;

	if (visited[block->index] == import->current)
		return;
	visited[block->index] = import->current;
	ss_for_each_statement (s, block) {
		if (s->type == SS_ST_MEMBER)
			add_block(import, config, ss_config_find(config, SS_BLOCK_GT_SET, s->word[2]), visited);
		else if (s->type == SS_ST_NUMBERS)
			add(import, s, SS_CLAIM_NUMBERS, source);
		else if (s->type == SS_ST_IMSI_PREFIX)
			add(import, s, SS_CLAIM_IMSI, source);
		else if (s->type == SS_ST_MGT_PREFIX)
			add(import, s, SS_CLAIM_MGT, source);
		else if (s->type == SS_ST_REALM)
			add(import, s, SS_CLAIM_REALM, source);
		else if (s->type == SS_ST_SERVICE)
			add(import, s, SS_CLAIM_SERVICE, source);
		else if (s->type == SS_ST_COUNTRY)
			add(import, s, SS_CLAIM_COUNTRY, source);
	}
}

/* Before any file, so that these claims are the earlier ones. */
void ss_import_configured(struct ss_import *import, const char *path, struct ss_config *config)
{
	const struct ss_claimant **visited =
		talloc_zero_array(import, const struct ss_claimant *, ss_config_number_blocks(config));
	const struct ss_block *block;

	OSMO_ASSERT(visited);
	import->place = (struct ss_place){ .file = path };
	llist_for_each_entry (block, &config->blocks, list) {
		if (block->kind != SS_BLOCK_OPERATOR)
			continue;
		import->current = ss_claimant(import, block->name);
		import->current->configured = true;
		add_block(import, config, block, visited);
	}
	ss_for_each_statement (s, config->top) {
		if (!strcmp(s->word[0], "node"))
			add(import, s, SS_CLAIM_NODE, SS_FROM_CONFIG);
	}
	talloc_free(visited);
}
