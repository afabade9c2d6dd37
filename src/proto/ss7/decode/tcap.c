/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The transaction and component portions, Q.773 4.2.1 and 4.2.2. */
#include "proto/ss7/decode/tcap.h"

#include <string.h>

#define TAG_OTID SS_TAG_APPLICATION(8)
#define TAG_DTID SS_TAG_APPLICATION(9)
#define TAG_ABORT_CAUSE SS_TAG_APPLICATION(10)
#define TAG_DIALOGUE SS_TAG_APPLICATION(11)
#define TAG_COMPONENTS SS_TAG_APPLICATION(12)
#define TAG_LINKED_ID SS_TAG_CONTEXT(0)
#define TAG_NO_LINKED_ID SS_TAG_CONTEXT(1) /* X.880's "absent" */

const struct value_string ss_tcap_type_names[] = {
	{ SS_TCAP_UNIDIRECTIONAL, "unidirectional" },
	{ SS_TCAP_BEGIN, "begin" },
	{ SS_TCAP_END, "end" },
	{ SS_TCAP_CONTINUE, "continue" },
	{ SS_TCAP_ABORT, "abort" },
	{ 0, NULL },
};

const struct value_string ss_component_type_names[] = {
	{ SS_INVOKE, "invoke" },
	{ SS_RESULT, "result" },
	{ SS_ERROR, "error" },
	{ SS_REJECT, "reject" },
	{ SS_RESULT_NOT_LAST, "result-not-last" },
	{ 0, NULL },
};

static const char *read_code(struct ss_span *in, struct ss_component *c)
{
	struct ss_tlv tlv;

	if (!in->len)
		return "TCAP: component has no code";
	SS_TRY(ss_ber_next(in, &tlv));
	if (c->type == SS_INVOKE && ss_tlv_is(&tlv, TAG_LINKED_ID, false)) {
		int32_t linked_id;

		SS_TRY(ss_ber_integer(&tlv, &linked_id));
		SS_TRY(ss_ber_next(in, &tlv));
	} else if (c->type == SS_INVOKE && ss_tlv_is(&tlv, TAG_NO_LINKED_ID, false) && !tlv.value.len) {
		SS_TRY(ss_ber_next(in, &tlv));
	}
	if (tlv.tag == SS_TAG_OID)
		return c->type == SS_ERROR ? ss_ber_oid(&tlv) : "TCAP: global operation code";
	if (tlv.tag != SS_TAG_INTEGER)
		return "TCAP: component has no code";
	SS_TRY(ss_ber_integer(&tlv, &c->code));
	c->has_code = true;
	return NULL;
}

static const char *read_code_and_parameter(struct ss_span in, struct ss_component *c)
{
	struct ss_tlv tlv;

	SS_TRY(read_code(&in, c));
	c->parameter = in;
	if (in.len)
		SS_TRY(ss_ber_next(&in, &tlv));
	return in.len ? "TCAP: component has more than one parameter" : NULL;
}

static const char *read_component(struct ss_span in, struct ss_component *c)
{
	struct ss_tlv tlv;

	SS_TRY(ss_ber_next(&in, &tlv));
	if (c->type == SS_REJECT && tlv.tag == SS_TAG_NULL)
		return NULL;
	if (tlv.tag != SS_TAG_INTEGER)
		return "TCAP: component has no invoke id";
	SS_TRY(ss_ber_integer(&tlv, &c->id));
	c->has_id = true;

	if (c->type == SS_INVOKE || c->type == SS_ERROR)
		return read_code_and_parameter(in, c);
	if (c->type == SS_REJECT || !in.len)
		return NULL;
	SS_TRY(ss_ber_next(&in, &tlv));
	if (!ss_tlv_is(&tlv, SS_TAG_SEQUENCE, true) || in.len)
		return "TCAP: result is not one sequence";
	return tlv.value.len ? read_code_and_parameter(tlv.value, c) : NULL;
}

static const char *read_components(struct ss_span in, struct ss_tcap *tcap)
{
	while (in.len) {
		struct ss_component *c = &tcap->components[tcap->n_components];
		struct ss_tlv tlv;
		int type;

		SS_TRY(ss_ber_next(&in, &tlv));
		type = tlv.tag - SS_TAG_CONTEXT(0);
		if (!tlv.constructed || !((type >= SS_INVOKE && type <= SS_REJECT) || type == SS_RESULT_NOT_LAST))
			return "TCAP: unknown component type";
		if (tcap->n_components == SS_MAX_COMPONENTS)
			return "TCAP: more than 32 components";
		*c = (struct ss_component){ .type = type };
		SS_TRY(read_component(tlv.value, c));
		tcap->n_components++;
	}
	return NULL;
}

