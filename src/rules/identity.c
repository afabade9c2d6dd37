/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Identities that contradict each other or the record. `invoke` is NULL for Diameter. */
#include "rules/diameter.h"

static bool names_doubtful_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	struct ss_serving_walk walk = ss_serving_walk(m, invoke);
	const struct ss_operator *client = NULL;
	struct ss_serving_name name;

	while (ss_serving_next(&walk, &name)) {
		if (!ss_is_senders_name(m, &name)) {
			if (name.is_further && !name.owner)
				return ss_because_of_name(reason, m, invoke, &name);
		} else if (name.owner && !ss_same(name.owner, m->calling.owner)) {
			if (client && !ss_same(client, name.owner))
				return ss_because(reason, "%s names nodes of both %s and %s, from %s",
						  ss_request_name(m, invoke), client->name, name.owner->name,
						  ss_sender_name(m));
			client = name.owner;
		}
	}
	return false;
}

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
	return invoke->sms == SS_SMS_MO ? invoke->msisdn : 0;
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
				  ss_invoke_name(m, invoke), ss_sender_name(m));
	}
	return false;
}

static bool claims_others_number(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_USSD_MSISDN && is_others_number(m, invoke, f->value, reason))
			return true;
	}
	return is_others_number(m, invoke, claimed_msisdn(m, invoke), reason);
}

bool ss_is_our_subscribers_number(const struct ss_message *m, ss_number msisdn)
{
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];

	if (!msisdn || ss_number_is_dummy(msisdn))
		return false;
	msisdn = ss_as_dialled(m->policy, msisdn);
	return ss_is_home_number(m->policy, msisdn) || ss_records_of_msisdn(m, msisdn, false, records);
}

static bool gives_our_number(const struct ss_message *m, const struct ss_invoke *invoke, ss_number msisdn,
			     struct ss_reason *reason)
{
	return ss_is_our_subscribers_number(m, msisdn) &&
	       ss_because(reason, "%s gives a roamer a number of home's, from %s", ss_request_name(m, invoke),
			  ss_sender_name(m));
}

/* The answer to a deferred request goes to the GMLC that it names. */
static bool names_third_gmlc(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number mlc = ss_invoke_field(m, invoke, SS_F_MLC);

	return mlc && mlc != m->calling.number && !ss_is_senders(m, mlc) && !ss_is_home_number(m->policy, mlc) &&
	       ss_because(reason, "%s names GMLC %s of %s, from %s", ss_invoke_name(m, invoke), SS_NUMBER_STR(mlc),
			  ss_operator_name(ss_owner(m->policy, mlc)), ss_sender_name(m));
}

static bool identity_mismatch(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->class.category == SS_CAT_3 || ss_has_flag(invoke, SS_OP_INITIAL_DP))
		return names_doubtful_node(m, invoke, reason) || claims_others_number(m, invoke, reason);
	if (ss_is_map(invoke, SS_MAP_INSERT_DATA) || ss_is_map(invoke, SS_MAP_RESET))
		return gives_our_number(m, invoke, invoke->msisdn, reason);
	return ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION) && names_third_gmlc(m, invoke, reason);
}

static bool diameter_identity_mismatch(const struct ss_message *m, struct ss_reason *reason)
{
	if (!m->diameter || !ss_diameter_is_s6a(&m->diameter->wire))
		return false;
	if (m->diameter->category == SS_CAT_3)
		return names_doubtful_node(m, NULL, reason);
	return gives_our_number(m, NULL, m->diameter->wire.msisdn, reason);
}

static bool diameter_origin_host(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter *d = &m->diameter->wire;
	const struct ss_operator *of_host;

	if (!ss_is_diameter_request(m) || !d->origin_host.len || !d->origin_realm.len ||
	    ss_diameter_host_is_in_realm(d))
		return false;
	/* Another operator's is for `diameter-realm`. */
	of_host = ss_host_owner(m->policy, d->origin_host);
	return (!of_host || ss_speaks_for(m->calling.owner, of_host)) &&
	       ss_because(reason, "Origin-Host '%s' is outside Origin-Realm '%s'", SS_PRINTABLE(d->origin_host),
			  SS_PRINTABLE(d->origin_realm));
}

const struct ss_rule ss_rules_identity[] = {
	{ "identity-mismatch", SS_MONITOR, SS_RULE_ALSO_DIAMETER, diameter_identity_mismatch, identity_mismatch,
	  "Identities that contradict each other or the record",
	  "The message gives a subscriber a number that is somebody else's, or names a node that no partner has "
	  "declared. "
	  "It is a gap in a partner's data, or an attempt to act in another's name." },
	{ "diameter-origin-host", SS_MONITOR, SS_RULE_DIAMETER, diameter_origin_host, NULL,
	  "Origin-Host lies outside Origin-Realm",
	  "The sending node has a name that is not under its network's. Some partners use internal names, and so do "
	  "tools "
	  "that forge requests." },
	{ 0 },
};
