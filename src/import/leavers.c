/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Chooses the operators that --diff removes: those that are terminated, and on request those that are in no file. */
#include <string.h>

#include "import/values.h"

/* Only an operator that is named by its TADIG code can be in a list. */
static bool is_absent_partner(const struct ss_claimant *claimant)
{
	char tadig[SS_TADIG_LEN + 1];

	return !claimant->imported && !claimant->is_home && ss_is_configured_with(claimant, SS_ST_SERVICE, NULL) &&
	       !ss_read_tadig(claimant->name, tadig) && !strcmp(tadig, claimant->name);
}

static bool acts_for_group_or_numbers(const struct ss_import *import, const struct ss_block *hub)
{
	ss_for_each_statement (s, hub) {
		if (s->type == SS_ST_ACTS_FOR && !ss_claimant_named_by(import, s))
			return true;
	}
	return false;
}

/* A hub that has no row is still needed while it has a client, which may itself be such a hub. */
static void spare_hubs(struct ss_import *import)
{
	for (bool again = true; again;) {
		again = false;
		for (uint32_t i = 0; i < import->n_claims; i++) {
			const struct ss_claim *claim = &import->claims[i];

			if (claim->kind != SS_CLAIM_HUB || !claim->owner->is_removed || claim->owner->imported ||
			    claim->subject->is_removed || ss_claim_is_removed(import, claim))
				continue;
			claim->owner->is_removed = false;
			again = true;
		}
	}
}

static void refuse_removals(struct ss_import *import, unsigned int n_absent)
{
	if (import->n_errors || import->n_conflicts) {
		ss_import_say(import, import->place,
			      "note: no partner and no line is removed until the errors and conflicts are corrected");
	} else {
		ss_import_say(
			import, import->place,
			"error: %u partners are in no file, but --remove-absent allows %u, so nothing is removed; "
			"check that no file is missing or cut off, or raise the number",
			n_absent, import->max_absent);
		import->n_errors++;
	}
	import->incomplete = true;
	for (uint32_t i = 0; i < import->n_claimants; i++)
		import->claimants[i]->is_removed = false;
}

static void choose_absent(struct ss_import *import)
{
	unsigned int n_absent = 0;

	for (uint32_t i = 0; i < import->n_claimants; i++) {
		struct ss_claimant *claimant = import->claimants[i];

		if (claimant->block && is_absent_partner(claimant) &&
		    !acts_for_group_or_numbers(import, claimant->block))
			claimant->is_removed = true;
	}
	spare_hubs(import);
	for (uint32_t i = 0; i < import->n_claimants; i++)
		n_absent += import->claimants[i]->is_removed && !import->claimants[i]->imported;
	if (import->n_errors || import->n_conflicts || n_absent > import->max_absent)
		refuse_removals(import, n_absent);
}

/* Without its `match` line a custom rule would match others, and without its blacklist entry an operator could pass. */
static void keep_if_named(struct ss_import *import, const struct ss_block *block, const struct ss_statement *s)
{
	struct ss_claimant *named = ss_claimant_named_by(import, s);

	if (!named || !named->is_removed || (block->kind != SS_BLOCK_CUSTOM_RULE && s->type != SS_ST_BLACKLIST))
		return;
	ss_import_say(import, named->status_place,
		      "note: %s loses its services but keeps its block, because %s%s names it", named->name,
		      *block->name ? "custom-rule " : "the blacklist", block->name);
	named->is_removed = false;
	named->status = SS_STATUS_TERMINATED;
	named->supplied |= 1 << SS_CLAIM_SERVICE | 1 << SS_CLAIM_HUB;
}

static bool stops_serving(const struct ss_import *import, const struct ss_claimant *claimant)
{
	return claimant->block && claimant->status >= SS_STATUS_SUSPENDED && !claimant->incomplete &&
	       !import->incomplete && ss_is_configured_with(claimant, SS_ST_SERVICE, NULL);
}

static void note_lost_route(const struct ss_import *import, const struct ss_claimant *hub, const char *kind,
			    const char *client)
{
	ss_import_say(import, hub->status_place, "note: the hub %s is %s, so %s %s loses its route through it",
		      hub->name, hub->status == SS_STATUS_TERMINATED ? "terminated" : "not in service", kind, client);
}

/* A client whose own row names the hub has had its note, and one that leaves the hub needs none. */
static void name_stranded_clients(const struct ss_import *import)
{
	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (claim->kind == SS_CLAIM_HUB && !(claim->sources & SS_IMPORTED) && !claim->subject->is_removed &&
		    !ss_claim_is_removed(import, claim) && stops_serving(import, claim->owner))
			note_lost_route(import, claim->owner, "operator", claim->subject->name);
	}
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		const struct ss_claimant *hub = import->claimants[i];

		if (!stops_serving(import, hub))
			continue;
		ss_for_each_statement (s, hub->block) {
			if (s->type == SS_ST_ACTS_FOR && !ss_claimant_named_by(import, s))
				note_lost_route(import, hub, s->word[1], s->word[2]);
		}
	}
}

void ss_import_choose_leavers(struct ss_import *import)
{
	const struct ss_block *block;

	if (!import->diff)
		return;
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		struct ss_claimant *claimant = import->claimants[i];

		claimant->is_removed = claimant->block && claimant->status == SS_STATUS_TERMINATED &&
				       !claimant->incomplete && !import->incomplete;
	}
	if (import->max_absent)
		choose_absent(import);
	llist_for_each_entry (block, &import->config->blocks, list) {
		ss_for_each_statement (s, block)
			keep_if_named(import, block, s);
	}
	name_stranded_clients(import);
}
