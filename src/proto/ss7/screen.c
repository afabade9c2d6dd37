/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decodes a message, and looks up its link, its parties and its dialogue. */
#include <string.h>

#include "proto/ss7/ss7.h"
#include "base/hash.h"

static bool covers(const struct ss_message *m, struct ss_point_codes codes, uint32_t pc)
{
	return (ss_as_routed(m->policy, pc) & codes.mask) == codes.value;
}

/* To deny a block of home's and allow our own point code in it means "only by translation". */
static bool may_be_led_to(const struct ss_message *m, uint32_t dpc)
{
	const struct ss_agreement *agreement = ss7_agreement(m->link);

	if (ss_may_reach(m->policy, m->link, dpc))
		return true;
	for (unsigned int i = 0; i < agreement->n_destinations; i++) {
		const struct ss_destination *d = &agreement->destinations[i];

		if (!d->allowed && covers(m, d->codes, dpc) && !covers(m, d->codes, ss7(m)->envelope.label.dpc))
			return false;
	}
	return ss_is_home_point_code(m->policy, dpc);
}

static void find_receiver(struct ss_message *m)
{
	const struct ss_envelope *e = &ss7(m)->envelope;
	struct ss7_translation to;

	ss7(m)->final_dpc = e->label.dpc;
	ss7(m)->final_ssn = e->sccp.called.ssn;
	if (!e->label.has_dpc || !e->sccp.kind ||
	    !ss7_translate(m->policy, &e->sccp.called, e->label.dpc & 0xffffff, &to))
		return;
	/* The HLR's answers to our own queries end here. */
	if (m->link->trusted && m->called.number && m->called.number == ss7_policy(m->policy)->checks.own_gt)
		return;
	ss7(m)->final_dpc = to.dpcs[0];
	if (to.ssn)
		ss7(m)->final_ssn = to.ssn;
	for (unsigned int i = 0; i < to.n && !m->link->trusted && m->policy->home.n_point_codes; i++) {
		if (may_be_led_to(m, to.dpcs[i]))
			continue;
		ss7(m)->final_dpc = to.dpcs[i];
		ss7(m)->final_dpc_is_closed = true;
		break;
	}
}

static enum ss_direction direction_of(const struct ss_message *m)
{
	const struct ss_label *label = &ss7(m)->envelope.label;

	if (!m->link->trusted)
		return SS_INBOUND;
	if (label->has_dpc)
		return ss_is_home_point_code(m->policy, ss7(m)->final_dpc) ? SS_INTERNAL : SS_OUTBOUND;
	/* SUA, and SCCPlite in a capture, may show no point code. */
	return !m->called.number || ss_is_home(m->called.owner) ? SS_INTERNAL : SS_OUTBOUND;
}

static enum ss_purpose purpose_of(const struct ss_envelope *e)
{
	if (!e->is_user_message)
		return e->xua.msg_class == SS_XUA_SNM ? SS_ROUTE_MANAGEMENT : SS_LINK_MANAGEMENT;
	return e->sccp.kind == SS_SCCP_DATA ? SS_DATA : e->management.type ? SS_NETWORK_MANAGEMENT : SS_OTHER_TRAFFIC;
}

/* Up to the link that it came over. */
void ss7_read_envelope(struct ss_message *m, const struct osmo_sigscreen *engine,
		       const struct osmo_sigscreen_input *input)
{
	const struct ss_interconnect *stand_in = NULL;

	memset(ss7(m), 0, offsetof(struct ss7_message, envelope));
	ss_tcap_clear(&ss7(m)->tcap);
	ss7(m)->tcap_unread = true;
	ss_message_start(m, &ss_ss7, engine, input);
	m->fault = ss_decode_envelope(input, m->link->settings[SS_SET_VARIANT], &ss7(m)->envelope);
	if (ss7(m)->envelope.label.has_opc)
		stand_in = ss_link_by_opc(m->policy, input, ss7(m)->envelope.label.opc);
	if (stand_in)
		m->link = stand_in;
	m->purpose = purpose_of(&ss7(m)->envelope);
	ss_prefetch_far_end(m, SS_PREFETCH_BUCKET);
}

void ss_message_find_parties(struct ss_message *m)
{
	m->calling = ss_party_of_address(m->policy, m->link, &ss7(m)->envelope.sccp.calling);
	m->called = ss_party_of_address(m->policy, m->link, &ss7(m)->envelope.sccp.called);
	find_receiver(m);
	m->direction = direction_of(m);
	if (m->direction == SS_INBOUND)
		ss_lists_of(m->policy, &m->calling, ss_state_now(m->state), &m->lists);
	m->whitelisted = m->lists.whitelisted;
}

/* With no context to go by, the subsystems decide. Networks run CAP on many, and MAP on its own only. The calling one
 * is the sender's choice, so it cannot make CAP of a message that a MAP node will get. */
static struct ss_context guess_context(const struct ss_message *m)
{
	uint8_t from = ss7(m)->envelope.sccp.calling.ssn, to = ss7(m)->final_ssn;
	bool is_cap =
		ss_bit(ss7_policy(m->policy)->cap_ssns, to) || (to && !ss_node_of_ssn(to) && !ss_node_of_ssn(from));

	return (struct ss_context){ .application = is_cap ? SS_APP_CAP : SS_APP_MAP };
}

static struct ss_context context_in_force(const struct ss_message *m)
{
	if (ss7(m)->history && (!ss7(m)->history->opaque || ss7(m)->history->context.named))
		return ss7(m)->history->context;
	if (ss7(m)->tcap.context.named)
		return ss7(m)->tcap.context;
	if (ss7(m)->history_unknown)
		return guess_context(m);
	return (struct ss_context){ .application = SS_APP_MAP, .version = 1 };
}

