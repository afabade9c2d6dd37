/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Category 3, which only the network that our subscriber visits may send (FS.11 B.3.1.3, B.3.1.4.3). */
#include "rules/outbound.h"

#define REQUEST_AUTHENTICATION_SET 1
#define REQUEST_SUBSCRIBER_DATA 2

static bool map_cat3a(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const char *name = ss_invoke_name(m, invoke);

	if (invoke->class.category != SS_CAT_3)
		return false;
	if (ss_check_subjects_are_home(m, invoke, reason))
		return true;
	if (m->envelope.sccp.called.format && !ss_in_home_country(m->policy, &m->called))
		return ss_because(reason, "%s towards a GT of another country", name);
	if (invoke->sms == SS_SMS_MO)
		return (invoke->centre || !m->history_unknown) && !ss_is_home(ss_owner(m->policy, invoke->centre)) &&
		       ss_because(reason, "%s to service centre %s, which is not home's", name,
				  SS_NUMBER_STR(invoke->centre));
	if (invoke->n_subjects || m->history_unknown)
		return false;
	/* An operation that was moved here may know its subscriber by number alone. */
	if (ss_has_flag(invoke, SS_OP_BY_MSISDN) && invoke->msisdn)
		return !ss_is_home_countrys(m->policy, invoke->msisdn) &&
		       ss_because(reason, "%s about a number of another country", name);
	return ss_because(reason, "%s names no subscriber", name);
}

static bool map_cat3b(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const ss_number references[] = { m->tcap.origination_reference,
					 m->history && !ss_we_opened(m) ? m->history->origination : 0 };

	if (invoke->class.category != SS_CAT_3)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(references); i++) {
		if (references[i] && !ss_is_senders(m, references[i]))
			return ss_because(reason, "%s has origination reference %s of %s, from %s",
					  ss_invoke_name(m, invoke), SS_NUMBER_STR(references[i]),
					  ss_operator_name(ss_owner(m->policy, references[i])), ss_sender_name(m));
	}
	return ss_check_nodes_are_senders(m, invoke, reason);
}

static bool map_send_parameters(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	uint8_t ssn = m->envelope.sccp.called.ssn;

	if (!ss_is_map(invoke, SS_MAP_SEND_PARAMETERS) || (ssn && ssn != SS_SSN_HLR))
		return false;
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_REQUEST && f->value != REQUEST_AUTHENTICATION_SET &&
		    f->value != REQUEST_SUBSCRIBER_DATA)
			return ss_because(reason, "sendParameters asks the HLR for value %d", (int)f->value);
	}
	return false;
}

const struct ss_rule ss_rules_map_visited[] = {
	{ "map-cat3a", SS_DROP, 0, NULL, map_cat3a, "Category 3 that is not about a home subscriber",
	  "A request that only a network visited by our subscriber may make was about somebody else." },
	{ "map-cat3b", SS_DROP, 0, NULL, map_cat3b, "Category 3 that names another network's node",
	  "The sender claims that our subscriber is in a network that is not its own. Calls and SMS would be sent "
	  "there." },
	{ "map-send-parameters", SS_DROP, SS_RULE_WHITELIST, NULL, map_send_parameters,
	  "sendParameters asks for the IMSI or the key",
	  "An old form of request was used to ask for a subscriber's identity or secret key." },
	{ "map-outbound", SS_MONITOR, SS_RULE_OUTBOUND, ss_outbound_message, ss_outbound_invoke,
	  "We send in another's name, or about another's subscriber",
	  "Our own network sent in another's name, or about another's subscriber. One of our nodes or customers may be "
	  "misused." },
	{ 0 },
};
