/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decodes a message, and looks up its link, its parties and its dialogue. */
#include <string.h>

#include <urcu/urcu-bp.h>

#include "engine/engine.h"
#include "policy/hash.h"

static enum ss_direction direction_of(const struct ss_message *m)
{
	const struct ss_label *label = &m->envelope.label;

	if (!m->link->trusted)
		return SS_INBOUND;
	if (label->has_dpc)
		return ss_is_home_point_code(m->policy, label->dpc) ? SS_INTERNAL : SS_OUTBOUND;
	/* SUA, and SCCPlite in a capture, may show no point code. */
	return !m->called.number || ss_is_home(m->called.owner) ? SS_INTERNAL : SS_OUTBOUND;
}

/* Leaves the envelope to the caller. */
void ss_message_start(struct ss_message *m, const struct osmo_sigscreen *engine,
		      const struct osmo_sigscreen_input *input)
{
	memset(m, 0, offsetof(struct ss_message, envelope));
	ss_tcap_clear(&m->tcap);
	m->tcap_unread = true;
	m->policy = rcu_dereference(engine->policy);
	m->state = &engine->state;
	m->input = input;
	m->link = ss_link_of(m->policy, input);
}

/* Up to the link that it came over. */
void ss_message_read_envelope(struct ss_message *m, const struct osmo_sigscreen *engine,
			      const struct osmo_sigscreen_input *input)
{
	const struct ss_interconnect *stand_in = NULL;

	ss_message_start(m, engine, input);
	m->fault = ss_decode_envelope(input, m->link->settings[SS_SET_VARIANT], &m->envelope);
	if (m->envelope.label.has_opc)
		stand_in = ss_link_by_opc(m->policy, input, m->envelope.label.opc);
	if (stand_in)
		m->link = stand_in;
	ss_prefetch_far_end(m, SS_PREFETCH_BUCKET);
}

void ss_message_find_parties(struct ss_message *m)
{
	m->calling = ss_party_of_address(m->policy, m->link, &m->envelope.sccp.calling);
	m->called = ss_party_of_address(m->policy, m->link, &m->envelope.sccp.called);
	m->direction = direction_of(m);
	if (m->direction == SS_INBOUND)
		ss_lists_of(m->policy, &m->calling, ss_state_now(m->state), &m->lists);
	m->whitelisted = m->lists.whitelisted;
}

/* With no context to go by, the subsystems decide. Networks run CAP on many, and MAP on its own only. The calling one
 * is the sender's choice, so it cannot make CAP of a message that a MAP node will get. */
static struct ss_context guess_context(const struct ss_message *m)
{
	const struct ss_sccp *sccp = &m->envelope.sccp;
	bool is_cap = ss_bit(m->policy->cap_ssns, sccp->called.ssn) ||
		      (sccp->called.ssn && !ss_node_of_ssn(sccp->called.ssn) && !ss_node_of_ssn(sccp->calling.ssn));

	return (struct ss_context){ .application = is_cap ? SS_APP_CAP : SS_APP_MAP };
}

static struct ss_context context_in_force(const struct ss_message *m)
{
	if (m->history && (!m->history->opaque || m->history->context.named))
		return m->history->context;
	if (m->tcap.context.named)
		return m->tcap.context;
	if (m->history_unknown)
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
	bool is_mt = m->context.application == SS_APP_MAP && m->context.family == SS_MAP_MT_RELAY;

	if (m->history && m->history->operation_id >= 0)
		return ss_is_whitelisted_for(m, m->history->operation_id, m->history->sms);
	if (!m->context.named)
		return m->history_unknown;
	ss_for_each_operation (op, m->context.application) {
		if (ss_context_contains(m->context, op) &&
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
	m->fault = ss_decode_tcap(data, &m->tcap);
	m->tcap_unread = m->fault;
	m->tcap_is_decoded = true;
}

/* Decodes what ss_message_read_content() would, without looking at any state. This fills the wait for what
 * has been prefetched. */
void ss_message_read_ahead(struct ss_message *m)
{
	const struct ss_sccp *sccp = &m->envelope.sccp;

	if (!m->tcap_is_decoded && m->policy->screens && !m->input->refused && sccp->kind == SS_SCCP_DATA &&
	    !sccp->segment.present)
		read_tcap(m, sccp->data);
}

/* data is the SCCP user data, reassembled. */
void ss_message_read_content(struct ss_message *m, struct ss_span data)
{
	m->data = data;
	if (m->envelope.sccp.kind == SS_SCCP_RETURNED) {
		if (!m->envelope.sccp.segment.present || m->envelope.sccp.segment.first)
			ss_decode_tcap_head(data, &m->tcap);
		ss_match_dialogue(m);
		ss_match_returned_segment(m);
	}
	if (m->envelope.sccp.kind != SS_SCCP_DATA)
		return;

	if (!m->tcap_is_decoded)
		read_tcap(m, data);
	if (!m->tcap.type)
		return;
	if (!ss_tcap_opens(&m->tcap)) {
		ss_match_dialogue(m);
		m->history_unknown = !m->history || m->history->opaque;
	}
	m->context = context_in_force(m);
	if (!m->fault && m->context.application != SS_APP_CAP)
		m->fault = m->tcap.fault_unless_cap;
	ss_message_read_invokes(m);
	ss_prefetch_subscriber(m, SS_PREFETCH_BUCKET);
	m->whitelisted = is_whitelisted(m);
}

/* Whose share of a table the message uses: the far network's, on this interconnect and in this direction. Senders
 * that nobody owns have one share between them, since they can invent GTs. */
uint64_t ss_message_account(const struct ss_message *m)
{
	const struct ss_operator *far = m->direction == SS_INBOUND ? m->calling.owner : m->called.owner;

	return ss_hash(far ? far->network : 0, m->link->index * SS_NUM_DIRECTIONS + m->direction);
}

static ss_end_address address_of(const struct ss_party *party, const struct ss_address *address, uint32_t label_pc)
{
	return party->number ? party->number : ss_end_of_point_code(address->has_pc ? address->pc : label_pc);
}

struct ss_end ss_message_source(const struct ss_message *m)
{
	const struct ss_address *address = &m->envelope.sccp.calling;

	return (struct ss_end){ address_of(&m->calling, address, m->envelope.label.opc), m->tcap.otid, address->ssn,
				m->link->trusted };
}

/* Whether that end is ours, the message cannot say. */
struct ss_end ss_message_destination(const struct ss_message *m)
{
	const struct ss_address *address = &m->envelope.sccp.called;

	return (struct ss_end){ address_of(&m->called, address, m->envelope.label.dpc), m->tcap.dtid, address->ssn,
				false };
}
