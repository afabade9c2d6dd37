/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/ber.h"
#include "unit.h"

static struct ss_tlv tlv;

/* The fault, or the value and what follows it. */
static const char *next(const char *hex)
{
	struct ss_span in = from_hex(hex);
	const char *fault = ss_ber_next(&in, &tlv);

	return fault ? fault : talloc_asprintf(ctx, "%s|%s", to_hex(tlv.value), to_hex(in));
}

TEST(ber_lengths)
{
	ASSERT_STR(next("0402aabbcc"), "aabb|cc");
	ASSERT_STR(next("048102aabbcc"), "aabb|cc");
	ASSERT_STR(next("048400000002aabb"), "aabb|");
	ASSERT_STR(next("3080 3080 04020000 0000 0000 cc"), "3080040200000000|cc");
	ASSERT_STR(next("04800000"), "BER: primitive element of indefinite length");
}

TEST(ber_cut_short)
{
	static const char *const cases[] = { "04",   "0402aa", "0481",	     "048102aa", "0488ffffffffffffffff",
					     "3080", "308000", "30800405aa", "9f81",	 "9f20" };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
		ASSERT_STR(next(cases[i]), "BER: element is longer than its parent");
}

TEST(ber_tag_has_one_spelling)
{
	ASSERT_STR(next("6200"), "|");
	OSMO_ASSERT(ss_tlv_is(&tlv, SS_TAG_APPLICATION(2), true));
	ASSERT_STR(next("9f810001aa"), "aa|");
	OSMO_ASSERT(ss_tlv_is(&tlv, SS_TAG_CONTEXT(128), false));
	ASSERT_STR(next("9f1e00"), "BER: tag below 31 in multi-octet form");
	ASSERT_STR(next("9f802000"), "BER: padded tag");
	ASSERT_STR(next("9f818181810100"), "BER: tag of more than 5 octets");
	ASSERT_STR(next("0000"), "BER: stray end-of-contents");
}

static const char *check_nested(unsigned int depth)
{
	uint8_t buf[128];

	for (size_t i = 0; i < depth; i++) {
		buf[2 * i] = 0x30;
		buf[2 * i + 1] = 2 * (depth - i - 1);
	}
	return ss_ber_check((struct ss_span){ buf, 2UL * depth });
}

TEST(ber_check_reads_every_level)
{
	OSMO_ASSERT(!ss_ber_check(from_hex("3005 a003 0401aa 0500")));
	ASSERT_STR(ss_ber_check(from_hex("3005 a003 0402aa 0500")), "BER: element is longer than its parent");
	OSMO_ASSERT(!check_nested(32));
	ASSERT_STR(check_nested(33), "BER: nested deeper than 32 levels");
}

static const char *integer(const char *hex)
{
	int32_t value = 0;

	next(hex);
	return ss_ber_integer(&tlv, &value) ?: talloc_asprintf(ctx, "%d", value);
}

TEST(ber_integers)
{
	ASSERT_STR(integer("0201ff"), "-1");
	ASSERT_STR(integer("02020080"), "128");
	ASSERT_STR(integer("020480000000"), "-2147483648");
	ASSERT_STR(integer("0202007f"), "BER: padded integer");
	ASSERT_STR(integer("0202ff80"), "BER: padded integer");
	ASSERT_STR(integer("0200"), "BER: integer is not 1 to 4 octets");
	ASSERT_STR(integer("02050100000000"), "BER: integer is not 1 to 4 octets");
}

static const char *oid(const char *hex)
{
	char *text = talloc_size(ctx, 32);

	next(hex);
	ss_ber_oid_str(text, 32, tlv.value);
	return ss_ber_oid(&tlv) ?: text;
}

TEST(ber_object_identifiers)
{
	ASSERT_STR(oid("060704000001000103"), "0.4.0.0.1.0.1.3");
	ASSERT_STR(oid("0603883703"), "2.999.3");
	ASSERT_STR(oid("0603048001"), "BER: padded object identifier");
	ASSERT_STR(oid("06020481"), "BER: object identifier is cut short");
}
