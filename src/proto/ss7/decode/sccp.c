/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCP message formats, Q.713 clause 4. */
#include "proto/ss7/decode/sccp.h"

#include <string.h>

#include <osmocom/core/bits.h>
#include <osmocom/core/utils.h>

enum parameter {
	END_OF_OPTIONS = 0x00,
	CALLED = 0x03,
	CALLING = 0x04,
	DATA = 0x0f,
	LONG_DATA = 0x13,
};

struct format {
	enum ss_sccp_kind kind;
	uint8_t fixed_len; /* after the type */
	uint8_t pointer_len;
	bool has_options;
	uint8_t variable[4]; /* ends at 0 */
};

static const struct format formats[] = {
	[0x01] = { SS_SCCP_CONNECTION, 4, 1, true, { CALLED } }, /* CR */
	[0x02] = { SS_SCCP_CONNECTION, 7, 1, true, { 0 } }, /* CC */
	[0x03] = { SS_SCCP_CONNECTION, 4, 1, true, { 0 } }, /* CREF */
	[0x04] = { SS_SCCP_CONNECTION, 7, 1, true, { 0 } }, /* RLSD */
	[0x05] = { SS_SCCP_CONNECTION, 6, 1, false, { 0 } }, /* RLC */
	[0x06] = { SS_SCCP_CONNECTION, 4, 1, false, { DATA } }, /* DT1 */
	[0x07] = { SS_SCCP_CONNECTION, 5, 1, false, { DATA } }, /* DT2 */
	[0x08] = { SS_SCCP_CONNECTION, 5, 1, false, { 0 } }, /* AK */
	[SS_SCCP_UDT] = { SS_SCCP_DATA, 1, 1, false, { CALLED, CALLING, DATA } },
	[SS_SCCP_UDTS] = { SS_SCCP_RETURNED, 1, 1, false, { CALLED, CALLING, DATA } },
	[0x0b] = { SS_SCCP_CONNECTION, 3, 1, false, { DATA } }, /* ED */
	[0x0c] = { SS_SCCP_CONNECTION, 3, 1, false, { 0 } }, /* EA */
	[0x0d] = { SS_SCCP_CONNECTION, 7, 1, false, { 0 } }, /* RSR */
	[0x0e] = { SS_SCCP_CONNECTION, 6, 1, false, { 0 } }, /* RSC */
	[0x0f] = { SS_SCCP_CONNECTION, 4, 1, false, { 0 } }, /* ERR */
	[0x10] = { SS_SCCP_CONNECTION, 10, 1, false, { 0 } }, /* IT */
	[SS_SCCP_XUDT] = { SS_SCCP_DATA, 2, 1, true, { CALLED, CALLING, DATA } },
	[SS_SCCP_XUDTS] = { SS_SCCP_RETURNED, 2, 1, true, { CALLED, CALLING, DATA } },
	[SS_SCCP_LUDT] = { SS_SCCP_DATA, 2, 2, true, { CALLED, CALLING, LONG_DATA } },
	[SS_SCCP_LUDTS] = { SS_SCCP_RETURNED, 2, 2, true, { CALLED, CALLING, LONG_DATA } },
};

struct reader {
	struct ss_span msg;
	enum ss_variant variant;
	struct ss_sccp *sccp;
	uint32_t seen; /* a bit for each parameter that we read */
	struct ss_extents parts;
};

static const char *const too_long = "SCCP: part is longer than the message";

void ss_segment_set(struct ss_segment *segment, const uint8_t *four_octets)
{
	segment->first = four_octets[0] & 0x80;
	segment->remaining = four_octets[0] & 0xf;
	segment->reference = ss_load32be(four_octets) & 0xffffff;
	segment->present = !segment->first || segment->remaining;
}

/* Management is known by its content too, or SSN 1 would carry TCAP past the rules. Q.713 5.3, T1.112.3 5.1. */
void ss_sccp_set_kind(struct ss_sccp *sccp, enum ss_sccp_kind kind)
{
	const struct ss_span *data = &sccp->data;

	sccp->kind = kind;
	if (kind == SS_SCCP_CONNECTION || sccp->called.ssn != SS_SSN_MANAGEMENT || sccp->segment.present)
		return;
	if (data->len >= 5 && data->len <= 7 && ((data->p[0] >= 1 && data->p[0] <= 6) || data->p[0] >= 253))
		sccp->kind = SS_SCCP_MANAGEMENT;
}

