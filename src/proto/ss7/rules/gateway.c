/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gateway screening below SCCP: FS.11 3.1. */
#include <stdio.h>

#include "proto/ss7/rules/rules.h"

#define MAX_NAMED 3 /* point codes in a reason */

static bool xua_message(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_envelope *e = &ss7(m)->envelope;

	if (m->input->flags & OSMO_SIGSCREEN_F_NOT_ACTIVE)
		return ss_because(reason, "data from an ASP that is not active");
	if (e->irregular)
		return ss_because(reason, "%s", e->irregular);
	return e->xua.msg_class == SS_XUA_KEY_MANAGEMENT && !m->fault &&
	       (e->xua.type == SS_XUA_REG_REQ || e->xua.type == SS_XUA_DEREG_REQ) &&
	       !m->link->settings[SS_SET_ALLOW_KEY_REGISTRATION] &&
	       ss_because(reason, "%s: interconnect %s may not change routing keys", e->name, m->link->name);
}

static bool mtp_dpc(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_label *label = &ss7(m)->envelope.label;

	if (ss7(m)->final_dpc_is_closed)
		return ss_because(reason, "the called GT leads to DPC %s, which is not open to interconnect %s",
				  SS_POINT_CODE_STR(m->policy->pc_format, ss7(m)->final_dpc), m->link->name);
	return label->has_dpc && m->policy->home.n_point_codes && !ss_may_reach(m->policy, m->link, label->dpc) &&
	       ss_because(reason, "DPC %s is not open to interconnect %s",
			  SS_POINT_CODE_STR(m->policy->pc_format, label->dpc), m->link->name);
}

static bool mtp_service(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_agreement *agreement = ss7_agreement(m->link);
	const struct ss_envelope *e = &ss7(m)->envelope;

	if (!e->label.has_dpc && !e->sccp.kind)
		return false;
	if (!((agreement->allowed_services & ~agreement->denied_services) >> e->label.si & 1))
		return ss_because(reason, "service indicator %u%s is not allowed on interconnect %s", e->label.si,
				  e->label.si == SS_SI_ISUP ? " (ISUP)" : "", m->link->name);
	return agreement->denied_sccp_types >> e->sccp.type & 1 &&
	       ss_because(reason, "SCCP message type %u is not allowed on interconnect %s", e->sccp.type,
			  m->link->name);
}

static bool network_management(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_management *management = &ss7(m)->envelope.management;
	unsigned int n = 0, n_refused = 0;
	char refused[128], share[64] = "";
	struct osmo_strbuf sb = { .buf = refused, .len = sizeof(refused) };
	struct ss_affected affected;

	if (!management->type)
		return false;
	if (management->type == SS_MG_RESERVED)
		return ss_because(reason, "MTP3 management of a reserved type");
	for (; ss_management_affected(management, n, &affected); n++) {
		if (ss_may_manage(m->policy, m->link, management, affected) || ++n_refused > MAX_NAMED)
			continue;
		OSMO_STRBUF_PRINTF(sb, "%s%s", n_refused > 1 ? ", " : "",
				   SS_POINT_CODE_STR(m->policy->pc_format, affected.pc));
		if (affected.wild)
			OSMO_STRBUF_PRINTF(sb, " with a mask of %u bits", affected.wild);
	}
	if (!n_refused)
		return false;
	if (n > 1)
		snprintf(share, sizeof(share), " (%u of the %u in its list)", n_refused, n);
	return ss_because(reason, "%s about %s is not allowed from interconnect %s%s", ss7(m)->envelope.name, refused,
			  m->link->name, share);
}

const struct ss_rule ss_rules_gateway[] = {
	{ "xua-message", 38, SS_DROP, SS_RULE_ANY_MESSAGE | SS_RULE_NAMES_REFUSAL, xua_message, NULL,
	  "M3UA, SUA or M2PA that is reserved, out of turn, or registers a key",
	  "The link's own protocol was misused: a message that the standard does not have, traffic on a link that is "
	  "not in service, or a request to have traffic routed to the sender." },
	{ "mtp-dpc", 39, SS_DROP, SS_RULE_ANY_MESSAGE, mtp_dpc, NULL, "DPC is not open to the interconnect",
	  "The message is addressed to a signalling point that this interconnect has no agreement to reach." },
	{ "mtp-service", 40, SS_DROP, SS_RULE_ANY_MESSAGE, mtp_service, NULL,
	  "A user part or SCCP message type that is not agreed",
	  "The interconnect carries a kind of traffic, such as call control, that its agreement does not cover." },
	{ "network-management", 41, SS_DROP, SS_RULE_ANY_MESSAGE, network_management, NULL,
	  "Management about others' point codes, or of a type that is not agreed",
	  "The sender reports on signalling points that are not its own, or in a way that is not agreed. A false "
	  "report can cut a node off, or draw its traffic elsewhere." },
	{ 0 },
};
