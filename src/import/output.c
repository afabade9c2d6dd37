/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Prints the claims, or how they differ from the configuration. */
#include <string.h>

#include "import/import.h"

struct printer {
	const struct ss_import *import;
	FILE *out;
	bool started;
	enum ss_block_kind kind; /* of the block that is open */
	const char *name;
};

/* The VTY, unlike a file, does not leave a node by indentation. */
static void close_block(struct printer *p)
{
	if (p->kind != SS_BLOCK_TOP)
		fputs("  exit\n", p->out);
	p->kind = SS_BLOCK_TOP;
}

static void open_block(struct printer *p, enum ss_block_kind kind, const char *name)
{
	if (!p->started)
		fputs("screening\n", p->out);
	p->started = true;
	if (kind != p->kind || name != p->name) {
		close_block(p);
		if (kind != SS_BLOCK_TOP)
			fprintf(p->out, " %s%s%s\n", ss_block_keywords[kind], *name ? " " : "", name);
		p->kind = kind;
		p->name = name;
	}
}

static void begin_line(struct printer *p, enum ss_block_kind kind, const char *name)
{
	open_block(p, kind, name);
	fputs(kind == SS_BLOCK_TOP ? " " : "  ", p->out);
}

/* What stands before the claim's text, or NULL if it is not printed. */
static const char *head_of(const struct ss_import *import, const struct ss_claim *claim)
{
	if (claim->left_out || claim->owner->is_removed || claim->subject->is_removed)
		return NULL;
	if (!import->diff)
		return claim->sources & SS_IMPORTED ? "" : NULL;
	if (ss_claim_is_removed(import, claim))
		return "no ";
	if (ss_claim_is_obsolete(claim))
		return claim->subject->is_home ? "! kept, since it is the home network's: " :
						 "! kept until the errors are corrected: ";
	if (claim->sources == SS_FROM_CONFIG && claim->subject->has_column & 1 << claim->kind)
		return "! kept, since the cell is empty and does not say \"none\": ";
	return claim->sources & SS_CONFIGURED ? NULL : "";
}

static void print_claims(struct printer *p, enum ss_block_kind kind)
{
	for (uint32_t i = 0; i < p->import->n_claims; i++) {
		const struct ss_claim *claim = &p->import->claims[i];
		const char *head = head_of(p->import, claim);

		if (!head || (claim->kind == SS_CLAIM_NODE) != (kind == SS_BLOCK_TOP))
			continue;
		/* A hub's client must exist, even if nothing else is known of it. */
		if (claim->kind == SS_CLAIM_HUB && !claim->subject->block && !claim->subject->has_lines)
			open_block(p, kind, claim->subject->name);
		begin_line(p, kind, claim->owner->name);
		fprintf(p->out, "%s%s\n", head, claim->text);
	}
}

/* A statement's key is its `no` form, with a colon after it. */
static void remove_references(struct printer *p, const struct ss_block *block)
{
	if (block->kind == SS_BLOCK_OPERATOR && ss_claimant_find(p->import, block->name)->is_removed)
		return;
	ss_for_each_statement (s, block) {
		const struct ss_claimant *named = ss_claimant_named_by(p->import, s);

		if (!named || !named->is_removed)
			continue;
		begin_line(p, block->kind, block->name);
		fprintf(p->out, "no %.*s\n", (int)(strlen(s->key) - strlen(": ")), s->key);
	}
}

static void print_removals(struct printer *p)
{
	const struct ss_import *import = p->import;
	const struct ss_block *block;

	llist_for_each_entry (block, &import->config->blocks, list)
		remove_references(p, block);
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		if (!import->claimants[i]->is_removed)
			continue;
		begin_line(p, SS_BLOCK_TOP, "");
		fprintf(p->out, "no operator %s\n", import->claimants[i]->name);
	}
}

void ss_import_print(const struct ss_import *import, FILE *out)
{
	struct printer p = { .import = import, .out = out };

	if (import->too_large)
		return;
	print_claims(&p, SS_BLOCK_OPERATOR);
	print_claims(&p, SS_BLOCK_TOP);
	if (import->diff)
		print_removals(&p);
	close_block(&p);
	if (p.started)
		fputs(" exit\n", out);
	if (!import->diff)
		return;
	if (!p.started)
		fputs("! No changes\n", out);
	ss_import_print_leftovers(import, out);
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		const struct ss_claimant *claimant = import->claimants[i];

		if (claimant->block && !claimant->imported && !claimant->is_removed)
			fprintf(out, "! Configured, but not in the import: %s\n", claimant->name);
	}
}
