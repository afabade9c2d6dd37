/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/index.h"
#include "unit.h"

/* Without `last`, a prefix. */
static void add(struct ss_index *index, ss_number first, ss_number last, const char *name)
{
	ss_index_add(ctx, index, (struct ss_numbers){ first, last }, (struct ss_index_entry){ .target = name });
}

TEST(index_that_is_empty)
{
	struct ss_index index = { 0 };

	ss_index_finish(ctx, &index);
	OSMO_ASSERT(!ss_index_target(&index, NUMBER(44)));
}

TEST(index_prefers_the_most_specific)
{
	struct ss_index index = { 0 };
	struct ss_index_walk walk;
	unsigned int n = 0;

	add(&index, NUMBER(447715), NUMBER(447715), "gt");
	add(&index, NUMBER(4), 0, "short");
	add(&index, NUMBER(447710), NUMBER(447729), "range");
	add(&index, NUMBER(4477), 0, "long");
	ss_index_finish(ctx, &index);
	ASSERT_STR(ss_index_target(&index, NUMBER(447715)), "gt");
	ASSERT_STR(ss_index_target(&index, NUMBER(447716)), "range");
	ASSERT_STR(ss_index_target(&index, NUMBER(447730)), "long");
	ASSERT_STR(ss_index_target(&index, NUMBER(4477150)), "long");
	ASSERT_STR(ss_index_target(&index, NUMBER(447)), "short");
	ASSERT_STR(ss_index_target(&index, NUMBER(4)), "short");
	OSMO_ASSERT(!ss_index_target(&index, NUMBER(5)) && !ss_index_target(&index, 0));
	OSMO_ASSERT(!ss_index_target(&index, ss_number_local(NUMBER(4477))));
	for (walk = ss_index_walk(&index, NUMBER(447715)); ss_index_next(&walk);)
		n++;
	OSMO_ASSERT(n == 4);
}

TEST(index_range_covers_exactly_its_numbers)
{
	static const unsigned int ranges[][2] = { { 0, 9999 }, { 1, 9998 }, { 987, 3210 }, { 100, 199 }, { 9, 10 } };

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++) {
		struct ss_index index = { 0 };

		add(&index, ss_number_from_value(ranges[i][0], 4), ss_number_from_value(ranges[i][1], 4), "range");
		ss_index_finish(ctx, &index);
		OSMO_ASSERT(index.n_entries <= 2 * 9 * 4);
		for (unsigned int n = 0; n < 10000; n++)
			OSMO_ASSERT(!ss_index_target(&index, ss_number_from_value(n, 4)) ==
				    (n < ranges[i][0] || n > ranges[i][1]));
	}
}

TEST(index_finds_a_tie)
{
	struct ss_index index = { 0 };

	add(&index, NUMBER(44), 0, "one");
	add(&index, NUMBER(44), 0, "other");
	add(&index, NUMBER(447), 0, "inner");
	ss_index_finish(ctx, &index);
	OSMO_ASSERT(ss_index_find_tie(&index, &index.entries[0]) || ss_index_find_tie(&index, &index.entries[1]));
	OSMO_ASSERT(!ss_index_find_tie(&index, &index.entries[2]));
}