static size_t load(const uint8_t *p, size_t len)
{
	return len == 2 ? osmo_load16le(p) : *p;
}

static const char *claim(struct reader *r, size_t start, size_t end)
{
	return ss_extents_add(&r->parts, start, end) ? NULL : "SCCP: overlapping parts";
}

static const char *store(struct reader *r, uint8_t name, struct ss_span value)
{
	if (name == LONG_DATA)
		name = DATA;
	if (name != CALLED && name != CALLING && name != DATA && name != SS_SCCP_SEGMENTATION)
		return NULL;
	if (r->seen & 1U << name)
		return "SCCP: repeated parameter";
	r->seen |= 1U << name;

	if (name == DATA) {
		r->sccp->data = value;
	} else if (name == SS_SCCP_SEGMENTATION) {
		if (value.len != 4)
			return "SCCP: segmentation is not 4 octets";
		ss_segment_set(&r->sccp->segment, value.p);
	} else {
		return ss_decode_sccp_address(value, r->variant, name == CALLED ? &r->sccp->called : &r->sccp->calling);
	}
	return NULL;
}

/* Reads the length at *pos and the value after it, and moves past both. */
static const char *read_parameter(struct reader *r, uint8_t name, size_t *pos)
{
	size_t length_len = name == LONG_DATA ? 2 : 1;
	struct ss_span value;

	if (*pos + length_len > r->msg.len)
		return too_long;
	value = (struct ss_span){ r->msg.p + *pos + length_len, load(r->msg.p + *pos, length_len) };
	*pos += length_len + value.len;
	return *pos > r->msg.len ? too_long : store(r, name, value);
}

static const char *read_options(struct reader *r, size_t start)
{
	size_t pos = start;

	if (start >= r->msg.len)
		return too_long;
	while (pos < r->msg.len) {
		uint8_t name = r->msg.p[pos++];

		if (name == END_OF_OPTIONS)
			break;
		/* Receivers differ on its length's size and byte order. */
		if (name == LONG_DATA)
			return "SCCP: long data among the options";
		SS_TRY(read_parameter(r, name, &pos));
	}
	return claim(r, start, pos);
}

struct ss_sccp_pointers ss_sccp_pointers(uint8_t type)
{
	const struct format *format = &formats[type];

	return (struct ss_sccp_pointers){ 1 + format->fixed_len, format->pointer_len,
					  strlen((const char *)format->variable) + format->has_options };
}

static const char *read_parts(struct reader *r, const struct format *format)
{
	size_t width = format->pointer_len;
	size_t n_variable = 0;
	size_t at = 1 + format->fixed_len;
	size_t header_len;

	while (format->variable[n_variable])
		n_variable++;
	header_len = at + width * (n_variable + format->has_options);
	if (r->msg.len < header_len)
		return "SCCP: message is cut short";
	claim(r, 0, header_len);

	/* Q.713 2.3: a pointer counts from its last octet. */
	for (size_t i = 0; i < n_variable; i++, at += width) {
		size_t start = at + width - 1 + load(r->msg.p + at, width);
		size_t pos = start;

		SS_TRY(read_parameter(r, format->variable[i], &pos));
		SS_TRY(claim(r, start, pos));
	}
	if (!format->has_options || !load(r->msg.p + at, width))
		return NULL;
	return read_options(r, at + width - 1 + load(r->msg.p + at, width));
}

__attribute__((flatten)) const char *ss_decode_sccp(struct ss_span in, enum ss_variant variant, struct ss_sccp *sccp)
{
	struct reader r;
	const struct format *format;

	r.msg = in;
	r.variant = variant;
	r.sccp = sccp;
	r.seen = r.parts.n = r.parts.end = 0;
	ss_sccp_clear(sccp);
	if (!in.len || in.p[0] >= ARRAY_SIZE(formats) || !formats[in.p[0]].kind)
		return "SCCP: unknown message type";
	sccp->type = in.p[0];
	format = &formats[sccp->type];
	SS_TRY(read_parts(&r, format));
	if (format->kind != SS_SCCP_CONNECTION) {
		sccp->protocol_class = in.p[1];
		sccp->hops = format->fixed_len == 2 ? in.p[2] : 0;
	}
	ss_sccp_set_kind(sccp, format->kind);
	return NULL;
}