/* Before version 3, MT SMS has the code of MO SMS. */
bool ss_is_whitelisted_for(const struct ss_message *m, int operation_id, enum ss_sms_direction sms)
{
	if (sms == SS_SMS_MT && ss_bit(m->lists.operations, ss_operation_id(SS_APP_MAP, SS_MAP_MT_FORWARD_SM)))
		return true;
	return operation_id >= 0 && ss_bit(m->lists.operations, operation_id);
}

static bool context_has_whitelisted_operation(const struct ss_message *m)
{
	bool is_mt = ss7(m)->context.application == SS_APP_MAP && ss7(m)->context.family == SS_MAP_MT_RELAY;

	if (ss7(m)->history && ss7(m)->history->operation_id >= 0)
		return ss_is_whitelisted_for(m, ss7(m)->history->operation_id, ss7(m)->history->sms);
	if (!ss7(m)->context.named)
		return ss7(m)->history_unknown;
	ss_for_each_operation (op, ss7(m)->context.application) {
		if (ss_context_contains(ss7(m)->context, op) &&
		    ss_is_whitelisted_for(m, ss_operation_id(op->application, op->code),
					  is_mt ? SS_SMS_MT : SS_SMS_NONE))
			return true;
	}
	return false;
}

/* An entry for one operation covers its invokes, and the messages without any in their dialogue. */
static bool is_whitelisted(const struct ss_message *m)
{
	if (m->lists.whitelisted || !m->lists.has_operations)
		return m->lists.whitelisted;
	ss_for_each_invoke (invoke, m) {
		if (!invoke->whitelisted)
			return false;
	}
	return m->n_invokes || context_has_whitelisted_operation(m);
}

static void read_tcap(struct ss_message *m, struct ss_span data)
{
	m->fault = ss_decode_tcap(data, &ss7(m)->tcap);
	ss7(m)->tcap_unread = m->fault;
	ss7(m)->tcap_is_decoded = true;
}

/* Decodes what ss_message_read_content() would, without looking at any state. This fills the wait for what
 * has been prefetched. */
void ss7_read_ahead(struct ss_message *m)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	if (!ss7(m)->tcap_is_decoded && m->policy->screens && !m->input->refused && sccp->kind == SS_SCCP_DATA &&
	    !sccp->segment.present)
		read_tcap(m, sccp->data);
}

static void read_content(struct ss_message *m, struct ss_span data)
{
	ss7(m)->data = data;
	if (ss7(m)->envelope.sccp.kind == SS_SCCP_RETURNED) {
		if (!ss7(m)->envelope.sccp.segment.present || ss7(m)->envelope.sccp.segment.first)
			ss_decode_tcap_head(data, &ss7(m)->tcap);
		ss_match_dialogue(m);
		ss_match_returned_segment(m);
	}
	if (ss7(m)->envelope.sccp.kind != SS_SCCP_DATA)
		return;

	if (!ss7(m)->tcap_is_decoded)
		read_tcap(m, data);
	if (!ss7(m)->tcap.type)
		return;
	if (!ss_tcap_opens(&ss7(m)->tcap)) {
		ss_match_dialogue(m);
		ss7(m)->history_unknown = !ss7(m)->history || ss7(m)->history->opaque;
	}
	ss7(m)->context = context_in_force(m);
	if (!m->fault && ss7(m)->context.application != SS_APP_CAP)
		m->fault = ss7(m)->tcap.fault_unless_cap;
	ss_message_read_invokes(m);
	ss_prefetch_subscriber(m);
	m->whitelisted = is_whitelisted(m);
}

/* data is the SCCP user data, reassembled. */
void ss_message_read_content(struct ss_message *m, struct ss_span data)
{
	read_content(m, data);
	m->in_exchange = ss7(m)->dialogue;
	if (ss7(m)->tcap.destination_is_imsi)
		m->imsi = ss7(m)->tcap.destination_reference;
	else if (ss7(m)->history)
		m->imsi = ss7(m)->history->imsi ? ss7(m)->history->imsi : ss7(m)->history->reference;
	m->n_parts = ss7(m)->tcap.n_components;
	m->may_wait = ss7(m)->tcap.type || ss_is_returned_segment(m);
}

bool ss7_screen(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input, struct ss_message *read)
{
	struct ss7_message own;
	struct ss_message *m = read ? read : &own.core;
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	if (!read)
		ss7_read_envelope(m, engine, input);
	ss7_read_ahead(m);
	ss_prefetch_far_end(m, SS_PREFETCH_ENTRY);
	ss_message_find_parties(m);
	if (m->policy->screens && !input->refused) {
		if (sccp->kind == SS_SCCP_DATA && sccp->segment.present) {
			ss_reassemble(engine, m, input);
			return true;
		}
		ss_message_read_content(m, sccp->data);
	}
	return ss_conclude(engine, m, &input, 1);
}

static ss_end_address address_of(const struct ss_party *party, const struct ss_address *address, uint32_t label_pc)
{
	return party->number ? party->number : ss_end_of_point_code(address->has_pc ? address->pc : label_pc);
}

struct ss_end ss_message_source(const struct ss_message *m)
{
	const struct ss_address *address = &ss7(m)->envelope.sccp.calling;

	return (struct ss_end){ address_of(&m->calling, address, ss7(m)->envelope.label.opc), ss7(m)->tcap.otid,
				address->ssn, m->link->trusted };
}

/* Whether that end is ours, the message cannot say. */
struct ss_end ss_message_destination(const struct ss_message *m)
{
	const struct ss_address *address = &ss7(m)->envelope.sccp.called;

	return (struct ss_end){ address_of(&m->called, address, ss7(m)->envelope.label.dpc), ss7(m)->tcap.dtid,
				address->ssn, false };
}
