/* SPDX-License-Identifier: GPL-2.0-or-later */
/* FS.11 3.6 and 3.7. */
#include "rules/rule.h"

/* Number portability may put a routing prefix before the number dialled. */
#define SAME_NUMBER_TAIL 1000000

static bool sender_owns_subject(const struct ss_message *m, const struct ss_invoke *invoke)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_same(ss_imsi_owner(m->policy, invoke->subjects[i]), m->calling.owner))
			return false;
	}
	return invoke->n_subjects;
}

static bool sms_centre(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->sms != SS_SMS_MT && !ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM) &&
	    !ss_is_map(invoke, SS_MAP_DELIVERY_STATUS))
		return false;
	if (ss_is_senders(m, invoke->centre) || sender_owns_subject(m, invoke))
		return false;
	if (!invoke->centre)
		return !m->history_unknown &&
		       ss_because(reason, "%s names no service centre", ss_invoke_name(m, invoke));
	return ss_because(reason, "%s names service centre %s of %s, from %s", ss_invoke_name(m, invoke),
			  SS_NUMBER_STR(invoke->centre), ss_operator_name(ss_owner(m->policy, invoke->centre)),
			  ss_sender_name(m));
}

/* A phone shows a national number, or one with a trunk or international prefix, as readily as any other. */
static ss_number as_displayed(const struct ss_policy *policy, ss_number number)
{
	if (!number || (ss_number_digit(number, 0) && !ss_number_is_local(number)))
		return number;
	if (ss_number_len(number) > 2 && !ss_number_digit(number, 0) && !ss_number_digit(number, 1))
		return ss_number_drop_first(ss_number_drop_first(number));
	return ss_number_concat(policy->home_calling_code, ss_number_drop_first(number));
}

static bool sms_origin(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number number = as_displayed(m->policy, invoke->originator);

	return number && ss_is_home(ss_owner(m->policy, number)) &&
	       ss_because(reason, "SMS in the name of home number %s, from %s", SS_NUMBER_STR(number),
			  ss_sender_name(m));
}

static bool query_avoids_router(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_party dialled,
				struct ss_reason *reason)
{
	if (m->history ? m->history->dialled_on_ssn : m->envelope.sccp.called.route_on_ssn)
		return ss_because(reason, "sendRoutingInfoForSM is routed on SSN, past the SMS router");
	if (dialled.plan != SS_PLAN_E164)
		return ss_because(reason,
				  "sendRoutingInfoForSM is not addressed by E.164, and so goes past the SMS router");
	return ss_is_home(dialled.owner) &&
	       ss_number_value(dialled.number) % SAME_NUMBER_TAIL !=
		       ss_number_value(invoke->msisdn) % SAME_NUMBER_TAIL &&
	       ss_because(reason, "sendRoutingInfoForSM is addressed to node %s, not to the number or the SMS router",
			  SS_NUMBER_STR(dialled.number));
}

/* After a handshake the peer rightly addresses whichever node answered, so the opening address counts. */
static bool sms_home_routing(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	bool is_query = ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM);
	struct ss_party dialled = m->called;

	if (!m->policy->sms_routers.n_entries || m->history_unknown || (!is_query && invoke->sms != SS_SMS_MT))
		return false;
	if (m->history)
		dialled = ss_party_of_number(m->policy, m->history->dialled, m->history->dialled_plan);
	if (dialled.plan == SS_PLAN_E164 && ss_index_best(&m->policy->sms_routers, dialled.number))
		return false;
	if (is_query)
		return query_avoids_router(m, invoke, dialled, reason);
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (ss_is_home(ss_imsi_owner(m->policy, invoke->subjects[i])))
			return ss_because(reason, "SMS for a home subscriber is not addressed to the SMS router");
	}
	return false;
}

static bool sms_sequence(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!ss_is_map(invoke, SS_MAP_DELIVERY_STATUS) ||
	    ss_sms_was_queried(&m->state->sms, ss_party_network(&m->calling), invoke->msisdn, ss_state_now(m->state)))
		return false;
	for (const struct ss_invoke *earlier = m->invokes; earlier < invoke; earlier++) {
		if (ss_is_map(earlier, SS_MAP_ROUTING_INFO_FOR_SM) && earlier->msisdn == invoke->msisdn)
			return false;
	}
	return ss_because(reason, "reportSM-DeliveryStatus with no sendRoutingInfoForSM from %s in the last %u s",
			  ss_sender_name(m), m->state->sms.query_lifetime);
}

static bool sms_harvest(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	const uint32_t *settings = m->policy->settings;
	struct ss_sms_volume volume;

	if (!ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM))
		return false;
	volume = ss_sms_volume(&m->state->sms, ss_party_network(&m->calling), ss_state_now(m->state));
	volume.queries++;
	return volume.queries >= settings[SS_SET_HARVEST_QUERIES] &&
	       volume.queries > (uint64_t)settings[SS_SET_HARVEST_RATIO] * volume.deliveries &&
	       ss_because(reason, "%u sendRoutingInfoForSM and %u SMS from %s within %u s", volume.queries,
			  volume.deliveries, ss_sender_name(m), m->state->sms.window);
}

const struct ss_rule ss_rules_sms[] = {
	{ "sms-centre", SS_DROP, 0, NULL, sms_centre, "The service centre is not the sender's",
	  "An SMS names a service centre that is not the sender's. Spam and fraud are hidden, and billed to others, "
	  "this way." },
	{ "sms-origin", SS_MONITOR, 0, NULL, sms_origin, "An SMS from outside shows a home number",
	  "An SMS from outside shows one of our numbers as its sender." },
	{ "sms-home-routing", SS_DROP, 0, NULL, sms_home_routing, "An SMS or its query goes past the SMS router",
	  "An SMS, or the query before it, tried to go round our SMS router, which hides where subscribers are." },
	{ "sms-sequence", SS_MONITOR, SS_RULE_GRACE, NULL, sms_sequence, "A delivery report with no query before it",
	  "A failed delivery was reported for an SMS that was never attempted. This can hold up a subscriber's "
	  "messages." },
	{ "sms-harvest", SS_MONITOR, 0, NULL, sms_harvest, "Far more SMS queries than SMS",
	  "A sender asks where to deliver SMS far more often than it delivers any. It may be collecting subscriber "
	  "identities." },
	{ 0 },
};
