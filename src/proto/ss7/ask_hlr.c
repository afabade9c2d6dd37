/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Asks our HLR where a subscriber is: FS.11 3.4.1 and B.3.1.9. */
#include "proto/ss7/decode/location.h"
#include "proto/ss7/ss7.h"
#include "base/hash.h"

/* An answer serves for this long, so that a flood about one subscriber pages the phone once. */
#define QUIET_SECONDS 10
/* The HLR hears nothing of a subscriber who stays at home, so an older record of that says little. */
#define AT_HOME_SECONDS 300

static struct ss_query *find_query(const struct ss_state *state, ss_number number)
{
	struct ss_query *query;

	ss_table_for_each_hashed (query, &ss7_state(state)->queries, ss_hash(state->secret, number),
				  ss_state_now(state)) {
		if (query->number == number)
			break;
	}
	return query;
}

static struct ss_query *find_query_by_id(const struct ss_state *state, uint32_t id)
{
	const struct ss_query *alias;
	struct ss_query *query;

	ss_table_for_each_hashed (alias, &ss7_state(state)->query_ids, id, ss_state_now(state)) {
		query = find_query(state, alias->number);
		return query && query->id == id ? query : NULL;
	}
	return NULL;
}

/* Ids are counted, so that no two open queries share one, and a late answer fits no later query. */
static struct ss_query *add_query(const struct ss_state *state, ss_number number, uint32_t expires)
{
	struct ss7_state *s = ss7_state(state);
	struct ss_query *alias = ss_table_add(&s->query_ids, ++s->last_query_id, expires);
	struct ss_query *query = alias ? ss_table_add(&s->queries, ss_hash(state->secret, number), expires) : NULL;

	if (query) {
		alias->number = query->number = number;
		query->id = s->last_query_id;
	}
	return query;
}

static bool lacks_news(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi)
{
	uint32_t now = ss_state_now(m->state);
	const struct ss_subscriber *record = ss_placed_record_of(m, imsi);
	const struct ss_operator *owner = ss_imsi_owner(m->policy, imsi);

	if (!record)
		return true;
	return ss_has_flag(invoke, SS_OP_ARRIVAL) && record->trail_len &&
	       record->trail_country[0] == ss_country_id_of(owner->country) &&
	       ss_elapsed(now, record->trail_time[0]) > AT_HOME_SECONDS;
}

static bool is_judged(const struct ss_message *m, const struct ss_invoke *invoke)
{
	bool arrives = ss_has_flag(invoke, SS_OP_ARRIVAL);

	return !invoke->whitelisted && (arrives || invoke->traits & SS_NEEDS_PRESENCE) &&
	       ss_rule_action(m, ss_rule_index(arrives ? "velocity" : "location")).value != OSMO_SIGSCREEN_PASS;
}

/* The first home subscriber that the rules know too little of; or the one that they would stop the message for. */
static bool choose_subject(const struct ss_message *m, const struct osmo_sigscreen_verdict *verdict,
			   struct ss_query *query)
{
	bool doubts = ss_strictest(verdict, SS_RULE_PRESENCE, true);
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];

	ss_for_each_invoke (invoke, m) {
		if (!is_judged(m, invoke))
			continue;
		for (unsigned int i = 0; i < invoke->n_subjects; i++) {
			query->number = invoke->subjects[i];
			if (ss_is_home(ss_imsi_owner(m->policy, query->number)) &&
			    (doubts || lacks_news(m, invoke, query->number)))
				return true;
		}
		query->number = invoke->msisdn;
		query->by_msisdn = !invoke->n_subjects && ss7_invoke(invoke)->sms == SS_SMS_MO && invoke->msisdn &&
				   ss_is_home_countrys(m->policy, invoke->msisdn) &&
				   (doubts || !ss_records_of_msisdn(m, invoke->msisdn, false, records));
		if (query->by_msisdn)
			return true;
	}
	return false;
}

static struct ss_span hlr_address(const struct ss_message *m, const struct ss_query *query, struct ss_writer *w)
{
	const struct ss_index_entry *plmn =
		query->by_msisdn ? NULL : ss_index_best(&m->policy->imsi_owners, query->number);
	const struct ss_operator *owner = plmn ? plmn->target : NULL;
	ss_number msin = query->number;

