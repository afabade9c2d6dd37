/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A number of up to 15 digits in one word: digits from the top nibble down, their count in the lowest. */
#pragma once

#include "base/span.h"

typedef uint64_t ss_number; /* 0 is "none" */

#define SS_NUMBER_DIGITS 15
#define SS_NUMBER_STR_SIZE 32

/* With the values that they have on the wire. */
enum ss_plan {
	SS_PLAN_E164 = 1,
	SS_PLAN_E212 = 6,
	SS_PLAN_E214 = 7,
};

static inline unsigned int ss_number_len(ss_number n)
{
	return n & 0xf;
}

static inline unsigned int ss_number_digit(ss_number n, unsigned int i)
{
	return (n >> (60 - 4 * i)) & 0xf;
}

/* len is 1 to the number's length. */
static inline ss_number ss_number_prefix(ss_number n, unsigned int len)
{
	return (n & ~(UINT64_MAX >> (4 * len))) | len;
}

static inline bool ss_number_starts_with(ss_number n, ss_number prefix)
{
	return prefix && ss_number_len(n) >= ss_number_len(prefix) &&
	       ss_number_prefix(n, ss_number_len(prefix)) == prefix;
}

/* A number that is not in international form starts with an F, so that nobody owns it. */
static inline bool ss_number_is_local(ss_number n)
{
	return n >> 60 == 0xf;
}

/* A device that has no MSISDN is given one of all zeros: TS 23.003 3.3. */
static inline bool ss_number_is_dummy(ss_number n)
{
	return n && !(ss_number_is_local(n) ? n << 4 >> 8 : n >> 4);
}

/* Digits past the fifteenth are left out. */
static inline ss_number ss_number_from_bcd(const uint8_t *bcd, unsigned int digits)
{
	unsigned int len = digits < SS_NUMBER_DIGITS ? digits : SS_NUMBER_DIGITS, octets = (len + 1) / 2;
	uint64_t n = 0;

	if (!len)
		return 0;
	/* Two loads that may overlap, and read nothing past the digits. */
	if (octets >= 4)
		n = (uint64_t)ss_load32be(bcd) << 32 | (uint64_t)ss_load32be(bcd + octets - 4) << (64 - 8 * octets);
	for (unsigned int i = 0; octets < 4 && i < octets; i++)
		n |= (uint64_t)bcd[i] << (56 - 8 * i);
	n = (n & 0x0f0f0f0f0f0f0f0fULL) << 4 | (n >> 4 & 0x0f0f0f0f0f0f0f0fULL);
	return ss_number_prefix(n, len);
}

#define SS_PLMN_LEN 3U

ss_number ss_read_plmn(struct ss_span in);
ss_number ss_read_loose_digits(struct ss_span in);
ss_number ss_number_from_digits(struct ss_span text);
ss_number ss_number_from_str(const char *str);
ss_number ss_number_from_value(uint64_t value, unsigned int len);
uint64_t ss_number_value(ss_number n);
ss_number ss_number_concat(ss_number head, ss_number tail);
ss_number ss_number_drop_first(ss_number n);
ss_number ss_number_local(ss_number n);
bool ss_number_is_decimal(ss_number n);
ss_number ss_number_decimal_prefix(ss_number n);
bool ss_number_same_tail(ss_number a, ss_number b, unsigned int len);
const char *ss_number_str_buf(char *buf, ss_number n);

/* Valid until the end of the enclosing block. */
#define SS_NUMBER_STR(n) ss_number_str_buf((char[SS_NUMBER_STR_SIZE]){ 0 }, n)
