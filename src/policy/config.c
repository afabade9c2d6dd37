/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/config.h"

#include <search.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

const char *const ss_block_keywords[SS_NUM_BLOCK_KINDS] = {
	[SS_BLOCK_TOP] = "screening",	  [SS_BLOCK_GT_SET] = "gt-set", [SS_BLOCK_INTERCONNECT] = "interconnect",
	[SS_BLOCK_OPERATOR] = "operator", [SS_BLOCK_GROUP] = "group",	[SS_BLOCK_CUSTOM_RULE] = "custom-rule",
	[SS_BLOCK_HOME] = "home",
};

static int compare_blocks(const void *pa, const void *pb)
{
	const struct ss_block *a = pa, *b = pb;

	return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->name, b->name);
}

static int compare_statements(const void *a, const void *b)
{
	return strcmp(((const struct ss_statement *)a)->key, ((const struct ss_statement *)b)->key);
}

static void leave_to_talloc(void *item)
{
	(void)item;
}

static int free_block(struct ss_block *block)
{
	tdestroy(block->by_key, leave_to_talloc);
	return 0;
}

static int free_config(struct ss_config *config)
{
	tdestroy(config->by_name, leave_to_talloc);
	return 0;
}

struct ss_config *ss_config_alloc(void *ctx)
{
	struct ss_config *config = talloc_zero(ctx, struct ss_config);

	OSMO_ASSERT(config);
	INIT_LLIST_HEAD(&config->blocks);
	talloc_set_destructor(config, free_config);
	config->top = ss_config_open(config, SS_BLOCK_TOP, "");
	return config;
}

struct ss_config *ss_config_copy(void *ctx, const struct ss_config *config)
{
	struct ss_config *copy = ss_config_alloc(ctx);
	const struct ss_block *block;

	llist_for_each_entry (block, &config->blocks, list) {
		struct ss_block *block_copy = ss_config_open(copy, block->kind, block->name);

		ss_for_each_statement (s, block)
			ss_block_set(block_copy, s);
	}
	return copy;
}

unsigned int ss_config_number_blocks(struct ss_config *config)
{
	struct ss_block *block;
	unsigned int n = 0;

	llist_for_each_entry (block, &config->blocks, list)
		block->index = n++;
	return n;
}

struct ss_block *ss_config_find(const struct ss_config *config, enum ss_block_kind kind, const char *name)
{
	const struct ss_block wanted = { .kind = kind, .name = name };
	struct ss_block **found = tfind(&wanted, &config->by_name, compare_blocks);

	return found ? *found : NULL;
}

struct ss_block *ss_config_open(struct ss_config *config, enum ss_block_kind kind, const char *name)
{
	struct ss_block *block = ss_config_find(config, kind, name);

	if (block)
		return block;
	block = talloc_zero(config, struct ss_block);
	OSMO_ASSERT(block);
	block->kind = kind;
	block->name = talloc_strdup(block, name);
	INIT_LLIST_HEAD(&block->statements);
	talloc_set_destructor(block, free_block);
	llist_add_tail(&block->list, &config->blocks);
	tsearch(block, &config->by_name, compare_blocks);
	return block;
}

void ss_config_remove(struct ss_config *config, struct ss_block *block)
{
	tdelete(block, &config->by_name, compare_blocks);
	llist_del(&block->list);
	talloc_free(block);
}

static const char *append(char **pos, const char *text)
{
	const char *copy = *pos;

	*pos = stpcpy(*pos, text) + 1;
	return copy;
}

/* One allocation, since a policy may hold a million of them. */
static struct ss_statement *copy_statement(void *ctx, const struct ss_statement *statement)
{
	size_t size = sizeof(*statement) + strlen(statement->key) + 1;
	struct ss_statement *copy;
	char *pos;

	for (unsigned int i = 0; i < statement->n_words; i++)
		size += strlen(statement->word[i]) + 1;
	copy = talloc_named_const(ctx, size, "struct ss_statement");
	OSMO_ASSERT(copy);
	*copy = *statement;
	pos = (char *)(copy + 1);
	copy->key = append(&pos, statement->key);
	for (unsigned int i = 0; i < statement->n_words; i++)
		copy->word[i] = append(&pos, statement->word[i]);
	return copy;
}

void ss_block_set(struct ss_block *block, const struct ss_statement *statement)
{
	struct ss_statement *copy = copy_statement(block, statement);
	struct ss_statement **slot = tsearch(copy, &block->by_key, compare_statements);
	struct ss_statement *old;

	OSMO_ASSERT(slot);
	old = *slot;
	llist_add_tail(&copy->list, old == copy ? &block->statements : &old->list);
	if (old != copy) {
		*slot = copy;
		llist_del(&old->list);
		talloc_free(old);
	}
}

bool ss_block_unset(struct ss_block *block, const char *key)
{
	const struct ss_statement wanted = { .key = key };
	struct ss_statement **found = tfind(&wanted, &block->by_key, compare_statements);
	struct ss_statement *statement;

	if (!found)
		return false;
	statement = *found;
	tdelete(statement, &block->by_key, compare_statements);
	llist_del(&statement->list);
	talloc_free(statement);
	return true;
}
