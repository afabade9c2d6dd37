/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unit.h"

TEST(writer_numbers)
{
	uint8_t buf[16];
	struct ss_writer w = SS_WRITER(buf);

	ss_put_be(&w, 0x010203, 3);
	ss_put_le(&w, 0x010203, 3);
	ss_put_bcd(&w, NUMBER(123), 0xf);
	ss_put_bcd(&w, NUMBER(45), 0xf);
	ASSERT_STR(to_hex(ss_written(&w)), "01020303020121f354");
}

TEST(writer_overflow_sticks)
{
	uint8_t buf[5] = { 0 };
	struct ss_writer w = { .buf = buf, .size = 4 };

	ss_put(&w, "abc", 3);
	ss_put(&w, "de", 2);
	ss_put_u8(&w, 'f');
	OSMO_ASSERT(w.overflow && !ss_written(&w).len);
	ASSERT_STR((char *)buf, "abc");
}

/* The header that a value of that length gets in that much room. */
static const char *header(size_t len, size_t room)
{
	uint8_t value[256], buf[300];
	struct ss_writer w = { .buf = buf, .size = room };

	for (size_t i = 0; i < sizeof(value); i++)
		value[i] = i;
	ss_put_tlv(&w, 0x04, value, len);
	if (w.overflow)
		return "overflow";
	OSMO_ASSERT(!memcmp(buf + w.len - len, value, len));
	return to_hex((struct ss_span){ buf, w.len - len });
}

TEST(writer_ber_lengths)
{
	ASSERT_STR(header(0, 2), "0400");
	ASSERT_STR(header(127, 129), "047f");
	ASSERT_STR(header(128, 131), "048180");
	ASSERT_STR(header(128, 130), "overflow");
	ASSERT_STR(header(255, 258), "0481ff");
	ASSERT_STR(header(256, 260), "04820100");
}

TEST(writer_ber_nesting_and_integers)
{
	static const int32_t values[] = { 0, 127, 128, -128, -129, INT32_MIN };
	uint8_t buf[32];
	struct ss_writer w = SS_WRITER(buf);
	size_t start = ss_put_open(&w, 0xbf20);

	for (size_t i = 0; i < ARRAY_SIZE(values); i++)
		ss_put_integer(&w, 0x02, values[i]);
	ss_put_close(&w, start);
	ASSERT_STR(to_hex(ss_written(&w)), "bf201702010002017f020200800201800202ff7f020480000000");
}
