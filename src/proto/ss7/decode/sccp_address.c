/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Q.713 3.4 and T1.112.3 3.4. */
#include <osmocom/core/bits.h>

#include "proto/ss7/decode/sccp.h"

static const char *const cut_short = "SCCP: address is cut short";

const char *ss_address_set_digits(struct ss_address *addr, const uint8_t *bcd, size_t n_digits)
{
	if (n_digits > SS_GT_MAX_DIGITS)
		return "SCCP: global title of more than 30 digits";
	addr->bcd = bcd;
	addr->n_digits = n_digits;
	addr->digits = ss_number_from_bcd(bcd, n_digits);
	return NULL;
}

static const char *read_gt(struct ss_span in, struct ss_address *addr)
{
	static const uint8_t header_len[] = { 0, 1, 1, 2, 3 };
	bool odd;

	if (addr->format > 4)
		return "SCCP: unknown global title format";
	if (in.len < header_len[addr->format])
		return cut_short;

	if (addr->format == 1) {
		odd = in.p[0] & 0x80;
		addr->nature = in.p[0] & 0x7f;
		addr->is_bcd = true;
	} else if (addr->format == 2) {
		/* No odd/even indication: only an F can be told from a digit. */
		odd = in.p[in.len - 1] >> 4 == 0xf;
		addr->tt = in.p[0];
	} else {
		uint8_t scheme = in.p[1] & 0xf;

		odd = scheme == 1;
		addr->is_bcd = scheme == 1 || scheme == 2;
		addr->tt = in.p[0];
		addr->plan = in.p[1] >> 4;
		if (addr->format == 4)
			addr->nature = in.p[2] & 0x7f;
	}
	ss_span_take(&in, header_len[addr->format]);
	return ss_address_set_digits(addr, in.p, in.len ? 2 * in.len - odd : 0);
}

static const char *read_itu(struct ss_span *in, uint8_t indicator, struct ss_address *addr)
{
	bool has_ssn = indicator & 2;

	addr->has_pc = indicator & 1;
	if (in->len < 2U * addr->has_pc + has_ssn)
		return cut_short;
	if (addr->has_pc)
		addr->pc = osmo_load16le(ss_span_take(in, 2).p) & 0x3fff;
	if (has_ssn)
		addr->ssn = ss_span_take_u8(in);
	return NULL;
}

static const char *read_ansi(struct ss_span *in, uint8_t indicator, struct ss_address *addr)
{
	bool has_ssn = indicator & 1;

	addr->has_pc = indicator & 2;
	if (in->len < 3U * addr->has_pc + has_ssn)
		return cut_short;
	if (has_ssn)
		addr->ssn = ss_span_take_u8(in);
	if (addr->has_pc)
		addr->pc = ss_load_ansi_pc(ss_span_take(in, 3).p);
	if (addr->format > 2)
		return "SCCP: unknown global title format";
	if (addr->format == 1)
		addr->format = 3;
	return NULL;
}

const char *ss_decode_sccp_address(struct ss_span in, enum ss_variant variant, struct ss_address *addr)
{
	uint8_t indicator;

	*addr = (struct ss_address){ .raw = in };
	if (!in.len)
		return cut_short;
	indicator = ss_span_take_u8(&in);
	addr->route_on_ssn = indicator & 0x40;
	addr->format = indicator >> 2 & 0xf;
	/* An ANSI network marks its own form with the national bit, and otherwise uses ITU's. */
	if (variant == SS_VARIANT_ANSI && indicator & 0x80)
		SS_TRY(read_ansi(&in, indicator, addr));
	else
		SS_TRY(read_itu(&in, indicator, addr));
	return addr->format ? read_gt(in, addr) : NULL;
}
