/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rules/message.h"

static bool is_internal_here(const struct ss_message *m, const struct ss_operation *op)
{
	uint8_t from = m->envelope.sccp.calling.ssn;

	switch (op->mixed) {
	case SS_IF_FROM_VLR:
		return from == SS_SSN_VLR;
	case SS_IF_VCSG:
		return m->context.family == SS_MAP_VCSG_UPDATE;
	case SS_UNLESS_FROM_HLR:
		return from != SS_SSN_HLR;
	case SS_UNLESS_FROM_VLR:
		return from != SS_SSN_VLR;
	case SS_UNLESS_FROM_VLR_OR_MSC:
		return from != SS_SSN_VLR && from != SS_SSN_MSC;
	case SS_UNLESS_TO_HLR:
		return m->envelope.sccp.called.ssn != SS_SSN_HLR;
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

const char *ss_invoke_name(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return invoke->op ? ss_operation_name(invoke->op, m->context) : "private operation";
}

const char *ss_sender_name(const struct ss_message *m)
{
	return ss_operator_name(m->calling.owner);
}

/* The VLR or SGSN that an invoke speaks for. */
ss_number ss_serving_node(const struct ss_message *m, const struct ss_invoke *invoke)
{
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_VLR || f->kind == SS_F_SGSN)
			return f->value;
	}
	return m->calling.number;
}

bool ss_in_startup_grace(const struct ss_message *m)
{
	uint64_t grace_us = m->policy->settings[SS_SET_STARTUP_GRACE] * SS_SECOND;

	return grace_us && m->state->now_us < m->state->started_us + grace_us;
}
