/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Blacklists a sender for a time, where a rule is set to. */
#include <string.h>

#include "proto/ss7/rules/behaviour.h"
#include "proto/ss7/ss7.h"

/* Anyone can forge a GT, so never our own, nor one that the operator has vouched for, nor one that came the wrong way.
 * Nor an HLR's answer, which may bear a subscriber's number. */
static bool may_be_banned(const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	return m->calling.plan == SS_PLAN_E164 && ss_number_is_decimal(m->calling.number) &&
	       !ss_is_home(m->calling.owner) && !m->lists.whitelisted && !m->lists.has_operations &&
	       sccp->kind != SS_SCCP_RETURNED && !m->guessing && !m->from_dialled && !ss_is_astray(m) &&
	       !(ss7(m)->tcap.dtid && sccp->calling.ssn == SS_SSN_HLR) &&
	       !ss_strictest(verdict, SS_RULE_SHOWS_FORGERY, true);
}

static bool is_doubtful(const struct ss_message *m, unsigned int flags)
{
	return flags & SS_RULE_DISPUTED || (flags & SS_RULE_GRACE && ss_in_startup_grace(m));
}

void ss_ban_sender(struct ss_state *state, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	uint32_t now = ss_state_now(state);

	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		uint32_t seconds = ss_rule_blacklist_seconds(m, verdict->findings[i].rule);
		const char *id = ss_rule_id(m->policy, verdict->findings[i].rule);

		/* A GT does not answer for what the rest of its network has done. */
		if (seconds && !is_doubtful(m, verdict->findings[i].flags) && may_be_banned(verdict) &&
		    !ss_ban_find(&state->bans, m->calling.number, now) && (strcmp(id, "scan") != 0 || ss_gt_scans(m)))
			ss_ban_impose(&state->bans, m->calling.number, id, now + seconds);
	}
}
