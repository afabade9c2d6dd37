/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unit.h"

TEST(number_from_text)
{
	OSMO_ASSERT(NUMBER(4477) == 0x4477000000000004 && ss_number_from_str("+4477") == NUMBER(4477));
	OSMO_ASSERT(NUMBER(0) && NUMBER(0) != NUMBER(00));
	ASSERT_STR(SS_NUMBER_STR(NUMBER(001234567890123)), "001234567890123");
	OSMO_ASSERT(!NUMBER(1234567890123456) && !NUMBER(12a) && !NUMBER(-1) && !ss_number_from_str(""));
	ASSERT_STR(SS_NUMBER_STR(0), "none");
}

TEST(number_and_its_value)
{
	uint64_t value = 0;

	for (unsigned int len = 1; len <= SS_NUMBER_DIGITS; len++) {
		ss_number n = ss_number_prefix(NUMBER(987654321098765), len);

		value = 10 * value + (20 - len) % 10;
		OSMO_ASSERT(ss_number_value(n) == value && ss_number_from_value(value, len) == n);
	}
	OSMO_ASSERT(ss_number_from_value(7, 3) == NUMBER(007));
}

TEST(number_from_bcd)
{
	for (unsigned int digits = 1; digits <= 16; digits++) {
		struct ss_span bcd = from_hex(talloc_strndup(ctx, "2143658709214365", (digits + 1) / 2 * 2));

		OSMO_ASSERT(ss_number_from_bcd(bcd.p, digits) ==
			    ss_number_prefix(NUMBER(123456789012345), OSMO_MIN(digits, 15)));
	}
	OSMO_ASSERT(!ss_number_from_bcd(NULL, 0));
	OSMO_ASSERT(ss_read_loose_digits(from_hex("21a365")) == NUMBER(123));
	OSMO_ASSERT(ss_number_is_local(ss_read_loose_digits(from_hex("ff"))));
	for (uint8_t digit = 0; digit < 16; digit++)
		OSMO_ASSERT(ss_number_is_decimal(ss_number_from_bcd(&digit, 2)) == (digit <= 9));
}

TEST(number_parts)
{
	OSMO_ASSERT(ss_number_starts_with(NUMBER(4477), NUMBER(44)) && ss_number_starts_with(NUMBER(44), NUMBER(44)));
	OSMO_ASSERT(!ss_number_starts_with(NUMBER(44), NUMBER(440)) && !ss_number_starts_with(NUMBER(44), 0));
	OSMO_ASSERT(ss_number_concat(NUMBER(44), NUMBER(077)) == NUMBER(44077));
	OSMO_ASSERT(ss_number_concat(NUMBER(1234567890), NUMBER(1234567890)) == NUMBER(123456789012345));
	OSMO_ASSERT(ss_number_drop_first(NUMBER(077)) == NUMBER(77) && !ss_number_drop_first(NUMBER(7)));
	OSMO_ASSERT(ss_number_same_tail(NUMBER(44123), NUMBER(0123), 3));
	OSMO_ASSERT(!ss_number_same_tail(NUMBER(44123), NUMBER(0123), 4));
	OSMO_ASSERT(!ss_number_same_tail(NUMBER(23), NUMBER(23), 3));
}

TEST(number_national_and_dummy)
{
	ASSERT_STR(SS_NUMBER_STR(ss_number_local(NUMBER(7700))), "national:7700");
	OSMO_ASSERT(ss_number_is_dummy(NUMBER(000000000000000)) && ss_number_is_dummy(ss_number_local(NUMBER(000))));
	OSMO_ASSERT(!ss_number_is_dummy(NUMBER(000000000000001)) && !ss_number_is_dummy(0));
}

TEST(number_of_a_plmn)
{
	OSMO_ASSERT(ss_read_plmn(from_hex("32f489")) == NUMBER(23498));
	OSMO_ASSERT(ss_read_plmn(from_hex("133021")) == NUMBER(310123));
	OSMO_ASSERT(!ss_read_plmn(from_hex("32f4")) && !ss_read_plmn(from_hex("32f48a")));
}
