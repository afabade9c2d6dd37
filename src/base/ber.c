/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/ber.h"

#include <osmocom/core/utils.h>

#define INDEFINITE SIZE_MAX
#define MAX_TAG_NUMBER 0x3fff

static const char *const cut_short = "BER: element is longer than its parent";
static const char *const too_deep = "BER: nested deeper than 32 levels";

#define TAG_1(octet) (((octet)&0x1f) == 0x1f ? 0 : ((octet)&0xc0) << 8 | ((octet)&0x1f))
#define TAGS_4(octet) TAG_1(octet), TAG_1((octet) + 1), TAG_1((octet) + 2), TAG_1((octet) + 3)
#define TAGS_16(octet) TAGS_4(octet), TAGS_4((octet) + 4), TAGS_4((octet) + 8), TAGS_4((octet) + 12)
#define TAGS_64(octet) TAGS_16(octet), TAGS_16((octet) + 16), TAGS_16((octet) + 32), TAGS_16((octet) + 48)

const uint16_t ss_ber_short_tags[256] = { TAGS_64(0), TAGS_64(64), TAGS_64(128), TAGS_64(192) };

/* X.690 8.1.2.4: a second spelling of a tag would hide a field from us and not from the receiver. */
static const char *read_long_tag(struct ss_span *in, uint32_t *number)
{
	*number = 0;
	for (unsigned int i = 0; i < 4; i++) {
		uint8_t octet;

		if (!in->len)
			return cut_short;
		octet = ss_span_take_u8(in);
		if (!i && octet == 0x80)
			return "BER: padded tag";
		*number = *number << 7 | (octet & 0x7f);
		if (!(octet & 0x80))
			return *number < 31 ? "BER: tag below 31 in multi-octet form" : NULL;
	}
	return "BER: tag of more than 5 octets";
}

/* Reads tag and length alone. The length is not yet checked against the input, and is SIZE_MAX if indefinite. */
const char *ss_ber_header(struct ss_span *in, struct ss_tlv *tlv)
{
	uint32_t number;
	uint8_t first;
	size_t len;

	if (in->len < 2)
		return cut_short;
	first = ss_span_take_u8(in);
	number = first & 0x1f;
	if (number == 0x1f)
		SS_TRY(read_long_tag(in, &number));
	tlv->tag = (first & 0xc0) << 8 | OSMO_MIN(number, MAX_TAG_NUMBER);
	tlv->constructed = first & 0x20;
	if (!tlv->tag)
		return "BER: stray end-of-contents";
	if (!in->len)
		return cut_short;

	len = ss_span_take_u8(in);
	if (len == 0x80) {
		if (!tlv->constructed)
			return "BER: primitive element of indefinite length";
		len = INDEFINITE;
	} else if (len > 0x80) {
		size_t octets = len & 0x7f;

		if (octets == 0x7f || octets > in->len)
			return cut_short;
		for (len = 0; octets--;) {
			len = len << 8 | ss_span_take_u8(in);
			if (len > UINT16_MAX)
				return cut_short;
		}
	}
	tlv->value = (struct ss_span){ in->p, len };
	return NULL;
}

static bool at_end_of_contents(struct ss_span in)
{
	return in.len >= 2 && !in.p[0] && !in.p[1];
}

static const char *skip_indefinite(struct ss_span *in)
{
	for (unsigned int depth = 1; depth;) {
		struct ss_tlv inner;

		if (at_end_of_contents(*in)) {
			ss_span_take(in, 2);
			depth--;
			continue;
		}
		SS_TRY(ss_ber_header(in, &inner));
		if (inner.value.len == INDEFINITE) {
			if (++depth > SS_BER_MAX_DEPTH)
				return too_deep;
		} else if (inner.value.len > in->len) {
			return cut_short;
		} else {
			ss_span_take(in, inner.value.len);
		}
	}
	return NULL;
}

const char *ss_ber_next_any(struct ss_span *in, struct ss_tlv *tlv)
{
	SS_TRY(ss_ber_header(in, tlv));
	if (tlv->value.len == INDEFINITE) {
		SS_TRY(skip_indefinite(in));
		tlv->value.len = in->p - tlv->value.p - 2;
		return NULL;
	}
	if (tlv->value.len > in->len)
		return cut_short;
	ss_span_take(in, tlv->value.len);
	return NULL;
}

/* Checks every element at every level, including those that nothing else reads. */
const char *ss_ber_check(struct ss_span in)
{
	struct ss_span parents[SS_BER_MAX_DEPTH];
	unsigned int depth = 0;

	while (in.len || depth) {
		struct ss_tlv tlv;

		if (!in.len) {
			in = parents[--depth];
			continue;
		}
		SS_TRY(ss_ber_next(&in, &tlv));
		if (!tlv.constructed)
			continue;
		if (depth == SS_BER_MAX_DEPTH)
			return too_deep;
		parents[depth++] = in;
		in = tlv.value;
	}
	return NULL;
}

const char *ss_ber_integer(const struct ss_tlv *tlv, int32_t *value)
{
	const uint8_t *p = tlv->value.p;
	uint32_t bits;

	if (tlv->constructed || !tlv->value.len || tlv->value.len > 4)
		return "BER: integer is not 1 to 4 octets";
	if (tlv->value.len > 1 && ((p[0] == 0 && p[1] < 0x80) || (p[0] == 0xff && p[1] >= 0x80)))
		return "BER: padded integer";
	bits = p[0] & 0x80 ? UINT32_MAX : 0;
	for (size_t i = 0; i < tlv->value.len; i++)
		bits = bits << 8 | p[i];
	*value = (int32_t)bits;
	return NULL;
}

const char *ss_ber_oid(const struct ss_tlv *tlv)
{
	unsigned int arc_len = 0;

	if (!ss_tlv_is(tlv, SS_TAG_OID, false) || !tlv->value.len || tlv->value.len > 32)
		return "BER: object identifier is not 1 to 32 octets";
	for (size_t i = 0; i < tlv->value.len; i++) {
		if (!arc_len && tlv->value.p[i] == 0x80)
			return "BER: padded object identifier";
		arc_len = tlv->value.p[i] & 0x80 ? arc_len + 1 : 0;
	}
	return arc_len ? "BER: object identifier is cut short" : NULL;
}

void ss_ber_oid_str(char *buf, size_t size, struct ss_span oid)
{
	struct osmo_strbuf sb = { .buf = buf, .len = size };
	unsigned long long arc = 0;

	*buf = '\0';
	for (size_t i = 0; i < oid.len; i++) {
		arc = arc << 7 | (oid.p[i] & 0x7f);
		if (oid.p[i] & 0x80)
			continue;
		if (!sb.chars_needed) {
			unsigned long long root = OSMO_MIN(arc / 40, 2);

			OSMO_STRBUF_PRINTF(sb, "%llu", root);
			arc -= 40 * root;
		}
		OSMO_STRBUF_PRINTF(sb, ".%llu", arc);
		arc = 0;
	}
}
