/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rules that mean the same in every protocol. */
#include "core/presence.h"
#include "core/rate.h"

bool ss_is_malformed(const struct ss_message *m, struct ss_reason *reason)
{
	return m->fault && ss_because(reason, "%s", m->fault);
}

/* `whitelisted` holds only for an entry that is more specific than the blacklist's. */
static bool is_blacklisted(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return m->lists.blacklisted && !invoke->whitelisted &&
	       ss_because(reason, "%s is blacklisted", ss_sender_name(m));
}

bool ss_serves_from_doubtful_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return invoke->category == SS_CAT_3 && ss_names_doubtful_node(m, invoke, reason);
}

const struct ss_rule ss_rules_core[] = {
	{ "malformed", 0, SS_DROP, SS_RULE_ANY_MESSAGE, ss_is_malformed, NULL,
	  "A layer does not decode, or is past a limit",
	  "The message does not follow the standards. Faulty equipment sends such messages, and so do attackers who "
	  "hope that the firewall and the receiver will read one differently." },
	{ "gt-blacklist", 7, SS_DROP, SS_RULE_ANY_MESSAGE | SS_RULE_BY_SENDER, NULL, is_blacklisted,
	  "The calling GT is blacklisted", "The sender is on our blacklist." },
	{ "location", 35, SS_DROP, SS_RULE_WHITELIST | SS_RULE_SHARED | SS_RULE_PRESENCE, NULL, ss_location,
	  "A request from where the subscriber is not",
	  "A network acted for a subscriber who is not there, for example to forward their calls or send SMS in their "
	  "name." },
	{ "velocity", 36, SS_DROP, SS_RULE_WHITELIST | SS_RULE_SHARED | SS_RULE_PRESENCE, NULL, ss_velocity,
	  "An arrival faster than anyone can travel",
	  "A subscriber appeared in a country that could not have been reached in the time. A false registration "
	  "diverts calls and SMS." },
	{ "rate", 44, SS_DROP, SS_RULE_ANY_MESSAGE, ss_rate, NULL, "Above a configured rate",
	  "The sender sent faster than we allow. A flood can overload our nodes, or harvest data in bulk." },
	{ "identity-mismatch", 1000, SS_MONITOR, 0, NULL, ss_serves_from_doubtful_node,
	  "Identities that contradict each other or the record",
	  "The message gives a subscriber a number that is somebody else's, or names a node that no partner has "
	  "declared. It is a gap in a partner's data, or an attempt to act in another's name." },
	{ 0 },
};
