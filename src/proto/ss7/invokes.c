/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each invoke is: its category, its subjects, and what it inherits from those before it. */
#include "proto/ss7/decode/identity.h"
#include "proto/ss7/ss7.h"

/* EventTypeBCSM and EventTypeSMS, TS 29.078 */
#define FIRST_TERMINATING_EVENT 12
#define LAST_TERMINATING_EVENT 18
#define SMS_DELIVERY_REQUESTED 11
/* Shorter than this, a reference in another numbering plan is taken at its word. */
#define UNMARKED_IMSI_DIGITS 14

/* Subsystem 0 means "not known", and counts as the one that avoids category 1. */
static bool is_internal_here(const struct ss_message *m, const struct ss_operation *op)
{
	uint8_t from = ss7(m)->envelope.sccp.calling.ssn, to = ss7(m)->final_ssn;

	switch (op->mixed) {
	case SS_IF_FROM_VLR:
		return from == SS_SSN_VLR;
	case SS_IF_VCSG:
		return ss7(m)->context.family == SS_MAP_VCSG_UPDATE;
	case SS_UNLESS_FROM_HLR:
		return from && from != SS_SSN_HLR;
	case SS_UNLESS_FROM_VLR:
		return from && from != SS_SSN_VLR;
	case SS_UNLESS_FROM_VLR_OR_MSC:
		return from && from != SS_SSN_VLR && from != SS_SSN_MSC;
	case SS_UNLESS_TO_HLR:
		return to && to != SS_SSN_HLR;
	default:
		return false;
	}
}

struct ss_class ss_classify(const struct ss_message *m, int id, const struct ss_operation *op)
{
	struct ss_choice moved = ss_category_for(m->policy, id, &m->calling, m->link);

	if (moved.value >= 0)
		return (struct ss_class){ moved.value, SS_UNRESTRICTED, true };
	if (!op)
		return (struct ss_class){ 0 };
	return (struct ss_class){ is_internal_here(m, op) ? SS_CAT_1 : op->category, op->restriction, false };
}

/* The VLR or SGSN that an invoke speaks for. */
ss_number ss_serving_node(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_VLR || f->kind == SS_F_SGSN)
			return f->value;
	}
	return m->calling.number;
}

static bool is_terminating(const struct ss_message *m, const struct ss_invoke *invoke)
{
	uint64_t event = ss_invoke_field(m, invoke, SS_F_EVENT);

	return event == SMS_DELIVERY_REQUESTED || (event >= FIRST_TERMINATING_EVENT && event <= LAST_TERMINATING_EVENT);
}

static bool is_forwarded(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return ss_field_find(&ss7(m)->fields, ss7_invoke(invoke)->component, SS_F_REDIRECTING) ||
	       ss_field_find(&ss7(m)->fields, ss7_invoke(invoke)->component, SS_F_FORWARDED);
}

/* Of an initialDP: the party that the subscriber is in this call. 0 if it does not say. */
ss_number ss_served_msisdn(const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (is_terminating(m, invoke))
		return ss_invoke_field(m, invoke, SS_F_CALLED);
	return ss_invoke_field(m, invoke, is_forwarded(m, invoke) ? SS_F_REDIRECTING : SS_F_CALLING);
}

/* Whether only the phone itself can have caused it. */
bool ss_is_mobile_originated(const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (ss_has_flag(invoke, SS_OP_INITIAL_DP))
		return !is_terminating(m, invoke) && !is_forwarded(m, invoke) &&
		       !ss_invoke_field(m, invoke, SS_F_NETWORK_INITIATED);
	return invoke->category == SS_CAT_3 &&
	       (ss7_invoke(invoke)->sms == SS_SMS_MO || ss_has_flag(invoke, SS_OP_BY_PHONE));
}

/* MAP-OPEN's destination reference, if it is an IMSI. Some nodes do not mark it as one, nor look at the mark. */
ss_number ss_message_reference(const struct ss_message *m)
{
	ss_number reference = ss7(m)->tcap.destination_reference;

	if (ss7(m)->tcap.destination_is_imsi)
		return reference;
	return ss_number_len(reference) >= UNMARKED_IMSI_DIGITS && ss_imsi_owner(m->policy, reference) ? reference : 0;
}

struct inheritance {
	ss_number imsi, centre, recipient;
	enum ss_sms_direction sms;
};

static void add_subject(struct ss_invoke *invoke, ss_number imsi)
{
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (invoke->subjects[i] == imsi)
			return;
	}
	if (imsi && invoke->n_subjects < SS_MAX_SUBJECTS)
		invoke->subjects[invoke->n_subjects++] = imsi;
}

static void read_subjects(const struct ss_message *m, struct ss_invoke *invoke, struct inheritance *inherited)
{
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_IMSI)
			add_subject(invoke, f->value);
	}
	add_subject(invoke, ss_message_reference(m));
	if (ss7(m)->history)
		add_subject(invoke, ss7(m)->history->reference);
	/* informServiceCentre comes from whichever network the number was ported to, and PSL names its own. */
	if (!invoke->n_subjects && !ss_is_map(invoke, SS_MAP_INFORM_CENTRE) &&
	    !ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION))
		add_subject(invoke, inherited->imsi);
	if (invoke->n_subjects)
		inherited->imsi = invoke->subjects[0];
}

