/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unit.h"

static void set(struct ss_block *block, const char *key, const char *value)
{
	ss_block_set(block, &(struct ss_statement){ .key = key, .n_words = 2, .word = { key, value } });
}

static const char *text_of(const struct ss_block *block)
{
	char *text = talloc_strdup(ctx, "");

	ss_for_each_statement (s, block)
		text = talloc_asprintf_append(text, "%s;", SS_STATEMENT_STR(s));
	return text;
}

TEST(config_statement_is_replaced_in_its_place)
{
	struct ss_block *top = ss_config_alloc(ctx)->top;

	set(top, "b", "1");
	set(top, "a", "2");
	set(top, "b", "3");
	ASSERT_STR(text_of(top), "b 3;a 2;");
	OSMO_ASSERT(ss_block_unset(top, "b") && !ss_block_unset(top, "b"));
	set(top, "b", "4");
	ASSERT_STR(text_of(top), "a 2;b 4;");
}

TEST(config_blocks_by_kind_and_name)
{
	struct ss_config *config = ss_config_alloc(ctx);
	struct ss_block *op = ss_config_open(config, SS_BLOCK_OPERATOR, "x");
	struct ss_block *group = ss_config_open(config, SS_BLOCK_GROUP, "x");

	OSMO_ASSERT(op != group && ss_config_open(config, SS_BLOCK_OPERATOR, "x") == op);
	OSMO_ASSERT(ss_config_number_blocks(config) == 4 && group->index == 3);
	ss_config_remove(config, op);
	OSMO_ASSERT(!ss_config_find(config, SS_BLOCK_OPERATOR, "x"));
	OSMO_ASSERT(ss_config_find(config, SS_BLOCK_GROUP, "x") == group);
	OSMO_ASSERT(ss_config_number_blocks(config) == 3 && group->index == 2);
}

TEST(config_copy_owes_nothing_to_the_original)
{
	struct ss_config *config = ss_config_alloc(ctx), *copy;
	const char *before;

	/* More than one slab holds. */
	for (int i = 0; i < 500; i++)
		set(ss_config_open(config, SS_BLOCK_GT_SET, "x"), SS_NUMBER_STR(ss_number_from_value(i, 3)), "1");
	before = text_of(ss_config_find(config, SS_BLOCK_GT_SET, "x"));
	OSMO_ASSERT(strlen(before) == 500 * strlen("000 1;"));
	copy = ss_config_copy(ctx, config);
	set(ss_config_find(config, SS_BLOCK_GT_SET, "x"), "007", "2");
	talloc_free(config);
	ASSERT_STR(text_of(ss_config_find(copy, SS_BLOCK_GT_SET, "x")), before);
}
