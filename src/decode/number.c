/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "decode/number.h"

#include <string.h>

#include <osmocom/core/utils.h>

#define DIGITS_MASK (~(uint64_t)0xf)

/* Digits past the fifteenth are left out. */
ss_number ss_number_from_bcd(const uint8_t *bcd, unsigned int digits)
{
	uint64_t n = 0;

	if (!digits)
		return 0;
	digits = OSMO_MIN(digits, SS_NUMBER_DIGITS);
	for (unsigned int i = 0; i < (digits + 1) / 2; i++)
		n |= (uint64_t)bcd[i] << (56 - 8 * i);
	n = (n & 0x0f0f0f0f0f0f0f0fULL) << 4 | (n >> 4 & 0x0f0f0f0f0f0f0f0fULL);
	return ss_number_prefix(n, digits);
}

/* 0 unless str is 1 to 15 decimal digits, with or without a plus sign. */
ss_number ss_number_from_str(const char *str)
{
	ss_number n = 0;
	size_t len;

	if (*str == '+')
		str++;
	len = strlen(str);
	if (len > SS_NUMBER_DIGITS || strspn(str, "0123456789") != len)
		return 0;
	for (size_t i = 0; i < len; i++)
		n |= (uint64_t)(str[i] - '0') << (60 - 4 * i);
	return n | len;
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
	uint64_t value = 0;

	for (unsigned int i = 0; i < ss_number_len(n); i++)
		value = value * 10 + ss_number_digit(n, i);
	return value;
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
