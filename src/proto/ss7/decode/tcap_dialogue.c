/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The dialogue portion, Q.773 4.2.3, and MAP-OPEN inside it, TS 29.002 17.4. */
#include <string.h>

#include "proto/ss7/decode/identity.h"
#include "proto/ss7/decode/tcap.h"

#define TAG_ABRT SS_TAG_APPLICATION(4)
#define TAG_CONTEXT_NAME SS_TAG_CONTEXT(1)
#define TAG_RESULT SS_TAG_CONTEXT(2)
#define TAG_USER_INFORMATION SS_TAG_CONTEXT(30)

static const uint8_t dialogue_as[] = { 0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01 };
static const uint8_t unidialogue_as[] = { 0x00, 0x11, 0x86, 0x05, 0x01, 0x02, 0x01 };
static const uint8_t map_dialogue_as[] = { 0x04, 0x00, 0x00, 0x01, 0x01, 0x01, 0x01 };

static bool is_oid(struct ss_span oid, const uint8_t expected[7])
{
	return oid.len == 7 && !memcmp(oid.p, expected, 7);
}

static const char *read_only_element(struct ss_span in, struct ss_tlv *tlv)
{
	SS_TRY(ss_ber_next(&in, tlv));
	return in.len ? "TCAP: dialogue element is repeated" : NULL;
}

/* X.690 8.18. syntax is empty without a direct reference; the encoding is the last element. */
static const char *read_external(const struct ss_tlv *external, struct ss_span *syntax, struct ss_tlv *encoding)
{
	struct ss_span in = external->value;

	*syntax = (struct ss_span){ 0 };
	if (!ss_tlv_is(external, SS_TAG_EXTERNAL, true))
		return "TCAP: dialogue element is not an EXTERNAL";
	do {
		SS_TRY(ss_ber_next(&in, encoding));
		if (encoding->tag == SS_TAG_OID) {
			if (syntax->len)
				return "TCAP: dialogue element is repeated";
			SS_TRY(ss_ber_oid(encoding));
			*syntax = encoding->value;
		}
	} while (encoding->tag < SS_TAG_CONTEXT(0));
	return in.len ? "TCAP: dialogue element is repeated" : NULL;
}

/* The value, whether it came as a single ASN.1 type or octet-aligned. */
static const char *read_encoding(const struct ss_tlv *encoding, struct ss_tlv *pdu)
{
	if (ss_tlv_is(encoding, SS_TAG_CONTEXT(1), false))
		SS_TRY(ss_ber_check(encoding->value));
	else if (!ss_tlv_is(encoding, SS_TAG_CONTEXT(0), true))
		return "TCAP: unknown dialogue encoding";
	SS_TRY(read_only_element(encoding->value, pdu));
	return pdu->constructed ? NULL : "TCAP: dialogue PDU is not constructed";
}

static const char *read_map_open(struct ss_span in, struct ss_tcap *tcap)
{
	uint16_t next = SS_TAG_CONTEXT(0);

	while (in.len) {
		struct ss_tlv tlv;

		SS_TRY(ss_ber_next(&in, &tlv));
		if (tlv.tag != SS_TAG_CONTEXT(0) && tlv.tag != SS_TAG_CONTEXT(1))
			continue;
		if (tlv.tag < next || tlv.constructed)
			return "MAP: reference is repeated, constructed or misplaced";
		next = tlv.tag + 1;
		if (tlv.tag == SS_TAG_CONTEXT(1))
			SS_TRY(ss_read_address(tlv.value, &tcap->origination_reference));
		else
			SS_TRY(ss_read_reference(tlv.value, &tcap->destination_reference, &tcap->destination_is_imsi));
	}
	return NULL;
}

/* A CAP node reads no identity in user information, and the lengths are known to nest. */
static const char *excuse_in_cap(const char *fault, struct ss_tcap *tcap)
{
	if (tcap->context.application != SS_APP_CAP)
		return fault;
	tcap->fault_unless_cap = fault;
	return NULL;
}

static const char *read_user_information(struct ss_span in, struct ss_tcap *tcap)
{
	bool seen = false;

	while (in.len) {
		struct ss_tlv external, encoding, pdu;
		struct ss_span syntax;
		const char *fault;

		SS_TRY(ss_ber_next(&in, &external));
		fault = read_external(&external, &syntax, &encoding);
		if (fault) {
			SS_TRY(excuse_in_cap(fault, tcap));
			continue;
		}
		/* A receiver may ignore the syntax's name, so in a MAP dialogue the content decides too. */
		if (is_oid(syntax, map_dialogue_as))
			SS_TRY(read_encoding(&encoding, &pdu));
		else if (tcap->context.application != SS_APP_MAP || read_encoding(&encoding, &pdu))
			continue;
		if (pdu.tag != SS_TAG_CONTEXT(0))
			continue;
		if (seen)
			return "MAP: repeated MAP-OPEN";
		seen = true;
		SS_TRY(read_map_open(pdu.value, tcap));
	}
	return NULL;
}