	for (unsigned int i = plmn ? ss_number_len(plmn->prefix) : 0; i; i--)
		msin = ss_number_drop_first(msin);
	if (ss7_policy(m->policy)->checks.hlr_gt)
		ss_encode_gt_address(w, ss7_policy(m->policy)->checks.hlr_gt, SS_PLAN_E164, SS_SSN_HLR);
	else if (ss7(m)->envelope.sccp.called.ssn == SS_SSN_HLR && m->called.plan)
		ss_encode_gt_address(w, m->called.number, m->called.plan, SS_SSN_HLR);
	else if (owner && owner->mgt_prefix)
		ss_encode_gt_address(w, ss_number_concat(owner->mgt_prefix, msin), SS_PLAN_E214, SS_SSN_HLR);
	else
		ss_encode_gt_address(w, query->number, owner ? SS_PLAN_E212 : SS_PLAN_E164, SS_SSN_HLR);
	return ss_written(w);
}

static void send_query(struct osmo_sigscreen *engine, const struct ss_message *m, const struct ss_query *query)
{
	const struct ss_checks *checks = &ss7_policy(m->policy)->checks;
	struct ss_sccp sccp = { .type = SS_SCCP_UDT, .protocol_class = SS_SCCP_RETURN_ON_ERROR };
	struct ss_label label = ss7(m)->envelope.label;
	uint8_t called[16], calling[16], tcap_buf[128];
	struct ss_writer tcap = SS_WRITER(tcap_buf), own = SS_WRITER(calling);

	ss_encode_interrogation(&tcap, &(struct ss_interrogation){
					       SS_TID(query->id, 4), query->number, checks->own_gt, query->by_msisdn,
					       m->policy->settings[SS_SET_HLR_PAGING], query->in_gprs });
	ss_encode_gt_address(&own, checks->own_gt, SS_PLAN_E164, SS_SSN_GSMSCF);
	sccp.calling.raw = ss_written(&own);
	sccp.called.raw = hlr_address(m, query, &SS_WRITER(called));
	sccp.data = ss_written(&tcap);
	label.opc = checks->own_pc;
	if (checks->has_hlr_pc)
		label.dpc = checks->hlr_pc;
	else if (!ss_address_by_gtt(m, sccp.called.raw, true, &label))
		label.dpc = ss7(m)->final_dpc;
	ss_route_own(engine, m, &label, &sccp);
}

/* NULL if the rate allows none. */
static const struct ss_query *start_query(struct osmo_sigscreen *engine, const struct ss_message *m,
					  const struct ss_query *wanted)
{
	uint64_t until_us = ss_engine_state(engine)->now_us + m->policy->settings[SS_SET_HLR_TIMEOUT] * SS_MILLISECOND;
	struct ss_query *query = NULL;

	if (ss_may_ask(ss_engine_state(engine), m, SS_SET_HLR_RATE))
		query = add_query(m->state, wanted->number, ss_seconds(until_us) + QUIET_SECONDS);
	ss7_state(ss_engine_state(engine))->counters[query ? SS_HLR_ASKED : SS_HLR_LIMITED]++;
	if (!query)
		return NULL;
	query->by_msisdn = wanted->by_msisdn;
	query->in_gprs = ss7(m)->envelope.sccp.calling.ssn == SS_SSN_SGSN;
	query->until_us = until_us;
	send_query(engine, m, query);
	return query;
}

bool ss_ask_hlr(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		struct ss_progress *p)
{
	struct ss_query wanted = { 0 };
	const struct ss_query *query;

	if (!ss_engine_hooks(engine)->send || !ss7_policy(m->policy)->checks.own_gt || m->direction != SS_INBOUND)
		return false;
	/* Nothing is sent for a message that is stopped whatever the answer. */
	if (!ss7_progress(p)->hlr_done && ss_strictest(verdict, SS_RULE_PRESENCE, false) < OSMO_SIGSCREEN_REJECT &&
	    choose_subject(m, verdict, &wanted)) {
		query = find_query(m->state, wanted.number);
		if (!query && !p->is_final)
			query = start_query(engine, m, &wanted);
		ss_watch(m->state, p, &(struct ss_topic){ SS_TOPIC_QUERY, { wanted.number } });
		if (query && !query->is_over && ss_wait(m->state, p, query->until_us))
			return true;
		/* Neither a flood nor a full table brings the default for silence into force. */
		ss7_progress(p)->hlr_silent =
			query && !query->node && (query->is_over || m->state->now_us >= query->until_us);
		ss7_progress(p)->located = wanted.number;
		ss7_progress(p)->located_at = query && query->by_msisdn ? query->node : 0;
		ss7_state(ss_engine_state(engine))->counters[SS_HLR_SILENT] += ss7_progress(p)->hlr_silent;
	}
	ss7_progress(p)->hlr_done = true;
	m->hlr_silent = ss7_progress(p)->hlr_silent;
	m->located = ss7_progress(p)->located;
	m->located_at = ss7_progress(p)->located_at;
	if (m->hlr_silent || m->located_at)
		ss_judge(m, verdict);
	return false;
}

