/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule `location`: FS.11 3.4.1 and B.3.1.3. */
#include "core/presence.h"

static bool is_elsewhere(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_subscriber *record,
			 struct ss_reason *reason)
{
	bool is_purge = invoke->traits & SS_PURGES;
	const char *name = invoke->name;
	struct ss_site site;

	if (!record)
		return (m->policy->settings[SS_SET_LOCATION_REQUIRED] || ss_hlr_silence_matches(m)) &&
		       ss_because(reason, "%s about a subscriber with no known registration", name);
	site = ss_site_of(m, invoke);
	/* A node that missed its cancel purges days later, and the HLR knows to ignore it. */
	if (ss_is_at(m, &site, record) || (is_purge && ss_was_at(m, &site, record)))
		return false;
	reason->imsi = record->imsi;
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		ss_number node = record->nodes[i];

		if (ss_place_holds(&m->state->subscribers, record, i, ss_state_now(m->state)))
			return ss_because(reason, "%s from %s, but the subscriber is registered at %s of %s", name,
					  site.client ? site.client->name : ss_sender_name(m), SS_NODE_STR(node),
					  ss_operator_name(ss_node_owner(m->policy, node)));
	}
	return ss_because(reason, "%s from %s, but the subscriber's last registration was cancelled or has run out",
			  name, ss_sender_name(m));
}

/* The number is what the recipient sees, so it is checked unless it is known to be the IMSI's own. Any SIM that has
 * the number may send. */
static bool sms_number_is_elsewhere(const struct ss_message *m, const struct ss_invoke *invoke,
				    struct ss_reason *reason)
{
	const struct ss_subscriber *own = invoke->n_subjects ? ss_record_of(m, invoke->subjects[0], false) : NULL;
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	struct ss_site site;
	unsigned int n;

	if (!invoke->msisdn || (own && own->msisdn == invoke->msisdn))
		return false;
	if (m->located_at && m->located == invoke->msisdn)
		return is_elsewhere(
			m, invoke,
			&(struct ss_subscriber){ .nodes = { m->located_at }, .seen = { ss_state_now(m->state) } },
			reason);
	n = ss_number_is_dummy(invoke->msisdn) ? 0 : ss_records_of_msisdn(m, invoke->msisdn, false, records);
	if (!n)
		return !invoke->n_subjects && is_elsewhere(m, invoke, NULL, reason);
	site = ss_site_of(m, invoke);
	for (unsigned int i = 0; i < n; i++) {
		if (ss_subscriber_has_places(records[i]) ? ss_is_at(m, &site, records[i]) :
							   !is_elsewhere(m, invoke, NULL, reason))
			return false;
	}
	return n < SS_MAX_PER_MSISDN &&
	       is_elsewhere(m, invoke, ss_subscriber_has_places(records[0]) ? records[0] : NULL, reason);
}

bool ss_location(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!(invoke->traits & SS_NEEDS_PRESENCE))
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (is_elsewhere(m, invoke, ss_placed_record_of(m, invoke->subjects[i]), reason))
			return true;
	}
	return invoke->traits & SS_SENDS_AS_NUMBER && sms_number_is_elsewhere(m, invoke, reason);
}