/* Before version 3, one code is both MO and MT. */
static enum ss_sms_direction sms_direction(const struct ss_message *m, const struct ss_invoke *invoke,
					   enum ss_sms_direction inherited)
{
	const struct ss_component *c = ss7_invoke(invoke)->component;

	if (ss_is_map(invoke, SS_MAP_MT_FORWARD_SM))
		return SS_SMS_MT;
	if (!ss_is_map(invoke, SS_MAP_FORWARD_SM))
		return SS_SMS_NONE;
	if (ss7(m)->context.version >= 3 || ss_field_find(&ss7(m)->fields, c, SS_F_TO_CENTRE))
		return SS_SMS_MO;
	if (ss_field_find(&ss7(m)->fields, c, SS_F_TO_MOBILE))
		return SS_SMS_MT;
	if (inherited)
		return inherited;
	if (ss7(m)->history_unknown && !ss7(m)->context.named)
		return invoke->msisdn ? SS_SMS_MO : SS_SMS_MT;
	return ss7(m)->context.family == SS_MAP_MT_RELAY ? SS_SMS_MT : SS_SMS_MO;
}

static void read_sms(struct ss_message *m, struct ss_invoke *invoke, struct inheritance *inherited)
{
	struct ss7_invoke *own = ss7_invoke(invoke);
	const struct ss_field *mobile;
	const char *fault;

	own->sms = sms_direction(m, invoke, inherited->sms);
	own->centre = ss_invoke_field(m, invoke, own->sms == SS_SMS_MO ? SS_F_TO_CENTRE : SS_F_CENTRE);
	if (!own->sms)
		return;
	if (!own->centre && own->sms == inherited->sms)
		own->centre = inherited->centre;
	mobile = ss_field_find(&ss7(m)->fields, own->component, SS_F_TO_MOBILE);
	if (own->sms == SS_SMS_MT)
		own->recipient = mobile ? mobile->value : inherited->recipient;
	else if (m->direction != SS_OUTBOUND)
		invoke->msisdn = ss_home_msisdn(m->policy, invoke->msisdn);
	inherited->sms = own->sms;
	inherited->centre = own->centre;
	inherited->recipient = own->recipient;
	if (own->sms != SS_SMS_MT)
		return;

	if (!invoke->moved)
		invoke->category = SS_CAT_NONE;
	fault = own->component->tpdu.p ? ss_read_tpdu_originator(own->component->tpdu, &own->originator) : NULL;
	m->fault = m->fault ? m->fault : fault;
}

static unsigned int traits_of(const struct ss_invoke *invoke)
{
	bool arrives = ss_has_flag(invoke, SS_OP_ARRIVAL);
	bool needs_presence =
		ss_has_flag(invoke, SS_OP_INITIAL_DP) ||
		(invoke->category == SS_CAT_3 && !arrives && !ss_is_map(invoke, SS_MAP_AUTHENTICATION_FAILURE));

	return (arrives ? SS_ARRIVES : 0) | (needs_presence ? SS_NEEDS_PRESENCE : 0) |
	       (ss_has_flag(invoke, SS_OP_REGISTERS) ? SS_REGISTERS : 0) |
	       (ss_is_map(invoke, SS_MAP_PURGE) ? SS_PURGES : 0) |
	       (ss7_invoke(invoke)->sms == SS_SMS_MO ? SS_SENDS_AS_NUMBER : 0);
}

void ss_message_read_invokes(struct ss_message *m)
{
	const struct ss_dialogue *history = ss7(m)->history;
	const char *fault = ss_decode_arguments(&ss7(m)->tcap, ss7(m)->context.application, &ss7(m)->fields);
	bool opens =
		history ? !history->opaque && !ss_we_opened(m) && history->operation_id < 0 : !ss7(m)->history_unknown;
	struct inheritance inherited = { 0 };

	m->fault = m->fault ? m->fault : fault;
	if (history)
		inherited = (struct inheritance){ history->imsi, history->centre, history->recipient, history->sms };

	for (unsigned int i = 0; i < ss7(m)->tcap.n_components && ss7(m)->context.application; i++) {
		const struct ss_component *c = &ss7(m)->tcap.components[i];
		struct ss7_invoke *own = &ss7(m)->invokes[m->n_invokes];
		struct ss_invoke *invoke = &own->core;
		struct ss_class class;

		if (c->type != SS_INVOKE)
			continue;
		*own = (struct ss7_invoke){
			.core.part = i, .component = c, .op = c->operation, .opens = opens && !m->n_invokes
		};
		*(m->n_invokes++ ? &own[-1].core.next : &m->invokes) = invoke;
		invoke->name = own->op ? ss_operation_name(own->op, ss7(m)->context) : "private operation";
		invoke->id = ss_operation_id(ss7(m)->context.application, c->code);
		class = ss_classify(m, invoke->id, own->op);
		invoke->category = class.category;
		invoke->moved = class.moved;
		own->restriction = class.restriction;
		invoke->msisdn = ss_invoke_field(m, invoke, SS_F_MSISDN);
		read_subjects(m, invoke, &inherited);
		read_sms(m, invoke, &inherited);
		invoke->traits = traits_of(invoke);
		invoke->whitelisted = m->lists.whitelisted ||
				      (m->lists.has_operations && ss_is_whitelisted_for(m, invoke->id, own->sms));
	}
}
