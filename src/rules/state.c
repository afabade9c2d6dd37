/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rules that remember dialogues and subscribers: FS.11 3.3.1.1, 3.4, B.3.1.9 and B.3.3.3. */
#include <stdio.h>

#include "rules/diameter.h"
#include "rules/presence.h"

#define BORDER_KM_PER_HOUR 1000
#define CAPITAL_KM_PER_HOUR 700

static const struct ss_subscriber *record_of(const struct ss_message *m, ss_number imsi, bool is_guest)
{
	const struct ss_subscriber *record = ss_subscriber_find(&m->state->subscribers, imsi, ss_state_now(m->state));

	return record && record->is_guest == is_guest ? record : NULL;
}

static bool tcap_orphan(const struct ss_message *m, struct ss_reason *reason)
{
	enum ss_sccp_kind kind = m->envelope.sccp.kind;

	if (m->dialogue)
		return false;
	if (kind == SS_SCCP_RETURNED)
		return ss_because(reason, "a returned message that belongs to no open dialogue");
	if (kind != SS_SCCP_DATA || !m->tcap.type || ss_tcap_opens(&m->tcap))
		return false;
	return ss_because(reason, "TCAP %s %s", get_value_string(ss_tcap_type_names, m->tcap.type),
			  m->history ? "from another party than the dialogue's" : "that belongs to no open dialogue");
}

/* invoke is NULL for Diameter, here and below. */
static const char *name_of(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return invoke ? ss_invoke_name(m, invoke) : m->diameter->name;
}

static bool is_sending_node(const struct ss_message *m, ss_number node)
{
	if (m->diameter)
		return ss_is_diameter_node(node) && ss_diameter_node_is_host(node, m->diameter->wire.origin_host);
	return node && node == m->calling.number;
}

/* A GT cannot be compared with a host. So even by node, the network is enough if it is on record only in the other
 * protocol. */
static bool is_at_sender(const struct ss_message *m, const struct ss_subscriber *record)
{
	bool in_network = false, is_comparable = false;

	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		ss_number node = record->nodes[i];

		if (is_sending_node(m, node))
			return true;
		if (!node || !ss_same(ss_node_owner(m->policy, node), m->calling.owner))
			continue;
		in_network = true;
		is_comparable |= ss_is_diameter_node(node) == !!m->diameter;
	}
	return is_sending_node(m, record->other_node) ||
	       (in_network && !(is_comparable && m->policy->settings[SS_SET_LOCATION_BY_NODE]));
}

static bool silence_matches(const struct ss_message *m)
{
	return m->hlr_silent && m->policy->settings[SS_SET_HLR_DEFAULT] == SS_HLR_MATCH;
}

static bool is_elsewhere(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_subscriber *record,
			 struct ss_reason *reason)
{
	ss_number node = 0;

	if (!record)
		return (m->policy->settings[SS_SET_LOCATION_REQUIRED] || silence_matches(m)) &&
		       ss_because(reason, "%s about a subscriber with no known registration", name_of(m, invoke));
	if (is_at_sender(m, record))
		return false;
	for (int i = 0; i < SS_NUM_DOMAINS && !node; i++)
		node = record->nodes[i];
	reason->imsi = record->imsi;
	return ss_because(reason, "%s from %s, but the subscriber is registered at %s of %s", name_of(m, invoke),
			  ss_sender_name(m), SS_NODE_STR(node), ss_operator_name(ss_node_owner(m->policy, node)));
}

/* The number is what the recipient sees, so it is checked unless it is known to be the IMSI's own. Any SIM that has
 * the number may send. */
static bool sms_number_is_elsewhere(const struct ss_message *m, const struct ss_invoke *invoke,
				    struct ss_reason *reason)
{
	const struct ss_subscriber *own = invoke->n_subjects ? record_of(m, invoke->subjects[0], false) : NULL;
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	unsigned int n;

	if (!invoke->msisdn || (own && own->msisdn == invoke->msisdn))
		return false;
	if (m->located_at && m->located == invoke->msisdn)
		return is_elsewhere(m, invoke, &(struct ss_subscriber){ .nodes = { m->located_at } }, reason);
	n = ss_subscribers_by_msisdn(&m->state->subscribers, invoke->msisdn, ss_state_now(m->state), records);
	if (!n)
		return !invoke->n_subjects && is_elsewhere(m, invoke, NULL, reason);
	for (unsigned int i = 0; i < n; i++) {
		if (is_at_sender(m, records[i]))
			return false;
	}
	return n < SS_MAX_PER_MSISDN && is_elsewhere(m, invoke, records[0], reason);
}

static bool location(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!ss_needs_presence(invoke))
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (is_elsewhere(m, invoke, record_of(m, invoke->subjects[i], false), reason))
			return true;
	}
	return invoke->sms == SS_SMS_MO && sms_number_is_elsewhere(m, invoke, reason);
}

static bool diameter_location(const struct ss_message *m, struct ss_reason *reason)
{
	return (ss_is_s6a_request(m, SS_PUR) || ss_is_s6a_request(m, SS_NOR)) && m->diameter->category == SS_CAT_3 &&
	       m->user_name && is_elsewhere(m, NULL, record_of(m, m->user_name, false), reason);
}

static const char *duration_str(char *buf, size_t size, unsigned int seconds)
{
	snprintf(buf, size, "%u h %02u min %02u s", seconds / 3600, seconds / 60 % 60, seconds % 60);
	return buf;
}

