/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a forwarded Diameter message changes. */
#include "core/places.h"
#include "proto/diameter/message.h"

static enum ss_domain domain_of(const struct ss_request *request)
{
	return request->from_sgsn ? SS_DOMAIN_GPRS : SS_DOMAIN_EPS;
}

static void note_request(struct ss_state *state, const struct ss_message *m)
{
	struct ss_requests *requests = diameter_requests(state);
	const struct ss_diameter_message *d = diameter(m);
	uint32_t now = ss_state_now(state), expires = now + diameter_policy(m->policy)->answer_timeout;
	struct ss_request *request = ss_request_find(requests, &d->wire, m->link->trusted, now);
	bool registers = ss_is_s6a_request(m, SS_ULR) && !m->fault;
	ss_number node = registers ? ss_host_node(d->wire.visited_plmn, d->wire.origin_host) : 0;

	if (request) {
		/* If two differ, nobody can tell which of them an answer accepts. */
		if (request->imsi != m->imsi || ss_host_node_plmn(request->node) != ss_host_node_plmn(node))
			request->node = request->msisdn = 0;
		request->answers_due += request->answers_due < UINT8_MAX;
		ss_shared_touch(&requests->all, &request->shared, expires);
		return;
	}
	request = ss_request_add(requests, &d->wire, m->link->trusted, ss_message_account(m), expires);
	if (!request)
		return;
	request->origin = d->origin ? d->origin->hash : 0;
	request->destination = ss_name_hash(d->wire.destination_realm);
	request->leaves = d->wire.destination_realm.p && !ss_is_home(m->called.owner);
	request->imsi = m->imsi;
	request->node = node;
	request->from_sgsn = d->wire.from_sgsn;
	if (registers)
		request->move = ss_plan_move(m, m->invokes, m->imsi, domain_of(request));
	else if (ss_is_s6a_request(m, SS_IDR) && !m->fault && ss_is_its_register(m, m->imsi))
		request->msisdn = d->wire.msisdn;
}

static void accepted(struct ss_state *state, const struct ss_message *m, const struct ss_request *request)
{
	struct ss_arrival arrival = {
		.imsi = request->imsi,
		.msisdn = diameter(m)->wire.msisdn,
		.is_guest = !ss_is_home_imsi(m->policy, request->imsi),
		.domain = domain_of(request),
	};

	if (!request->node) {
		arrival.news = SS_NUMBERED;
		arrival.msisdn = request->msisdn;
	} else if (!ss_is_its_register(m, request->imsi)) {
		return;
	} else if (!arrival.is_guest) {
		arrival.node = request->node;
		arrival.move = request->move;
	} else if (request->trusted) {
		arrival.node = ss_host_node(0, diameter(m)->wire.origin_host);
	}
	ss_learn_arrival(state, m, &arrival);
}

static void note_clr(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	const struct ss_diameter *d = &diameter(m)->wire;
	struct ss_cancel cancel = { d->destination_host.len ? ss_host_node(0, d->destination_host) : 0,
				    ss_network_of(m->called.owner) };

	if (ss_diameter_cancels(d, false))
		ss_note_cancel(engine, m, m->imsi, SS_DOMAIN_EPS, cancel);
	if (ss_diameter_cancels(d, true))
		ss_note_cancel(engine, m, m->imsi, SS_DOMAIN_GPRS, cancel);
}

void ss_follow_diameter(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	struct ss_state *state = ss_engine_state(engine);
	struct ss_request *request = diameter(m)->request;

	if (m->link->trusted && ss_is_s6a_request(m, SS_CLR))
		note_clr(engine, m);
	if (diameter(m)->is_request)
		note_request(state, m);
	if (!request)
		return;
	if (diameter(m)->wire.succeeded && !m->fault)
		accepted(state, m, request);
	/* Anyone on the way can send such an error, and the true answer may still follow. */
	if (!m->link->trusted && ss_diameter_is_relays_error(&diameter(m)->wire))
		return;
	if (!--request->answers_due)
		ss_table_remove(&diameter_requests(state)->all.table, request);
}
