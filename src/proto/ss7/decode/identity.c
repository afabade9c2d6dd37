/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/identity.h"

#include <osmocom/core/utils.h>

#include "proto/ss7/decode/sccp.h"

/* The nature of an AddressString, which is also an SMS address's type of number. */
#define TON_UNKNOWN 0
#define TON_INTERNATIONAL 1
#define TON_NATIONAL 2

/* TS 29.002 17.7.8, TBCD-STRING. */
static const char *count_digits(struct ss_span in, unsigned int *n_digits)
{
	/* Nearly always, only the last nibble can be a filler. */
	*n_digits = in.len ? 2 * in.len - (in.p[in.len - 1] >= 0xf0) : 0;
	if (*n_digits <= SS_NUMBER_DIGITS && ss_number_is_decimal(ss_number_from_bcd(in.p, *n_digits)))
		return NULL;
	*n_digits = 0;
	for (unsigned int i = 0; i < 2 * in.len; i++) {
		uint8_t nibble = in.p[i / 2] >> (i & 1 ? 4 : 0) & 0xf;

		if (nibble == 0xf)
			continue;
		if (nibble > 9 || *n_digits != i)
			return "identity has a filler or a non-digit inside";
		++*n_digits;
	}
	return NULL;
}

const char *ss_read_imsi(struct ss_span in, ss_number *imsi)
{
	unsigned int n_digits;

	if (in.len > 8)
		return "IMSI is longer than 8 octets";
	SS_TRY(count_digits(in, &n_digits));
	if (n_digits < 5 || n_digits > SS_NUMBER_DIGITS)
		return "IMSI is not 5 to 15 digits";
	*imsi = ss_number_from_bcd(in.p, n_digits);
	return NULL;
}

/* AddressString. One without digits, or in national form, is a number that nobody owns. */
const char *ss_read_address(struct ss_span in, ss_number *number)
{
	unsigned int n_digits;
	uint8_t nature;

	if (in.len < 1 || in.len > 20)
		return "address is not 1 to 20 octets";
	nature = ss_span_take_u8(&in) >> 4 & 7;
	SS_TRY(count_digits(in, &n_digits));
	/* The longest numbers leave no room for the international prefix. */
	if (n_digits >= SS_NUMBER_DIGITS && !in.p[0] && in.p[1] & 0xf) {
		*number = ss_number_from_bcd(in.p + 1, n_digits - 2);
		return NULL;
	}
	*number = ss_number_from_bcd(in.p, n_digits);
	if (!n_digits || (nature != TON_INTERNATIONAL && nature != TON_UNKNOWN))
		*number = ss_number_local(*number);
	return NULL;
}

/* An AddressString whose faults must not stop the message. */
ss_number ss_read_loose_address(struct ss_span in)
{
	uint8_t nature = in.len ? ss_span_take_u8(&in) >> 4 & 7 : TON_UNKNOWN;
	ss_number number = ss_read_loose_digits(in);

	return nature == TON_INTERNATIONAL || nature == TON_UNKNOWN || ss_number_is_local(number) ?
		       number :
		       ss_number_local(number);
}

/* MAP-OPEN's destination reference: an IMSI if its numbering plan says so. The nature is not looked at. */
const char *ss_read_reference(struct ss_span in, ss_number *number, bool *is_imsi)
{
	if (!in.len)
		return "address is not 1 to 20 octets";
	*is_imsi = (ss_span_take_u8(&in) & 0xf) == SS_PLAN_E212;
	if (*is_imsi)
		return ss_read_imsi(in, number);
	if (ss_read_imsi(in, number))
		*number = 0;
	return NULL;
}

/* Q.763 3.9, 3.10 and 3.44. A called number may end in ST. */
const char *ss_read_isup_number(struct ss_span in, ss_number *number)
{
	unsigned int n_digits;

	if (in.len < 3)
		return "ISUP number has no digits";
	n_digits = 2 * (in.len - 2) - (in.p[0] >> 7);
	*number = ss_number_from_bcd(in.p + 2, n_digits);
	if (ss_number_len(*number) > 1 && ss_number_digit(*number, ss_number_len(*number) - 1) == 0xf)
		*number = ss_number_prefix(*number, ss_number_len(*number) - 1);
	if ((in.p[0] & 0x7f) != SS_NATURE_INTERNATIONAL)
		*number = ss_number_local(*number);
	return NULL;
}

/* TP-OA of an SMS-DELIVER, TS 23.040 9.2.2.1. 0 for other messages and for a name. */
const char *ss_read_tpdu_originator(struct ss_span tpdu, ss_number *number)
{
	uint8_t type, n_digits;

	*number = 0;
	if (!tpdu.len)
		return "SMS: empty TPDU";
	/* 9.2.3.1: a phone takes the reserved type 3 for a DELIVER. */
	if ((tpdu.p[0] & 3) == 1 || (tpdu.p[0] & 3) == 2)
		return NULL;
	if (tpdu.len < 3 || tpdu.len < 3 + (tpdu.p[1] + 1U) / 2)
		return "SMS: originating address is cut short";
	n_digits = tpdu.p[1];
	type = tpdu.p[2] >> 4 & 7;
	if (!n_digits || type > TON_NATIONAL)
		return NULL;
	*number = ss_number_from_bcd(tpdu.p + 3, n_digits);
	if (type == TON_NATIONAL)
		*number = ss_number_local(*number);
	return NULL;
}