#define DURATION_STR(seconds) duration_str((char[32]){ 0 }, 32, seconds)

static bool is_out_of_reach(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_country *from,
			    const struct ss_country *to, uint32_t elapsed, struct ss_reason *reason)
{
	const uint32_t *settings = m->policy->settings;
	bool capitals = settings[SS_SET_VELOCITY_CAPITALS];
	uint32_t speed = settings[SS_SET_VELOCITY_SPEED];
	int km = ss_distance_km(&m->policy->geography, from, to, capitals);
	uint32_t needed;

	if (!from || !to || km < 0)
		return false;
	if (!speed)
		speed = capitals ? CAPITAL_KM_PER_HOUR : BORDER_KM_PER_HOUR;
	needed = (km - OSMO_MIN((uint32_t)km, settings[SS_SET_VELOCITY_MARGIN])) * 3600 / speed;
	return elapsed < needed &&
	       ss_because(reason, "%s from %s (%s), %d km from a registration in %s (%s): %s elapsed, %s needed",
			  name_of(m, invoke), to->iso, to->name, km, from->iso, from->name, DURATION_STR(elapsed),
			  DURATION_STR(needed));
}

static bool is_impossible_journey(const struct ss_message *m, const struct ss_invoke *invoke,
				  const struct ss_subscriber *record, struct ss_reason *reason)
{
	const struct ss_country *here = invoke ? ss_country_of(m->policy, ss_serving_node(m, invoke)) :
						 ss_plmn_country(m->policy, m->diameter->wire.visited_plmn);

	if (!here || !m->policy->geography.positions[here - ss_countries].known) {
		if (m->policy->settings[SS_SET_VELOCITY_UNKNOWN_MATCHES] && !is_at_sender(m, record))
			return ss_because(reason, "%s from a country without a position", name_of(m, invoke));
	}
	for (unsigned int i = 0; i < record->trail_len; i++) {
		uint32_t elapsed = ss_elapsed(ss_state_now(m->state), record->trail_time[i]);

		if (i && elapsed > SS_DAY_SECONDS)
			break;
		if (is_out_of_reach(m, invoke, ss_country_by_id(record->trail_country[i]), here, elapsed, reason))
			return true;
	}
	return false;
}

static bool velocity(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	for (unsigned int i = 0; ss_has_flag(invoke, SS_OP_ARRIVAL) && i < invoke->n_subjects; i++) {
		const struct ss_subscriber *record = record_of(m, invoke->subjects[i], false);

		if (!record && silence_matches(m))
			return ss_because(reason, "%s about a subscriber whom the HLR did not locate",
					  name_of(m, invoke));
		if (record && is_impossible_journey(m, invoke, record, reason)) {
			reason->imsi = record->imsi;
			return true;
		}
	}
	return false;
}

static bool diameter_velocity(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_subscriber *record;

	if (!(ss_is_s6a_request(m, SS_ULR) || ss_is_s6a_request(m, SS_AIR)) || !m->diameter->wire.visited_plmn)
		return false;
	record = record_of(m, m->user_name, false);
	return record && is_impossible_journey(m, NULL, record, reason);
}

static bool is_its_hlr(const struct ss_subscriber *guest, ss_number gt)
{
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		if (guest->nodes[i] == gt)
			return true;
	}
	return guest->other_node == gt;
}

/* A GMLC is no HLR, and in a dialogue that we opened, the HLR is whichever one answers. */
static bool guest_hlr(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->class.category != SS_CAT_2 || ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION) || ss_we_opened(m))
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_subscriber *guest = record_of(m, invoke->subjects[i], true);

		/* A guest that only an HSS accepted has no HLR on record. */
		if (!guest || !guest->other_node || is_its_hlr(guest, m->calling.number))
			continue;
		reason->imsi = guest->imsi;
		return ss_because(reason, "%s from %s, but HLR %s accepted the guest", ss_invoke_name(m, invoke),
				  SS_NUMBER_STR(m->calling.number), SS_NUMBER_STR(guest->other_node));
	}
	return false;
}

const struct ss_rule ss_rules_state[] = {
	{ "tcap-orphan", SS_DROP, SS_RULE_ANY_MESSAGE | SS_RULE_GRACE | SS_RULE_SHARED, tcap_orphan, NULL,
	  "An answer that belongs to no open dialogue",
	  "An answer came to something that we never asked. Someone may be using our address towards the network that "
	  "answered." },
	{ "location", SS_DROP, SS_RULE_WHITELIST | SS_RULE_ALSO_DIAMETER | SS_RULE_SHARED | SS_RULE_PRESENCE,
	  diameter_location, location, "A request from where the subscriber is not",
	  "A network acted for a subscriber who is not there, for example to forward their calls or send SMS in their "
	  "name." },
	{ "velocity", SS_DROP, SS_RULE_WHITELIST | SS_RULE_ALSO_DIAMETER | SS_RULE_SHARED | SS_RULE_PRESENCE,
	  diameter_velocity, velocity, "An arrival faster than anyone can travel",
	  "A subscriber appeared in a country that could not have been reached in the time. A false registration "
	  "diverts calls and SMS." },
	{ "guest-hlr", SS_MONITOR, SS_RULE_SHARED, NULL, guest_hlr, "Category 2 from another HLR than the guest's",
	  "An order about a visitor came from the right network, but not from the node that looks after them." },
	{ 0 },
};
