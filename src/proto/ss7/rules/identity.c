/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Identities that contradict each other or the record. */
#include "proto/ss7/rules/rules.h"

/* A visited network may write the number in the national form of either country. */
static bool is_same_number(const struct ss_policy *policy, ss_number claimed, ss_number on_record)
{
	ss_number digits = ss_number_drop_first(claimed);

	if (claimed == on_record || ss_home_msisdn(policy, claimed) == on_record)
		return true;
	return ss_number_is_local(claimed) && ss_number_same_tail(digits, on_record, ss_number_len(digits));
}

static ss_number claimed_msisdn(const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (ss_has_flag(invoke, SS_OP_INITIAL_DP))
		return ss_served_msisdn(m, invoke);
	return ss7_invoke(invoke)->sms == SS_SMS_MO ? invoke->msisdn : 0;
}

static bool is_others_number(const struct ss_message *m, const struct ss_invoke *invoke, ss_number claimed,
			     struct ss_reason *reason)
{
	for (unsigned int i = 0; claimed && !ss_number_is_dummy(claimed) && i < invoke->n_subjects; i++) {
		const struct ss_subscriber *record = ss_record_of(m, invoke->subjects[i], false);

		if (!record || !record->msisdn || is_same_number(m->policy, claimed, record->msisdn))
			continue;
		reason->imsi = record->imsi;
		return ss_because(reason, "%s has another MSISDN than the one on record for its IMSI, from %s",
				  invoke->name, ss_sender_name(m));
	}
	return false;
}

static bool claims_others_number(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_USSD_MSISDN && is_others_number(m, invoke, f->value, reason))
			return true;
	}
	return is_others_number(m, invoke, claimed_msisdn(m, invoke), reason);
}

/* The answer to a deferred request goes to the GMLC that it names. */
static bool names_third_gmlc(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number mlc = ss_invoke_field(m, invoke, SS_F_MLC);

	return mlc && mlc != m->calling.number && !ss_is_senders(m, mlc) && !ss_is_home_number(m->policy, mlc) &&
	       ss_because(reason, "%s names GMLC %s of %s, from %s", invoke->name, SS_NUMBER_STR(mlc),
			  ss_operator_name(ss_owner(m->policy, mlc)), ss_sender_name(m));
}

static bool identity_mismatch(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->category == SS_CAT_3 || ss_has_flag(invoke, SS_OP_INITIAL_DP))
		return ss_names_doubtful_node(m, invoke, reason) || claims_others_number(m, invoke, reason);
	if (ss_is_map(invoke, SS_MAP_INSERT_DATA) || ss_is_map(invoke, SS_MAP_RESET))
		return ss_gives_our_number(m, invoke->name, invoke->msisdn, reason);
	return ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION) && names_third_gmlc(m, invoke, reason);
}

const struct ss_rule ss_rules_identity[] = {
	{ "identity-mismatch", .invoke = identity_mismatch },
	{ 0 },
};
