/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/number.h"

#include <string.h>

#include <osmocom/core/utils.h>

#define DIGITS_MASK (~(uint64_t)0xf)

/* 0 unless it is 1 to 15 decimal digits. */
ss_number ss_number_from_digits(struct ss_span text)
{
	ss_number number = text.len;

	if (text.len > SS_NUMBER_DIGITS)
		return 0;
	for (size_t i = 0; i < text.len; i++) {
		if (text.p[i] < '0' || text.p[i] > '9')
			return 0;
		number |= (uint64_t)(text.p[i] - '0') << (60 - 4 * i);
	}
	return number;
}

/* The same, with or without a plus sign. */
ss_number ss_number_from_str(const char *str)
{
	return ss_number_from_digits(ss_span_of_text(str + (*str == '+')));
}

ss_number ss_number_from_value(uint64_t value, unsigned int len)
{
	ss_number n = len;

	for (; len--; value /= 10)
		n |= value % 10 << (60 - 4 * len);
	return n;
}

uint64_t ss_number_value(ss_number n)
{
	uint64_t v = n >> 4 >> 4 * (SS_NUMBER_DIGITS - ss_number_len(n));

	/* Neighbours are joined: to values of two digits, of four, and of eight. */
	v = (v >> 4 & 0x0f0f0f0f0f0f0f0fULL) * 10 + (v & 0x0f0f0f0f0f0f0f0fULL);
	v = (v >> 8 & 0x00ff00ff00ff00ffULL) * 100 + (v & 0x00ff00ff00ff00ffULL);
	v = (v >> 16 & 0x0000ffff0000ffffULL) * 10000 + (v & 0x0000ffff0000ffffULL);
	return (v >> 32) * 100000000 + (uint32_t)v;
}

ss_number ss_number_concat(ss_number head, ss_number tail)
{
	unsigned int len = ss_number_len(head) + ss_number_len(tail);
	uint64_t digits = (head & DIGITS_MASK) | (tail & DIGITS_MASK) >> (4 * ss_number_len(head));

	return (digits & DIGITS_MASK) | OSMO_MIN(len, SS_NUMBER_DIGITS);
}

ss_number ss_number_drop_first(ss_number n)
{
	return n ? (n & DIGITS_MASK) << 4 | (ss_number_len(n) - 1) : 0;
}

ss_number ss_number_local(ss_number n)
{
	return ss_number_concat((uint64_t)0xf << 60 | 1, n);
}

bool ss_number_is_decimal(ss_number n)
{
	uint64_t digits = n & DIGITS_MASK;

	/* A nibble above 9 has its top bit set, and one of the next two. */
	return !(digits & (digits << 1 | digits << 2) & 0x8888888888888888ULL);
}

/* The digits before the first that is above 9. */
ss_number ss_number_decimal_prefix(ss_number n)
{
	unsigned int len = 0;

	while (len < ss_number_len(n) && ss_number_digit(n, len) <= 9)
		len++;
	return len ? ss_number_prefix(n, len) : 0;
}

/* False if either is shorter than that. */
bool ss_number_same_tail(ss_number a, ss_number b, unsigned int len)
{
	if (ss_number_len(a) < len || ss_number_len(b) < len)
		return false;
	for (unsigned int i = 1; i <= len; i++) {
		if (ss_number_digit(a, ss_number_len(a) - i) != ss_number_digit(b, ss_number_len(b) - i))
			return false;
	}
	return true;
}

const char *ss_number_str_buf(char *buf, ss_number n)
{
	static const char local[] = "national:";
	char *pos = buf;

	if (!n)
		return "none";
	if (ss_number_is_local(n)) {
		memcpy(pos, local, sizeof(local));
		pos += strlen(local);
		n = ss_number_drop_first(n);
	}
	for (unsigned int i = 0; i < ss_number_len(n); i++)
		*pos++ = osmo_bcd2char(ss_number_digit(n, i));
	*pos = '\0';
	return buf;
}

/* The digits up to the first that is none, which is as far as any receiver agrees. Never 0. */
ss_number ss_read_loose_digits(struct ss_span in)
{
	ss_number number = ss_number_decimal_prefix(ss_number_from_bcd(in.p, 2 * OSMO_MIN(in.len, 8)));

	return number ? number : ss_number_local(0);
}

/* TS 24.008 10.5.1.13: the MNC's third digit, or a filler, comes before its first two. */
ss_number ss_read_plmn(struct ss_span in)
{
	uint8_t bcd[SS_PLMN_LEN];
	ss_number plmn;

	if (in.len != sizeof(bcd))
		return 0;
	bcd[0] = in.p[0];
	bcd[1] = (in.p[1] & 0xf) | in.p[2] << 4;
	bcd[2] = in.p[2] >> 4 | (in.p[1] & 0xf0);
	plmn = ss_number_from_bcd(bcd, in.p[1] >> 4 == 0xf ? 5 : 6);
	return ss_number_is_decimal(plmn) ? plmn : 0;
}
