/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Basic Encoding Rules, ITU-T X.690. */
#pragma once

#include "base/span.h"

#define SS_BER_MAX_DEPTH 32

/* A tag is its class and number; whether it is constructed is kept apart. */
#define SS_TAG_APPLICATION(n) (0x4000 | (n))
#define SS_TAG_CONTEXT(n) (0x8000 | (n))
#define SS_TAG_INTEGER 2
#define SS_TAG_OCTETS 4
#define SS_TAG_NULL 5
#define SS_TAG_OID 6
#define SS_TAG_EXTERNAL 8
#define SS_TAG_ENUMERATED 10
#define SS_TAG_SEQUENCE 16

struct ss_tlv {
	uint16_t tag;
	bool constructed;
	struct ss_span value;
};

const char *ss_ber_next_any(struct ss_span *in, struct ss_tlv *tlv);
const char *ss_ber_header(struct ss_span *in, struct ss_tlv *tlv);
const char *ss_ber_check(struct ss_span in);
const char *ss_ber_integer(const struct ss_tlv *tlv, int32_t *value);
const char *ss_ber_oid(const struct ss_tlv *tlv);
void ss_ber_oid_str(char *buf, size_t size, struct ss_span oid);

/* By an element's first octet: its tag, or 0 if that has further octets or is not allowed. */
extern const uint16_t ss_ber_short_tags[256];

/* Nearly every element has a tag and a length of one octet each. */
static inline __attribute__((always_inline)) const char *ss_ber_next(struct ss_span *in, struct ss_tlv *tlv)
{
	const uint8_t *p = in->p;

	/* Copies, so that the caller's own can stay in registers. */
	if (__builtin_expect(in->len < 2 || p[1] >= 0x80 || p[1] + 2U > in->len || !ss_ber_short_tags[p[0]], false)) {
		struct ss_span rest = *in;
		struct ss_tlv found = { 0 };
		const char *fault = ss_ber_next_any(&rest, &found);

		*in = rest;
		*tlv = found;
		return fault;
	}
	*tlv = (struct ss_tlv){ ss_ber_short_tags[p[0]], p[0] & 0x20, { p + 2, p[1] } };
	ss_span_take(in, 2 + tlv->value.len);
	return NULL;
}

static inline bool ss_tlv_is(const struct ss_tlv *tlv, uint16_t tag, bool constructed)
{
	return tlv->tag == tag && tlv->constructed == constructed;
}
