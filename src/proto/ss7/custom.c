/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What operators' own rules can match in SS7. */
#include <string.h>

#include "proto/ss7/ss7.h"

static bool has_path(struct ss_span in, const struct ss_condition *condition, unsigned int depth)
{
	struct ss_tlv tlv;

	while (in.len && !ss_ber_next(&in, &tlv)) {
		if (condition->path.tags[depth] != SS_ANY_TAG && condition->path.tags[depth] != tlv.tag)
			continue;
		if (depth + 1 == condition->path.len ?
			    ss_pattern_starts(&condition->pattern, tlv.value.p, tlv.value.len) :
			    tlv.constructed && has_path(tlv.value, condition, depth + 1))
			return true;
	}
	return false;
}

/* The context, or one below it: without its last arc, an identifier covers every version. */
static bool has_context(const struct ss_message *m, const char *wanted)
{
	size_t len = strlen(wanted);
	struct ss_span oid = ss7(m)->tcap.oid;
	uint8_t inherited[7];
	char text[160];

	if (!oid.len)
		oid = (struct ss_span){ inherited, ss_context_to_oid(ss7(m)->context, inherited) };
	ss_ber_oid_str(text, sizeof(text), oid);
	return !strncmp(text, wanted, len) && (!text[len] || text[len] == '.');
}

static bool has_point_code(const struct ss_condition *condition, bool present, uint32_t pc)
{
	return present && (pc & condition->point_codes.mask) == condition->point_codes.value;
}

static bool has_translation_type(const struct ss_condition *condition, const struct ss_address *address)
{
	return address->format >= 2 && address->tt == condition->value;
}

bool ss7_holds(const struct ss_condition *condition, const struct ss_message *m, unsigned int part)
{
	const struct ss7_message *own = ss7(m);
	const struct ss_label *label = &own->envelope.label;
	const struct ss_sccp *sccp = &own->envelope.sccp;

	switch (condition->field) {
	case SS_MATCH_OPC:
		return has_point_code(condition, label->has_opc, label->opc);
	case SS_MATCH_DPC:
		return has_point_code(condition, label->has_dpc, label->dpc);
	case SS_MATCH_CALLING_SSN:
		return sccp->kind && sccp->calling.ssn == condition->value;
	case SS_MATCH_CALLED_SSN:
		return sccp->kind && sccp->called.ssn == condition->value;
	case SS_MATCH_CALLING_TT:
		return has_translation_type(condition, &sccp->calling);
	case SS_MATCH_CALLED_TT:
		return has_translation_type(condition, &sccp->called);
	case SS_MATCH_CONTEXT:
		return has_context(m, condition->oid);
	case SS_MATCH_ARGUMENT_TAGS:
		return own->tcap.n_components && has_path(own->tcap.components[part].parameter, condition, 0);
	case SS_MATCH_TCAP_TAGS:
		return has_path(own->data, condition, 0);
	case SS_MATCH_USER_PART:
		return ss_has_bytes(own->envelope.user_part, condition);
	case SS_MATCH_SCCP_DATA:
		return ss_has_bytes(own->data, condition);
	default:
		return false;
	}
}