static void record_location(struct ss_state *state, const struct ss_policy *policy, ss_number imsi,
			    const struct ss_location *location)
{
	uint32_t now = ss_state_now(state);
	const struct ss_subscriber *record = ss_subscriber_find(&state->subscribers, imsi, now);
	/* The age is in whole minutes. Without one, the subscriber may have left long ago. */
	uint32_t age = location->minutes < 0 ? SS_DAY_SECONDS : location->minutes ? 60U * (location->minutes + 1) : 0;
	bool is_unplaced = ss_is_unplaced_node(policy, location->node, now);
	const struct ss_country *position = is_unplaced ? NULL : ss_node_position(policy, location->node);
	struct ss_arrival arrival = { .imsi = imsi,
				      .msisdn = record ? record->msisdn : 0,
				      .domain = location->in_gprs ? SS_DOMAIN_GPRS : SS_DOMAIN_CIRCUIT,
				      .node = location->node,
				      .other_node = location->msc,
				      .network = ss_node_network(policy, location->node),
				      .country = ss_country_id_of(position),
				      .move.is_unplaced = is_unplaced };
	uint32_t heard = ss_elapsed(now, OSMO_MIN(age, SS_DAY_SECONDS));
	bool has_trail = record && record->trail_len && arrival.country;
	bool agrees = has_trail && record->trail_country[0] == arrival.country;

	/* The HLR knows the domain's latest node. But the record may have a later one in another domain. */
	if (has_trail && !agrees && heard < record->trail_time[0] &&
	    record->since[arrival.domain] < record->trail_time[0])
		return;
	if (agrees)
		heard = OSMO_MAX(heard, record->trail_time[0]);
	else if (has_trail) /* it has missed a registration, and cannot be trusted for the rest */
		ss_subscriber_erase(&state->subscribers, imsi);
	ss_subscriber_register(&state->subscribers, &arrival, heard);
}

bool ss_take_hlr_answer(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	bool returned = ss7(m)->envelope.sccp.kind == SS_SCCP_RETURNED;
	struct ss_location location = { 0 };
	struct ss_query *query;

	if (!ss_engine_hooks(engine)->send || !m->link->trusted || !m->called.number ||
	    m->called.number != ss7_policy(m->policy)->checks.own_gt ||
	    ss7(m)->envelope.label.dpc != ss7_policy(m->policy)->checks.own_pc)
		return false;
	query = find_query_by_id(m->state, SS_TID_VALUE(returned ? ss7(m)->tcap.otid : ss7(m)->tcap.dtid));
	if (!query || query->is_over)
		return true;
	for (unsigned int i = 0; i < ss7(m)->tcap.n_components && !ss7(m)->tcap_unread && !location.node; i++) {
		if (ss7(m)->tcap.components[i].type == SS_RESULT ||
		    ss7(m)->tcap.components[i].type == SS_RESULT_NOT_LAST)
			ss_decode_location(ss7(m)->tcap.components[i].parameter, &location);
	}
	query->node = location.node;
	query->is_over = location.node || returned || ss7(m)->tcap.type != SS_TCAP_CONTINUE;
	ss7_state(ss_engine_state(engine))->counters[SS_HLR_ANSWERED] += !!location.node;
	if (location.node && !query->by_msisdn)
		record_location(ss_engine_state(engine), m->policy, query->number, &location);
	ss_hold_wake(engine, &(struct ss_topic){ SS_TOPIC_QUERY, { query->number } });
	return true;
}