static const char *read_tid(struct ss_span *in, uint16_t tag, ss_tid *tid)
{
	uint32_t value = 0;
	struct ss_tlv tlv;

	if (ss_ber_next(in, &tlv) || !ss_tlv_is(&tlv, tag, false) || tlv.value.len < 1 || tlv.value.len > 4)
		return "TCAP: transaction id is missing or not 1 to 4 octets";
	for (size_t i = 0; i < tlv.value.len; i++)
		value = value << 8 | tlv.value.p[i];
	*tid = SS_TID(value, tlv.value.len);
	return NULL;
}

static const char *read_tids(struct ss_span *in, enum ss_tcap_type type, struct ss_tcap *tcap)
{
	if (type == SS_TCAP_BEGIN || type == SS_TCAP_CONTINUE)
		SS_TRY(read_tid(in, TAG_OTID, &tcap->otid));
	if (type != SS_TCAP_BEGIN && type != SS_TCAP_UNIDIRECTIONAL)
		SS_TRY(read_tid(in, TAG_DTID, &tcap->dtid));
	tcap->type = type;
	return NULL;
}

static const char *read_portions(struct ss_span in, bool first, struct ss_tcap *tcap)
{
	bool is_abort = tcap->type == SS_TCAP_ABORT;

	for (; in.len; first = false) {
		struct ss_tlv tlv;

		SS_TRY(ss_ber_next(&in, &tlv));
		if (first && ss_tlv_is(&tlv, TAG_DIALOGUE, true))
			SS_TRY(ss_decode_dialogue_portion(tlv.value, tcap));
		else if (!is_abort && !in.len && ss_tlv_is(&tlv, TAG_COMPONENTS, true))
			return read_components(tlv.value, tcap);
		else if (!is_abort || !first || in.len || !ss_tlv_is(&tlv, TAG_ABORT_CAUSE, false))
			return "TCAP: portion is unknown, repeated or misplaced";
		else if ((tcap->has_abort_cause = tlv.value.len == 1))
			tcap->abort_cause = *tlv.value.p;
	}
	return NULL;
}

static enum ss_tcap_type type_of(struct ss_span in)
{
	const uint32_t types = 1 << SS_TCAP_UNIDIRECTIONAL | 1 << SS_TCAP_BEGIN | 1 << SS_TCAP_END |
			       1 << SS_TCAP_CONTINUE | 1 << SS_TCAP_ABORT;

	if (!in.len || (in.p[0] & 0xe0) != 0x60 || !(types >> (in.p[0] & 0x1f) & 1))
		return SS_TCAP_NONE;
	return in.p[0] & 0x1f;
}

void ss_tcap_clear(struct ss_tcap *tcap)
{
	memset(tcap, 0, offsetof(struct ss_tcap, components));
}

/* For a returned message, whose data may be cut short: type and transaction ids, if they are there. */
void ss_decode_tcap_head(struct ss_span in, struct ss_tcap *tcap)
{
	enum ss_tcap_type type = type_of(in);
	struct ss_tlv tlv;

	ss_tcap_clear(tcap);
	if (type && !ss_ber_header(&in, &tlv) && read_tids(&in, type, tcap))
		ss_tcap_clear(tcap);
}

/* Data that is not ITU TCAP at all is no fault: the type stays SS_TCAP_NONE. */
const char *ss_decode_tcap(struct ss_span in, struct ss_tcap *tcap)
{
	enum ss_tcap_type type = type_of(in);
	struct ss_span body;
	const char *fault;
	bool has_dialogue;
	struct ss_tlv tlv;

	ss_tcap_clear(tcap);
	if (!in.len)
		return "SCCP: no data";
	if (!type)
		return in.p[0] == 0x7f ? "TCAP: message tag in multi-octet form" : NULL;
	SS_TRY(ss_ber_next(&in, &tlv));
	body = tlv.value;
	SS_TRY(read_tids(&body, type, tcap));
	if (in.len)
		return "TCAP: bytes after the message";
	has_dialogue = ss_take_usual_dialogue_portion(&body, tcap);
	fault = ss_ber_check(body);
	if (!fault)
		return read_portions(body, !has_dialogue, tcap);
	/* As it would be, had the dialogue portion been written in any other way. */
	tcap->oid = (struct ss_span){ 0 };
	tcap->context = (struct ss_context){ 0 };
	return fault;
}
