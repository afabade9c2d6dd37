/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The status of an agreement, and what it leaves of an operator's claims. */
#include "import/values.h"

/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const char *const spellings[] = {
	/* Test SIMs have to roam, so a partner under test is in service. */
	[SS_STATUS_LIVE] = " live active launched commercial commerciallaunch commerciallylaunched inservice "
			   "operational production open enabled yes y true test testing intest intesting undertest "
			   "trial ontrial ireg iregtest iregtesting ",
	[SS_STATUS_SUSPENDED] = " suspended barred blocked onhold paused inactive notactive disabled no n false "
				"planned pending signed notlaunched negotiation innegotiation ",
	[SS_STATUS_TERMINATED] = " terminated closed ended ceased cancelled canceled expired discontinued "
				 "decommissioned removed remove deleted delete ",
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

const char *ss_read_status(const char *text, enum ss_status *status)
{
	*status = SS_STATUS_UNSAID;
	for (enum ss_status i = SS_STATUS_LIVE; i <= SS_STATUS_TERMINATED; i++) {
		if (ss_cell_is_one_of(text, spellings[i]))
			*status = i;
	}
	return *status || !*text ? NULL : "an unknown status; write live, testing, planned, suspended or terminated";
}

static bool is_kept(const struct ss_claim *claim)
{
	enum ss_status status = claim->subject->status;

	return claim->sources & SS_CONFIGURED || status < SS_STATUS_SUSPENDED ||
	       (status == SS_STATUS_SUSPENDED && claim->kind != SS_CLAIM_HUB);
}

static void apply_status(struct ss_import *import, struct ss_claimant *claimant)
{
	bool is_terminated = claimant->status == SS_STATUS_TERMINATED;

	claimant->has_services = true;
	claimant->services = 0;
	claimant->supplied = (is_terminated ? 0 : claimant->supplied) | 1 << SS_CLAIM_SERVICE | 1 << SS_CLAIM_HUB;
	if (!import->diff && ss_is_configured_with(claimant, SS_ST_SERVICE, NULL))
		ss_import_say(import, claimant->status_place,
			      "note: %s is %s, but stays a partner by its configured services; --diff removes them",
			      claimant->name, is_terminated ? "terminated" : "not in service");
	else if (!is_terminated)
		ss_import_say(import, claimant->status_place, "note: %s is not in service, so it is no partner",
			      claimant->name);
	else if (!import->diff || !claimant->block)
		ss_import_say(import, claimant->status_place, "note: %s is terminated, and is not imported",
			      claimant->name);
}

/* Before the claims are folded. A status holds for all of an operator's rows and files. */
void ss_import_apply_statuses(struct ss_import *import)
{
	uint32_t n = 0;

	for (uint32_t i = 0; i < import->n_claims; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (!is_kept(claim))
			continue;
		if (claim->sources & SS_FROM_FILE && claim->subject->denied & 1 << claim->kind &&
		    (claim->kind == SS_CLAIM_VIA || claim->kind == SS_CLAIM_HUB))
			ss_import_say(import, claim->place,
				      "note: %s holds for all of %s, though another of its rows says there is none",
				      claim->kind == SS_CLAIM_VIA ? claim->text : "this hub", claim->subject->name);
		import->claims[n++] = *claim;
	}
	import->n_claims = n;
	for (uint32_t i = 0; i < import->n_claimants; i++) {
		struct ss_claimant *claimant = import->claimants[i];

		claimant->supplied |= claimant->denied;
		if (claimant->status >= SS_STATUS_SUSPENDED)
			apply_status(import, claimant);
	}
}
