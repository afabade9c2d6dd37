/* SPDX-License-Identifier: GPL-2.0-or-later */
/* M2PA, RFC 4165 clause 2. */
#include "proto/ss7/decode/envelope.h"

#define HEADER_LEN 16 /* with both sequence numbers */
#define BEFORE_BSN 8
#define BEFORE_FSN 12
#define USER_DATA 1
#define LINK_STATUS 2
#define OUT_OF_SERVICE 9 /* the last state */
#define PRIORITY_SPARE 0x3f

static const char *read_link_status(struct ss_span in, struct ss_envelope *e)
{
	e->name = "link status";
	if (in.len < 4)
		return "M2PA: link status is cut short";
	if (!ss_load32be(in.p) || ss_load32be(in.p) > OUT_OF_SERVICE)
		e->irregular = "M2PA: reserved link state";
	return NULL;
}

/* *mtp3 stays empty if it carries nothing. */
const char *ss_decode_m2pa(struct ss_span in, struct ss_envelope *e, struct ss_span *mtp3)
{
	size_t len = in.len < HEADER_LEN ? 0 : ss_load32be(in.p + 4);
	const uint8_t *header = in.p;

	if (len < HEADER_LEN || len > in.len || in.len > ss_xua_padded(len))
		return "M2PA: header is cut short, or its length is not the message's";
	if (header[0] != 1)
		return "M2PA: version is not 1";
	in = (struct ss_span){ header + HEADER_LEN, len - HEADER_LEN };
	if (header[1] || header[BEFORE_BSN] || header[BEFORE_FSN])
		e->spare_bits = "M2PA: the header's spare bits are set";
	if (header[2] != SS_XUA_M2PA || (header[3] != USER_DATA && header[3] != LINK_STATUS)) {
		e->irregular = "M2PA: reserved message class or type";
		return NULL;
	}
	if (header[3] == LINK_STATUS)
		return read_link_status(in, e);
	if (in.len && ss_span_take_u8(&in) & PRIORITY_SPARE)
		e->spare_bits = "M2PA: the priority's spare bits are set";
	*mtp3 = in;
	return NULL;
}
