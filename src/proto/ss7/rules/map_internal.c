/* SPDX-License-Identifier: GPL-2.0-or-later */
/* MAP that stays inside one network: FS.11 B.3.1.1, B.3.1.5, B.3.1.6 and B.3.1.8. */
#include "proto/ss7/rules/rules.h"

static bool map_cat1(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	if (invoke->category != SS_CAT_1)
		return false;
	if (ss7_invoke(invoke)->op && ss7_invoke(invoke)->op->mixed && !invoke->moved)
		return ss_because(reason, "%s from SSN %u to SSN %u in this context is internal to a network, from %s",
				  invoke->name, sccp->calling.ssn, sccp->called.ssn, ss_sender_name(m));
	return ss_because(reason, "%s is internal to a network, from %s", invoke->name, ss_sender_name(m));
}

static bool restricted(const struct ss_message *m, const struct ss_invoke *invoke, enum ss_restriction restriction,
		       const char *what, struct ss_reason *reason)
{
	return ss7_invoke(invoke)->restriction == restriction &&
	       ss_because(reason, "%s belongs to %s, from %s", invoke->name, what, ss_sender_name(m));
}

static bool map_groupcall(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return restricted(m, invoke, SS_GROUP_CALL, "group services", reason);
}

static bool map_ccbs(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return restricted(m, invoke, SS_CCBS, "call completion", reason);
}

static bool map_handover(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return restricted(m, invoke, SS_HANDOVER, "handover", reason);
}

const struct ss_rule ss_rules_map_internal[] = {
	{ "map-cat1", 15, SS_DROP, SS_RULE_WHITELIST, NULL, map_cat1, "An operation that is internal to a network",
	  "A request that only our own nodes need to make came from outside. Such requests reveal a subscriber's "
	  "location, identity or keys." },
	{ "map-groupcall", 16, SS_DROP, SS_RULE_WHITELIST, NULL, map_groupcall, "A group call operation",
	  "A group call request came from a network with which we have no such agreement." },
	{ "map-ccbs", 17, SS_DROP, SS_RULE_WHITELIST, NULL, map_ccbs, "A call completion operation",
	  "A call completion request came from a network with which we have no such agreement." },
	{ "map-handover", 18, SS_DROP, SS_RULE_WHITELIST, NULL, map_handover, "A handover operation",
	  "A request to hand a call over came from a network with which we have no such agreement." },
	{ 0 },
};