static const char *read_apdu_element(const struct ss_tlv *tlv, struct ss_tcap *tcap)
{
	static const char *const primitive = "TCAP: dialogue element is not constructed";
	struct ss_tlv inner;
	int32_t result;

	if (tlv->tag != TAG_CONTEXT_NAME && tlv->tag != TAG_RESULT && tlv->tag != TAG_USER_INFORMATION)
		return NULL;
	if (tlv->tag == TAG_USER_INFORMATION)
		return tlv->constructed ? read_user_information(tlv->value, tcap) : excuse_in_cap(primitive, tcap);
	if (!tlv->constructed)
		return primitive;
	SS_TRY(read_only_element(tlv->value, &inner));
	if (tlv->tag == TAG_RESULT) {
		SS_TRY(ss_ber_integer(&inner, &result));
		tcap->refused = result;
		return NULL;
	}
	SS_TRY(ss_ber_oid(&inner));
	tcap->oid = inner.value;
	tcap->context = ss_context_from_oid(inner.value);
	return NULL;
}

static const char *read_apdu(struct ss_span in, struct ss_tcap *tcap)
{
	for (uint16_t last = 0; in.len;) {
		struct ss_tlv tlv;

		SS_TRY(ss_ber_next(&in, &tlv));
		if (tlv.tag <= last)
			return "TCAP: dialogue element is repeated or misplaced";
		last = tlv.tag;
		SS_TRY(read_apdu_element(&tlv, tcap));
	}
	return tcap->context.named ? NULL : "TCAP: dialogue portion names no context";
}

/* Without user information, nearly every node writes a request or an acceptance in the same octets, but for the
 * context. Knowing those by sight saves a quarter of TCAP's decoding. */
#define EXTERNAL(len) 0x6b, (len) + 15, 0x28, (len) + 13, 6, 7, 0, 0x11, 0x86, 5, 1, 1, 1, 0xa0, (len) + 2
#define VERSION_1 0x80, 2, 7, 0x80
#define CONTEXT_NAME 0xa1, 9, 6, 7
#define OID_LEN 7

static const uint8_t usual_request[] = { EXTERNAL(15), 0x60, 15, VERSION_1, CONTEXT_NAME };
static const uint8_t short_request[] = { EXTERNAL(11), 0x60, 11, CONTEXT_NAME };
static const uint8_t usual_response[] = { EXTERNAL(27), 0x61, 27, VERSION_1, CONTEXT_NAME };
static const uint8_t short_response[] = { EXTERNAL(23), 0x61, 23, CONTEXT_NAME };
static const uint8_t accepted[] = { 0xa2, 3, 2, 1, 0, 0xa3, 5, 0xa1, 3, 2, 1, 0 };

static inline bool take_known(struct ss_span *in, const uint8_t *head, size_t head_len, size_t tail_len,
			      struct ss_tcap *tcap)
{
	const uint8_t *oid;

	if (in->len < head_len + OID_LEN + tail_len || memcmp(in->p, head, head_len) != 0)
		return false;
	oid = in->p + head_len;
	if ((ss_load32be(oid) | ss_load32be(oid + 3)) & 0x80808080 || memcmp(oid + OID_LEN, accepted, tail_len) != 0)
		return false;
	tcap->oid = (struct ss_span){ oid, OID_LEN };
	tcap->context = ss_context_from_oid(tcap->oid);
	ss_span_take(in, head_len + OID_LEN + tail_len);
	return true;
}

/* False, with nothing changed, for any other octets. */
bool ss_take_usual_dialogue_portion(struct ss_span *in, struct ss_tcap *tcap)
{
	return take_known(in, usual_request, sizeof(usual_request), 0, tcap) ||
	       take_known(in, usual_response, sizeof(usual_response), sizeof(accepted), tcap) ||
	       take_known(in, short_request, sizeof(short_request), 0, tcap) ||
	       take_known(in, short_response, sizeof(short_response), sizeof(accepted), tcap);
}

const char *ss_decode_dialogue_portion(struct ss_span in, struct ss_tcap *tcap)
{
	struct ss_tlv external, encoding, apdu;
	bool is_abort = tcap->type == SS_TCAP_ABORT;
	struct ss_span syntax;

	/* Before the dialogue portion existed, an abort carried any user information under this tag. */
	if (is_abort && (!in.len || in.p[0] != 0x28))
		return NULL;
	SS_TRY(read_only_element(in, &external));
	SS_TRY(read_external(&external, &syntax, &encoding));
	if (!is_oid(syntax, dialogue_as) && !is_oid(syntax, unidialogue_as))
		return is_abort ? NULL : "TCAP: unknown dialogue syntax";
	SS_TRY(read_encoding(&encoding, &apdu));
	if (apdu.tag == SS_TAG_APPLICATION(0) || apdu.tag == SS_TAG_APPLICATION(1))
		return read_apdu(apdu.value, tcap);
	return is_abort && apdu.tag == TAG_ABRT ? NULL : "TCAP: unexpected dialogue PDU";
}
