/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FS.11 3.6 and 3.7. */
#include "proto/ss7/rules/rules.h"

/* Number portability may put a routing prefix before the number dialled. */
#define SAME_NUMBER_TAIL 6

/* An IMSI that nobody owns may be one that our SMS router made up. */
static bool is_inbound_roamer(const struct ss_message *m, ss_number imsi)
{
	const struct ss_operator *owner = ss_imsi_owner(m->policy, imsi);

	return owner ? !owner->is_home : !!ss_record_of(m, imsi, true);
}

/* With an LMSI, the IMSI goes into MAP-OPEN. */
static bool names_its_recipient(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return ss7_invoke(invoke)->recipient || ss_message_reference(m) ||
	       (ss7(m)->history && ss7(m)->history->reference);
}

/* An IMSI in MAP-OPEN will not do: the LMSI beside it may be a home subscriber's. */
static bool is_for_inbound_roamer(const struct ss_message *m, const struct ss_invoke *invoke)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!is_inbound_roamer(m, invoke->subjects[i]))
			return false;
	}
	return ss7_invoke(invoke)->recipient && is_inbound_roamer(m, ss7_invoke(invoke)->recipient);
}

/* By `sms non-partner-centres`: that invoke, or with NULL the whole message. */
bool ss_is_admitted_sms(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_number reference = ss_message_reference(m);

	if (!m->policy->settings[SS_SET_SMS_ANY_CENTRE] || ss7(m)->context.application != SS_APP_MAP ||
	    ss7(m)->tcap_unread)
		return false;
	if (invoke)
		return is_for_inbound_roamer(m, invoke);
	ss_for_each_invoke (each, m) {
		if (!is_for_inbound_roamer(m, each))
			return false;
	}
	if (m->n_invokes || ss7(m)->dialogue)
		return m->n_invokes || ss7(m)->dialogue->sms == SS_SMS_MT || ss7(m)->context.family == SS_MAP_MT_RELAY;
	/* The handshake does not say yet whom the SMS is for. */
	return ss7(m)->tcap.type == SS_TCAP_BEGIN && ss7(m)->context.family == SS_MAP_MT_RELAY &&
	       (!reference || is_inbound_roamer(m, reference));
}

/* The roamer's own network may pass on what any centre sent. */
static bool is_for_senders_subscriber(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_number recipient = ss7_invoke(invoke)->recipient;

	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_is_senders_imsi(m, invoke->subjects[i]))
			return false;
	}
	return recipient && ss_is_senders_imsi(m, recipient) && !ss_is_home(m->calling.owner);
}

/* We have no list of the numbers of a network that is no partner, so there the country has to do. */
static bool is_senders_centre(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_number centre = ss7_invoke(invoke)->centre;

	if (centre == m->calling.number || ss_is_senders(m, centre))
		return true;
	return !ss_is_partner(m->calling.owner) && !ss_owner(m->policy, centre) && ss_is_admitted_sms(m, invoke) &&
	       ss_in_country_of(m->policy, centre, &m->calling);
}

static bool sms_centre(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number centre = ss7_invoke(invoke)->centre;

	if (ss7_invoke(invoke)->sms != SS_SMS_MT && !ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM) &&
	    !ss_is_map(invoke, SS_MAP_DELIVERY_STATUS))
		return false;
	if ((centre && is_senders_centre(m, invoke)) || is_for_senders_subscriber(m, invoke))
		return false;
	if (!centre)
		return !ss7(m)->history_unknown && ss_because(reason, "%s names no service centre", invoke->name);
	return ss_because(reason, "%s names service centre %s of %s, from %s", invoke->name, SS_NUMBER_STR(centre),
			  ss_operator_name(ss_owner(m->policy, centre)), ss_sender_name(m));
}

/* Our subscriber's own SMS to a roamer comes back from that roamer's router. */
static bool sms_origin(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number number = ss_as_dialled(m->policy, ss7_invoke(invoke)->originator);

	return number && ss_is_home_number(m->policy, number) && !is_for_senders_subscriber(m, invoke) &&
	       ss_because(reason, "SMS in the name of home number %s, from %s", SS_NUMBER_STR(number),
			  ss_sender_name(m));
}

static bool has_router(const struct ss_policy *policy, const struct ss_operator *op)
{
	for (unsigned int i = 0; i < ss7_policy(policy)->n_routed; i++) {
		if (ss7_policy(policy)->routed[i] == op)
			return true;
	}
	return ss7_policy(policy)->routes_all_sms;
}

/* Translation goes by prefix, so digits after a node's GT do not keep a message from it. */
static const struct ss_operator *home_node_reached(const struct ss_policy *policy, ss_number called, ss_number msisdn)
{
	for (unsigned int len = ss_number_len(called); ss7_policy(policy)->nodes.n_entries && len; len--) {
		ss_number gt = ss_number_prefix(called, len);
		const struct ss_index_entry *line = ss_index_best(&ss7_policy(policy)->nodes, gt);

		/* A `node prefix` may cover subscribers' numbers too. */
		if (line && (line->length || called != msisdn) && ss_is_home_number(policy, gt))
			return ss_owner(policy, gt);
	}
	return NULL;
}

