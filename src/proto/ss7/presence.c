/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a MAP or CAP message speaks from, and what it says of the subscriber's places. */
#include "proto/ss7/ss7.h"

bool ss7_next_name(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	static const char *const kinds[] = {
		[SS_F_VLR] = "VLR",
		[SS_F_MSC] = "MSC",
		[SS_F_SGSN] = "SGSN",
		[SS_F_NODE] = "node",
		[SS_F_FURTHER_NODE] = "node",
		[SS_F_ROAMING_NUMBER] = "roaming number",
		[SS_F_PLMN] = "requesting PLMN",
		[SS_F_HOST] = "host",
	};
	const struct ss_component *c = ss7_invoke(walk->invoke)->component;

	while (walk->next < c->n_fields) {
		const struct ss_field *f = &ss7(walk->m)->fields.at[c->first_field + walk->next++];

		if (f->kind >= ARRAY_SIZE(kinds) || !kinds[f->kind])
			continue;
		*name = (struct ss_serving_name){ .kind = kinds[f->kind],
						  .is_plmn = f->kind == SS_F_PLMN,
						  .is_further = f->kind > SS_F_NODE };
		name->is_roaming_number = f->kind == SS_F_ROAMING_NUMBER;
		if (f->kind == SS_F_HOST)
			name->host = ss_field_text(f, c);
		else
			name->number = f->value;
		return true;
	}
	return false;
}

/* The first of the sender's that an invoke names, in the order of their weight. */
static ss_number named_node(const struct ss_message *m, const struct ss_invoke *invoke)
{
	static const enum ss_field_kind kinds[] = { SS_F_VLR, SS_F_SGSN, SS_F_MSC, SS_F_NODE };
	ss_number node = 0, plmn = ss_invoke_field(m, invoke, SS_F_PLMN);

	for (size_t i = 0; i < ARRAY_SIZE(kinds) && !node; i++)
		node = ss_invoke_field(m, invoke, kinds[i]);
	if (!node && ss_speaks_for(m->calling.owner, ss_plmn_owner(m->policy, plmn)))
		node = ss_host_node(plmn, (struct ss_span){ 0 });
	if (!node)
		node = ss7(m)->history && !ss_we_opened(m) ? ss7(m)->history->origination :
							     ss7(m)->tcap.origination_reference;
	return node;
}

struct ss_site ss7_site(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_number plmn = ss_invoke_field(m, invoke, SS_F_PLMN), node = ss_serving_node(m, invoke);
	const struct ss_operator *sender = m->calling.owner;

	if (sender && sender->is_hub)
		node = named_node(m, invoke);
	/* An operator may run a ship's network from its nodes ashore. */
	else if (ss_is_international_plmn(plmn) && ss_same(ss_plmn_owner(m->policy, plmn), sender))
		node = ss_host_node(plmn, (struct ss_span){ 0 });
	return (struct ss_site){ m->calling.number, node, NULL };
}

static void note_cancel_location(struct osmo_sigscreen *engine, const struct ss_message *m,
				 const struct ss_invoke *invoke)
{
	ss_number imsi = ss_invoke_field(m, invoke, SS_F_IMSI);
	struct ss_cancel cancel = { ss7(m)->history ? ss7(m)->history->dialled : m->called.number, 0 };
	uint8_t ssn = ss7(m)->envelope.sccp.called.ssn;

	if (ssn != SS_SSN_SGSN)
		ss_note_cancel(engine, m, imsi, SS_DOMAIN_CIRCUIT, cancel);
	if (!ssn || ssn == SS_SSN_SGSN)
		ss_note_cancel(engine, m, imsi, SS_DOMAIN_GPRS, cancel);
}

static bool is_from_sgsn(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return ss7(m)->envelope.sccp.calling.ssn == SS_SSN_SGSN || ss_invoke_field(m, invoke, SS_F_SGSN) ||
	       (ss7(m)->context.application == SS_APP_CAP && ss7_invoke(invoke)->op->code == SS_CAP_INITIAL_DP_GPRS);
}

/* For a message that was forwarded. */
void ss_learn_presence(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	ss_for_each_invoke (invoke, m) {
		if (m->link->trusted && ss_is_map(invoke, SS_MAP_CANCEL_LOCATION))
			note_cancel_location(engine, m, invoke);
		else if (m->direction != SS_OUTBOUND && ss_is_mobile_originated(m, invoke))
			ss_note_activity(ss_engine_state(engine), m, invoke, is_from_sgsn(m, invoke));
	}
}
