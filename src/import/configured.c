/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The claims and names of an existing configuration. */
#include <string.h>
#include <strings.h>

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
		import->place.line = s->line;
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
		else if (s->type == SS_ST_VIA)
			add(import, s, SS_CLAIM_VIA, source);
		else if (s->type == SS_ST_ACTS_FOR && ss_claimant_named_by(import, s))
			ss_claim_hub(import, import->current, ss_claimant_named_by(import, s), source);
	}
}

static void mark_home(struct ss_import *import, const struct ss_block *block, bool *visited)
{
	if (!block || visited[block->index])
		return;
	visited[block->index] = true;
	ss_for_each_statement (s, block) {
		struct ss_claimant *member = ss_claimant_named_by(import, s);

		if (s->type == SS_ST_MEMBER && member)
			member->is_home = true;
		else if (s->type == SS_ST_MEMBER)
			mark_home(import, ss_config_find(import->config, SS_BLOCK_GROUP, s->word[2]), visited);
	}
}

/* Before any file, so that these claims are the earlier ones. */
void ss_import_configured(struct ss_import *import, const char *path, struct ss_config *config)
{
	unsigned int n_blocks = ss_config_number_blocks(config);
	const struct ss_claimant **visited = talloc_zero_array(import, const struct ss_claimant *, n_blocks);
	bool *in_home = talloc_zero_array(visited, bool, n_blocks);
	const struct ss_block *block;

	OSMO_ASSERT(visited && in_home);
	import->config = config;
	import->place = (struct ss_place){ .file = path };
	llist_for_each_entry (block, &config->blocks, list) {
		if (block->kind == SS_BLOCK_OPERATOR)
			ss_claimant(import, block->name)->block = block;
	}
	mark_home(import, ss_config_find(config, SS_BLOCK_HOME, ""), in_home);
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		import->current = import->claimants[i];
		add_block(import, config, import->current->block, visited);
	}
	import->current = &import->nodes;
	ss_for_each_statement (s, config->top) {
		import->place.line = s->line;
		if (!strcmp(s->word[0], "node"))
			add(import, s, SS_CLAIM_NODE, SS_FROM_CONFIG);
	}
	talloc_free(visited);
}

/* By its name; failing that, the only one whose name differs in letter case alone. */
const struct ss_block *ss_configured_block(const struct ss_import *import, enum ss_block_kind kind, const char *name)
{
	const struct ss_block *block, *found = import->config ? ss_config_find(import->config, kind, name) : NULL;

	if (found || !import->config)
		return found;
	llist_for_each_entry (block, &import->config->blocks, list) {
		if (block->kind != kind || strcasecmp(block->name, name) != 0)
			continue;
		if (found)
			return NULL;
		found = block;
	}
	return found;
}

/* A value of NULL stands for any. */
bool ss_is_configured_with(const struct ss_claimant *claimant, enum ss_statement_type type, const char *value)
{
	if (!claimant->block)
		return false;
	ss_for_each_statement (s, claimant->block) {
		if (s->type == type && (!value || !strcmp(s->word[1], value)))
			return true;
	}
	return false;
}

/* Every command that names an operator does so as "operator NAME". */
struct ss_claimant *ss_claimant_named_by(const struct ss_import *import, const struct ss_statement *s)
{
	for (unsigned int i = 1; i + 1 < s->n_words; i++) {
		if (!strcmp(s->word[i], "operator"))
			return ss_claimant_find(import, s->word[i + 1]);
	}
	return NULL;
}