static bool query_avoids_router(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_party dialled,
				bool on_ssn, struct ss_reason *reason)
{
	const struct ss_operator *node =
		dialled.plan == SS_PLAN_E164 ? home_node_reached(m->policy, dialled.number, invoke->msisdn) : NULL;
	const struct ss_operator *asked = ss_owner(m->policy, invoke->msisdn);

	/* Of a number that was ported in, only the node addressed shows whose it is. */
	if (!has_router(m->policy, ss_is_home(asked) ? asked : node ? node : dialled.owner))
		return false;
	if (on_ssn)
		return ss_because(reason, "sendRoutingInfoForSM is routed on SSN, past the SMS router");
	if (dialled.plan != SS_PLAN_E164)
		return ss_because(reason,
				  "sendRoutingInfoForSM is not addressed by E.164, and so goes past the SMS router");
	return (node || (ss_is_home(dialled.owner) && dialled.number != invoke->msisdn &&
			 !ss_number_same_tail(dialled.number, invoke->msisdn, SAME_NUMBER_TAIL))) &&
	       ss_because(reason, "sendRoutingInfoForSM is addressed to node %s, not to the number or the SMS router",
			  SS_NUMBER_STR(dialled.number));
}

/* After a handshake the peer rightly addresses whichever node answered, so the opening address counts. */
static bool sms_home_routing(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const struct ss_dialogue *history = ss7(m)->history;
	bool is_query = ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM);
	bool on_ssn = history ? history->dialled_on_ssn : ss7(m)->envelope.sccp.called.route_on_ssn;
	struct ss_party dialled = m->called;

	if (!ss7_policy(m->policy)->sms_routers.n_entries || ss7(m)->history_unknown ||
	    (!is_query && ss7_invoke(invoke)->sms != SS_SMS_MT))
		return false;
	if (!is_query && !names_its_recipient(m, invoke))
		return ss_because(reason, "SMS that has no IMSI for its recipient, who may be a home subscriber");
	if (history)
		dialled = ss_party_of_number(m->policy, history->dialled, history->dialled_plan);
	if (!on_ssn && dialled.plan == SS_PLAN_E164 &&
	    ss_index_best(&ss7_policy(m->policy)->sms_routers, dialled.number))
		return false;
	if (is_query)
		return query_avoids_router(m, invoke, dialled, on_ssn, reason);
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_operator *owner = ss_imsi_owner(m->policy, invoke->subjects[i]);

		if (ss_is_home(owner) && has_router(m->policy, owner))
			return ss_because(reason, "SMS for a home subscriber is not addressed to the SMS router");
	}
	return false;
}

static bool was_queried_by(const struct ss_message *m, const struct ss_party *sender, ss_number msisdn)
{
	return ss_sms_was_queried(&ss7_state(m->state)->sms, ss_party_network(sender), msisdn, ss_state_now(m->state));
}

/* A centre may ask directly, and report through its hub. */
static bool was_queried(const struct ss_message *m, const struct ss_invoke *invoke)
{
	struct ss_party centre;

	if (was_queried_by(m, &m->calling, invoke->msisdn))
		return true;
	centre = ss_party_of_number(m->policy, ss7_invoke(invoke)->centre, SS_PLAN_E164);
	return ss_is_senders(m, ss7_invoke(invoke)->centre) && was_queried_by(m, &centre, invoke->msisdn);
}

static bool sms_sequence(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!ss_is_map(invoke, SS_MAP_DELIVERY_STATUS) || was_queried(m, invoke))
		return false;
	for (const struct ss_invoke *earlier = m->invokes; earlier != invoke; earlier = earlier->next) {
		if (ss_is_map(earlier, SS_MAP_ROUTING_INFO_FOR_SM) && earlier->msisdn == invoke->msisdn)
			return false;
	}
	return ss_because(reason, "reportSM-DeliveryStatus with no sendRoutingInfoForSM from %s in the last %u s",
			  ss_sender_name(m), ss7_state(m->state)->sms.query_lifetime);
}

static bool sms_harvest(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const uint32_t *settings = m->policy->settings;
	struct ss_sms_volume volume;

	if (!ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM))
		return false;
	volume = ss_sms_volume(&ss7_state(m->state)->sms, ss_party_network(&m->calling), ss_state_now(m->state));
	volume.queries++;
	return volume.queries >= settings[SS_SET_HARVEST_QUERIES] &&
	       volume.queries > (uint64_t)settings[SS_SET_HARVEST_RATIO] * volume.deliveries &&
	       ss_because(reason, "%u sendRoutingInfoForSM and %u SMS from %s within %u s", volume.queries,
			  volume.deliveries, ss_sender_name(m), ss7_state(m->state)->sms.window);
}

const struct ss_rule ss_rules_sms[] = {
	{ "sms-centre", 29, SS_DROP, 0, NULL, sms_centre, "The service centre is not the sender's",
	  "An SMS names a service centre that is not the sender's. Spam and fraud are hidden, and billed to others, "
	  "this way." },
	{ "sms-origin", 30, SS_MONITOR, 0, NULL, sms_origin, "An SMS from outside shows a home number",
	  "An SMS from outside shows one of our numbers as its sender." },
	{ "sms-home-routing", 31, SS_DROP, 0, NULL, sms_home_routing, "An SMS or its query goes past the SMS router",
	  "An SMS, or the query before it, tried to go round our SMS router, which hides where subscribers are." },
	{ "sms-sequence", 32, SS_MONITOR, SS_RULE_GRACE, NULL, sms_sequence,
	  "A delivery report with no query before it",
	  "A failed delivery was reported for an SMS that was never attempted. This can hold up a subscriber's "
	  "messages." },
	{ "sms-harvest", 33, SS_MONITOR, 0, NULL, sms_harvest, "Far more SMS queries than SMS",
	  "A sender asks where to deliver SMS far more often than it delivers any. It may be collecting subscriber "
	  "identities." },
	{ 0 },
};
