/* SPDX-License-Identifier: GPL-2.0-or-later */
/* CSV and times. */
#include "base/csv.h"
#include "base/time_text.h"
#include "unit.h"

TEST(csv_row)
{
	char buf[64];
	struct osmo_strbuf row = { .buf = buf, .len = sizeof(buf) };

	ss_csv_text(&row, "007");
	ss_csv_text(&row, "a \"b\",\nc");
	ss_csv_text(&row, NULL);
	ss_csv_integer(&row, true, -5);
	ss_csv_integer(&row, false, 5);
	ss_csv_end(&row);
	ASSERT_STR(buf, "\"007\",\"a \"\"b\"\",\nc\",\"\",-5,\r\n");
}

TEST(csv_cell_is_never_a_formula)
{
	for (const char *c = "=+-@\t\r"; *c; c++) {
		char buf[16];

		ss_csv_text(&(struct osmo_strbuf){ .buf = buf, .len = sizeof(buf) }, (char[]){ *c, '1', 0 });
		ASSERT_STR(buf, talloc_asprintf(ctx, "\"'%c1\"", *c));
	}
}

TEST(csv_row_that_does_not_fit)
{
	char buf[4];
	struct osmo_strbuf row = { .buf = buf, .len = sizeof(buf) };

	ss_csv_text(&row, "abcdef");
	ASSERT_STR(buf, "\"ab");
	OSMO_ASSERT(row.chars_needed == 8);
}

TEST(time_as_text)
{
	ASSERT_STR(SS_TIME_STR(0), "1970-01-01T00:00:00.000Z");
	ASSERT_STR(SS_TIME_STR(1709251199 * SS_SECOND + 999999), "2024-02-29T23:59:59.999Z");
	ASSERT_STR(SS_DATE_STR("%Y-%m-%d", UINT32_MAX), "2106-02-07");
	ASSERT_STR(SS_DATE_STR("%F %F %F", 0), "");
	OSMO_ASSERT(ss_elapsed(7, 5) == 2 && ss_elapsed(5, 7) == 0);
}

TEST(time_from_text)
{
	static const char *const wrong[] = {
		"", "2030", "2030-13-01", "2030-02-30", "2030-01-31T24:00", "2030-01-31x"
	};
	uint32_t seconds;

	OSMO_ASSERT(!ss_parse_time("2030-01-31", &seconds) && seconds == 1896048000);
	OSMO_ASSERT(!ss_parse_time("2030-01-31T12:01", &seconds) && seconds == 1896048000 + 12 * 3600 + 60);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		OSMO_ASSERT(ss_parse_time(wrong[i], &seconds));
}
