/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Category 3, which only the network that our subscriber visits may send (FS.11 B.3.1.3, B.3.1.4.3). */
#include "proto/ss7/rules/rules.h"

#define REQUEST_AUTHENTICATION_SET 1
#define REQUEST_SUBSCRIBER_DATA 2

bool ss_check_subjects_are_home(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_operator *owner = ss_imsi_owner(m->policy, invoke->subjects[i]);

		if (ss_is_home(owner))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a subscriber of %s, not of home", invoke->name,
				  ss_operator_name(owner));
	}
	return false;
}

static bool map_cat3a(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss7_invoke *own = ss7_invoke(invoke);
	const char *name = invoke->name;

	if (invoke->category != SS_CAT_3)
		return false;
	if (ss_check_subjects_are_home(m, invoke, reason))
		return true;
	if (ss7(m)->envelope.sccp.called.format && !ss_in_home_country(m->policy, &m->called))
		return ss_because(reason, "%s towards a GT of another country", name);
	if (own->sms == SS_SMS_MO)
		return (own->centre || !ss7(m)->history_unknown) && !ss_is_home(ss_owner(m->policy, own->centre)) &&
		       ss_because(reason, "%s to service centre %s, which is not home's", name,
				  SS_NUMBER_STR(own->centre));
	if (invoke->n_subjects || ss7(m)->history_unknown)
		return false;
	/* An operation that was moved here may know its subscriber by number alone. */
	if (ss_has_flag(invoke, SS_OP_BY_MSISDN) && invoke->msisdn)
		return !ss_is_home_countrys(m->policy, invoke->msisdn) &&
		       ss_because(reason, "%s about a number of another country", name);
	return ss_because(reason, "%s names no subscriber", name);
}

static bool map_cat3b(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const ss_number references[] = { ss7(m)->tcap.origination_reference,
					 ss7(m)->history && !ss_we_opened(m) ? ss7(m)->history->origination : 0 };

	if (invoke->category != SS_CAT_3)
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(references); i++) {
		if (references[i] && !ss_is_senders(m, references[i]))
			return ss_because(reason, "%s has origination reference %s of %s, from %s", invoke->name,
					  SS_NUMBER_STR(references[i]),
					  ss_operator_name(ss_owner(m->policy, references[i])), ss_sender_name(m));
	}
	return ss_check_nodes_are_senders(m, invoke, reason);
}

static bool map_send_parameters(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	uint8_t ssn = ss7(m)->final_ssn;

	if (!ss_is_map(invoke, SS_MAP_SEND_PARAMETERS) || (ssn && ssn != SS_SSN_HLR))
		return false;
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_REQUEST && f->value != REQUEST_AUTHENTICATION_SET &&
		    f->value != REQUEST_SUBSCRIBER_DATA)
			return ss_because(reason, "sendParameters asks the HLR for value %d", (int)f->value);
	}
	return false;
}

const struct ss_rule ss_rules_map_visited[] = {
	{ "map-cat3a", 23, SS_DROP, 0, NULL, map_cat3a, "Category 3 that is not about a home subscriber",
	  "A request that only a network visited by our subscriber may make was about somebody else." },
	{ "map-cat3b", 24, SS_DROP, 0, NULL, map_cat3b, "Category 3 that names another network's node",
	  "The sender claims that our subscriber is in a network that is not its own. Calls and SMS would be sent "
	  "there." },
	{ "map-send-parameters", 25, SS_DROP, SS_RULE_WHITELIST, NULL, map_send_parameters,
	  "sendParameters asks for the IMSI or the key",
	  "An old form of request was used to ask for a subscriber's identity or secret key." },
	{ 0 },
};
