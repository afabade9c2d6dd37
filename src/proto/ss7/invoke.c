/* SPDX-License-Identifier: GPL-2.0-or-later */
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
	uint8_t from = ss7(m)->envelope.sccp.calling.ssn, to = ss7(m)->envelope.sccp.called.ssn;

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
