/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Prints the claims, or how they differ from the configuration. */
#include "import/import.h"

struct printer {
	const struct ss_import *import;
	FILE *out;
	bool started;
	const struct ss_claimant *open;
};

/* The VTY, unlike a file, does not leave a node by indentation. */
static void close_block(struct printer *p)
{
	if (p->open && p->import->diff)
		fputs("  exit\n", p->out);
	p->open = NULL;
}

static void print_line(struct printer *p, const char *head, const struct ss_claim *claim)
{
	const struct ss_claimant *block = claim->kind == SS_CLAIM_NODE ? NULL : claim->owner;

	if (!p->started)
		fputs("screening\n", p->out);
	p->started = true;
	if (block != p->open) {
		close_block(p);
		if (block)
			fprintf(p->out, " operator %s\n", block->name);
		p->open = block;
	}
	fprintf(p->out, "%s%s%s\n", block ? "  " : " ", head, claim->text);
}

static void print_claims(struct printer *p, bool nodes)
{
	const struct ss_import *import = p->import;

	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if ((claim->kind == SS_CLAIM_NODE) != nodes || claim->left_out)
			continue;
		if (ss_claim_is_removed(import, claim))
			print_line(p, "no ", claim);
		else if (import->diff && ss_claim_is_obsolete(claim))
			print_line(p, "! kept until the errors are corrected: ", claim);
		else if (claim->sources & SS_IMPORTED && !(import->diff && claim->sources & SS_CONFIGURED))
			print_line(p, "", claim);
	}
}

void ss_import_print(const struct ss_import *import, FILE *out)
{
	struct printer p = { .import = import, .out = out };

	if (import->too_large)
		return;
	print_claims(&p, false);
	print_claims(&p, true);
	close_block(&p);
	if (!import->diff)
		return;
	fputs(p.started ? " exit\n" : "! No changes\n", out);
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		const struct ss_claimant *claimant = import->claimants[i];

		if (claimant->configured && !claimant->imported)
			fprintf(out, "! Configured, but not in the import: %s\n", claimant->name);
	}
}
