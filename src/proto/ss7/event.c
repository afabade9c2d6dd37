/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7's part of an event, and of the summary. */
#include <stdio.h>

#include "base/hash.h"
#include "event/event.h"
#include "proto/ss7/ss7.h"

/* Number portability may put a routing prefix before a number. */
#define TAIL 1000000

osmo_static_assert(SS_MAX_COMPONENTS <= SS_MAX_EVENT_OPERATIONS, components_fit_an_event);

static bool same_tail(ss_number a, ss_number b)
{
	return a && b && ss_number_value(a) % TAIL == ss_number_value(b) % TAIL;
}

/* An HLR is addressed by its subscriber's IMSI or MSISDN, and may answer from that address. */
static bool names_subscriber(const struct ss_message *m, const struct ss_party *party, const struct ss_address *address,
			     bool was_dialled)
{
	const struct ss_dialogue *history = ss7(m)->history;
	bool by_imsi = history && history->imsi, by_msisdn = false;

	if (address->plan == SS_PLAN_E212 || address->plan == SS_PLAN_E214 || party->plan == SS_PLAN_E212 ||
	    party->plan == SS_PLAN_E214)
		return true;
	if (history && (same_tail(party->number, history->msisdn) || same_tail(party->number, history->imsi) ||
			same_tail(party->number, history->reference)))
		return true;
	ss_for_each_invoke (invoke, m) {
		if (same_tail(party->number, invoke->msisdn))
			return true;
		/* GT formats 1 and 2 do not mark a number that is made from an IMSI. */
		for (unsigned int i = 0; i < invoke->n_subjects; i++) {
			if (same_tail(party->number, invoke->subjects[i]))
				return true;
		}
		by_imsi |= invoke->n_subjects;
		by_msisdn |= invoke->msisdn && !invoke->n_subjects;
	}
	return was_dialled && (by_msisdn || !by_imsi) && (!address->ssn || address->ssn == SS_SSN_HLR);
}

bool ss7_names_node(const struct ss_message *m, ss_number number)
{
	ss_for_each_invoke (invoke, m) {
		ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
			if (f->value == number && f->kind >= SS_F_VLR && f->kind <= SS_F_TO_CENTRE)
				return true;
		}
	}
	return false;
}

static void fill_tid(char text[12], ss_tid tid)
{
	if (tid)
		snprintf(text, 12, "%0*x", 2 * (SS_TID_LEN(tid) & 7), SS_TID_VALUE(tid));
}

static void fill_tcap(struct ss_event *event, const struct ss_message *m)
{
	const struct ss_tcap *tcap = &ss7(m)->tcap;
	static const char *const protocols[] = { [SS_APP_MAP] = "map", [SS_APP_CAP] = "cap" };
	struct ss_span oid = tcap->oid;
	uint8_t inherited[7];

	event->tcap_type = get_value_string(ss_tcap_type_names, tcap->type);
	fill_tid(event->otid, tcap->otid);
	fill_tid(event->dtid, tcap->dtid);
	if (!oid.len)
		oid = (struct ss_span){ inherited, ss_context_to_oid(ss7(m)->context, inherited) };
	ss_ber_oid_str(event->context, sizeof(event->context), oid);
	for (unsigned int i = 0; i < tcap->n_components; i++) {
		const struct ss_component *c = &tcap->components[i];

		event->operations[event->n_operations++] = (struct ss_event_operation){
			.protocol = protocols[ss7(m)->context.application],
			.component = get_value_string(ss_component_type_names, c->type),
			.name = c->operation ? ss_operation_name(c->operation, ss7(m)->context) : NULL,
			.has_code = c->has_code,
			.is_error = c->type == SS_ERROR,
			.code = c->code,
		};
	}
}

/* The operation, or else the kind of message. */
static const char *what_of(const struct ss_message *m, const struct ss_invoke *invoke, char *buf, size_t size)
{
	if (invoke && ss7_invoke(invoke)->op)
		return invoke->name;
	if (invoke)
		snprintf(buf, size, "operation %d", ss7_invoke(invoke)->component->code);
	else if (ss7(m)->tcap.type)
		snprintf(buf, size, "TCAP %s", get_value_string(ss_tcap_type_names, ss7(m)->tcap.type));
	else
		return ss7(m)->envelope.name ? ss7(m)->envelope.name : "message";
	return buf;
}

/* An answer has its dialogue's. */
const char *ss7_operation_of(const struct osmo_sigscreen_verdict *verdict, char *buf, size_t size)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);
	const struct ss_message *m = verdict->message;
	const struct ss_dialogue *history = ss7(m)->history;
	const struct ss_operation *op = !invoke && history ? ss_operation_by_id(history->operation_id) : NULL;

	return op ? ss_operation_name(op, ss7(m)->context) : what_of(m, invoke, buf, size);
}

uint64_t ss7_hash_sender(uint64_t hash, const struct ss_message *m)
{
	const struct ss_address *address = &ss7(m)->envelope.sccp.calling;

	if (address->n_digits > SS_NUMBER_DIGITS)
		return ss_hash_bytes(hash, address->bcd, (address->n_digits + 1) / 2);
	if (m->calling.number)
		return ss_hash(hash, m->calling.number);
	return ss_hash(hash, ss7(m)->envelope.label.has_opc ? ss_end_of_point_code(ss7(m)->envelope.label.opc) : 0);
}

static void fill_party(struct ss_event_party *out, const struct ss_message *m, const struct ss_address *address,
		       const struct ss_party *party, const uint32_t *pc)
{
	if (address->n_digits > SS_NUMBER_DIGITS || ss_number_is_local(party->number))
		osmo_bcd2str(out->gt, sizeof(out->gt), address->bcd, 0, address->n_digits, true);
	out->ssn = address->ssn;
	if (!pc)
		return;
	ss_point_code_str_buf(out->pc, m->policy->pc_format, *pc);
	out->pc_is_home = ss_is_home_point_code(m->policy, *pc);
}

void ss7_describe(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_envelope *e = &ss7(m)->envelope;
	/* Where the query was stopped or missed, nothing shows which address our HLR answers from. */
	bool may_answer_as_dialled = ss7(m)->history_unknown && m->direction != SS_INBOUND;
	char what[sizeof(event->what)];

	fill_party(&event->calling, m, &e->sccp.calling, &m->calling, e->label.has_opc ? &e->label.opc : NULL);
	fill_party(&event->called, m, &e->sccp.called, &m->called, e->label.has_dpc ? &e->label.dpc : NULL);
	event->message = e->name;
	event->cic = e->cic;
	if (ss7(m)->tcap.type)
		fill_tcap(event, m);
	OSMO_STRLCPY_ARRAY(event->what, what_of(m, ss_verdict_invoke(verdict), what, sizeof(what)));
	if (!m->policy->privacy.has_pseudonyms)
		return;
	event->calling.names_subscriber = names_subscriber(m, &m->calling, &e->sccp.calling,
							   e->sccp.kind == SS_SCCP_RETURNED || may_answer_as_dialled);
	event->called.names_subscriber = names_subscriber(m, &m->called, &e->sccp.called, !ss7(m)->history);
}
