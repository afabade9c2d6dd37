/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FS.11 B.3.2.1. */
#include "proto/ss7/rules/rules.h"

static bool cap_inbound(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (ss7(m)->context.application != SS_APP_CAP)
		return false;
	if (!ss_has_flag(invoke, SS_OP_INITIAL_DP))
		return ss7_invoke(invoke)->opens && !invoke->moved && !ss_has_flag(invoke, SS_OP_RESUMES_GPRS) &&
		       ss_because(reason, "a CAP dialogue opened by %s", invoke->name);
	if (!ss_invoke_field(m, invoke, SS_F_IMSI))
		return ss_because(reason, "%s has no IMSI", invoke->name);
	return ss_check_subjects_are_home(m, invoke, reason) || ss_check_nodes_are_senders(m, invoke, reason);
}

static bool cap_outbound(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss_subscriber *guest;
	struct ss_party subscriber;
	struct ss_lists lists;
	ss_number msisdn;

	if (!ss_has_flag(invoke, SS_OP_INITIAL_DP) || !invoke->n_subjects)
		return false;
	ss_lists_of(m->policy, &m->called, ss_state_now(m->state), &lists);
	if (lists.whitelisted || ss_bit(lists.operations, invoke->id))
		return false;
	subscriber = ss_party_of_number(m->policy, invoke->subjects[0], SS_PLAN_E212);
	if (!ss_speaks_for(m->called.owner, subscriber.owner))
		return ss_because(reason, "%s about a subscriber of %s, to %s", invoke->name,
				  ss_operator_name(subscriber.owner), ss_operator_name(m->called.owner));
	/* A number in national form shows no country. */
	msisdn = ss_served_msisdn(m, invoke);
	if (!msisdn || ss_number_is_local(msisdn) || ss_in_country_of(m->policy, msisdn, &subscriber))
		return false;
	guest = ss_record_of(m, subscriber.number, true);
	if (guest && guest->msisdn == msisdn)
		return false;
	reason->flags = SS_RULE_SHARED;
	return ss_because(reason, "%s serves a number of another country than %s", invoke->name,
			  subscriber.owner->name);
}

const struct ss_rule ss_rules_cap[] = {
	{ "cap-inbound", 27, SS_DROP, SS_RULE_WHITELIST, NULL, cap_inbound,
	  "CAP that is not from where a home subscriber is served",
	  "A request for call control was not about our subscriber, or not from where the subscriber is served." },
	{ "cap-outbound", 28, SS_DROP, SS_RULE_OUTBOUND, NULL, cap_outbound,
	  "We ask a gsmSCF of another network than the subscriber's",
	  "Our network asked a third party to control a visitor's call, which suggests that the visitor's profile was "
	  "tampered with." },
	{ 0 },
};
