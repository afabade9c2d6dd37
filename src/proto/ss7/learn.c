/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a forwarded message teaches about subscribers and senders. */
#include "proto/ss7/ss7.h"

static void note_sms(struct ss_state *state, const struct ss_message *m, const struct ss_invoke *invoke)
{
	struct ss_sms_state *sms = &ss7_state(state)->sms;
	struct ss_sms_volume volume = { ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM),
					ss7_invoke(invoke)->sms == SS_SMS_MT };
	uint64_t network = ss_party_network(&m->calling);

	if (volume.queries || volume.deliveries)
		ss_sms_count(sms, network, m->calling.owner, volume, ss_state_now(state));
	if (volume.queries)
		ss_sms_note_query(sms, ss_message_account(m), network, invoke->msisdn, ss_state_now(state));
}

static enum ss_domain domain_of(uint8_t code)
{
	return code == SS_MAP_UPDATE_LOCATION ? SS_DOMAIN_CIRCUIT : SS_DOMAIN_GPRS;
}

static void note_invoke(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_dialogue *d)
{
	const struct ss7_invoke *own = ss7_invoke(invoke);
	bool from_opener = ss7(m)->tcap.type == SS_TCAP_BEGIN || ss7(m)->from_opener;
	ss_number imsi = ss_invoke_field(m, invoke, SS_F_IMSI);

	if (d->operation_id < 0)
		d->operation_id = (int16_t)invoke->id;
	if (own->sms) {
		d->sms = own->sms;
		d->centre = own->centre;
		d->recipient = d->ambiguous ? 0 : own->recipient;
	}
	if (d->ambiguous)
		return;
	if (invoke->n_subjects)
		d->imsi = invoke->subjects[0];
	/* The opener's MSISDN tells who may answer; that in subscriber data is the subscriber's own. */
	if (invoke->msisdn && (from_opener ? ss_has_flag(invoke, SS_OP_BY_MSISDN) && !d->registration.imsi :
					     ss_is_map(invoke, SS_MAP_INSERT_DATA) && d->registration.node &&
						     d->imsi == d->registration.imsi && ss_is_its_register(m, d->imsi)))
		d->msisdn = invoke->msisdn;
	if (!from_opener || (d->registration.imsi && d->registration.node))
		return;
	if (imsi && ss_has_flag(invoke, SS_OP_REGISTERS)) {
		d->msisdn = 0;
		d->registration =
			(struct ss_registration){ .imsi = imsi,
						  .node = ss_serving_node(m, invoke),
						  .msc = ss_invoke_field(m, invoke, SS_F_MSC),
						  .invoke_id = own->component->id,
						  .code = own->op->code,
						  .move = ss_plan_move(m, invoke, imsi, domain_of(own->op->code)) };
	} else if (ss_is_map(invoke, SS_MAP_INSERT_DATA) && invoke->msisdn && invoke->n_subjects == 1 &&
		   ss_is_its_register(m, d->imsi)) {
		d->msisdn = invoke->msisdn;
		d->registration = (struct ss_registration){ .imsi = d->imsi,
							    .invoke_id = own->component->id,
							    .code = SS_MAP_INSERT_DATA };
	}
}

void ss_note_invokes(const struct ss_message *m, struct ss_dialogue *dialogue)
{
	ss_for_each_invoke (invoke, m)
		note_invoke(m, invoke, dialogue);
}

static void suggest(struct ss_state *state, const struct ss_message *m, ss_number imsi, ss_number hlr)
{
	if (hlr && ss_number_is_decimal(hlr) &&
	    !ss_speaks_for(ss_owner(m->policy, hlr), ss_imsi_owner(m->policy, imsi)))
		ss_state_suggest(state, imsi, hlr);
}

static void accepted(struct ss_state *state, const struct ss_message *m, const struct ss_component *result)
{
	const struct ss_dialogue *d = ss7(m)->history;
	const struct ss_registration *r = &d->registration;
	struct ss_arrival arrival = {
		.imsi = r->imsi,
		.msisdn = d->msisdn,
		.is_guest = !ss_is_home_imsi(m->policy, r->imsi),
		.domain = domain_of(r->code),
	};

	if (r->code == SS_MAP_INSERT_DATA) {
		arrival.news = SS_NUMBERED;
	} else if (arrival.is_guest && d->opener.trusted && !m->link->trusted) {
		ss_number hlr = ss_field_value(&ss7(m)->fields, result, SS_F_NODE);

		arrival.node = hlr ? hlr : m->calling.number;
		arrival.other_node = m->calling.number;
		if (hlr || m->calling.plan == SS_PLAN_E164)
			suggest(state, m, r->imsi, arrival.node);
		if (arrival.other_node != arrival.node && m->calling.plan == SS_PLAN_E164)
			suggest(state, m, r->imsi, arrival.other_node);
	} else if (!arrival.is_guest && m->link->trusted) {
		arrival.node = r->node;
		arrival.other_node = r->msc;
		arrival.move = r->move;
	}
	/* An answer from a GT that the plan does not give to the guest's home is an orphan. If it was only monitored,
	 * it is worth a suggestion and no more. */
	if (ss7(m)->dialogue)
		ss_learn_arrival(state, m, &arrival);
}

static void note_outcome(struct ss_state *state, const struct ss_message *m)
{
	const struct ss_registration *r = &ss7(m)->history->registration;

	for (unsigned int i = 0; i < ss7(m)->tcap.n_components && r->imsi; i++) {
		const struct ss_component *c = &ss7(m)->tcap.components[i];

		if (c->type == SS_INVOKE || c->type == SS_RESULT_NOT_LAST || !c->has_id || c->id != r->invoke_id)
			continue;
		if (c->type == SS_RESULT && c->has_code && c->code != r->code)
			continue;
		if (c->type == SS_RESULT)
			accepted(state, m, c);
		if (ss7(m)->dialogue)
			ss7(m)->dialogue->registration = (struct ss_registration){ 0 };
	}
}

/* dialogue is NULL if the message has none. */
void ss_learn(struct ss_state *state, const struct ss_message *m, struct ss_dialogue *dialogue)
{
	ss_for_each_invoke (invoke, m) {
		if (m->direction == SS_INBOUND)
			note_sms(state, m, invoke);
	}
	if (dialogue)
		ss_note_invokes(m, dialogue);
	if (ss7(m)->history && !ss7(m)->from_opener)
		note_outcome(state, m);
}
