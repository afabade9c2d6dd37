/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/config.h"

#include <search.h>
#include <stdio.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/pause.h"

#define FIRST_SLAB_SIZE (16UL << 10)
#define MAX_SLAB_SIZE (1UL << 20)

/* A policy may hold a million statements. The room of one that is removed is not used again, nor copied. */
struct ss_slab {
	struct ss_slab *next;
	size_t size, used;
	char bytes[];
};

const char *const ss_block_keywords[SS_NUM_BLOCK_KINDS] = {
	[SS_BLOCK_TOP] = "screening",	    [SS_BLOCK_GT_SET] = "gt-set",   [SS_BLOCK_INTERCONNECT] = "interconnect",
	[SS_BLOCK_OPERATOR] = "operator",   [SS_BLOCK_GROUP] = "group",	    [SS_BLOCK_CUSTOM_RULE] = "custom-rule",
	[SS_BLOCK_HOME] = "home",	    [SS_BLOCK_ROUTING] = "routing", [SS_BLOCK_TRANSLATOR] = "translator",
	[SS_BLOCK_GTT_GROUP] = "gtt-group",
};

static int compare_blocks(const void *pa, const void *pb)
{
	const struct ss_block *a = pa, *b = pb;

	return a->kind != b->kind ? (int)a->kind - (int)b->kind : strcmp(a->name, b->name);
}

static void leave_to_talloc(void *item)
{
	(void)item;
}

static int free_config(struct ss_config *config)
{
	tdestroy(config->by_name, leave_to_talloc);
	while (config->slabs) {
		struct ss_slab *slab = config->slabs;

		config->slabs = slab->next;
		talloc_free(slab);
		ss_pause();
	}
	return 0;
}

struct ss_config *ss_config_alloc(void *ctx)
{
	struct ss_config *config = talloc_zero(ctx, struct ss_config);

	OSMO_ASSERT(config);
	INIT_LLIST_HEAD(&config->blocks);
	talloc_set_destructor(config, free_config);
	config->top = ss_config_open(config, SS_BLOCK_TOP, "");
	config->routing = ss_config_open(config, SS_BLOCK_ROUTING, "");
	return config;
}

struct ss_config *ss_config_copy(void *ctx, const struct ss_config *config)
{
	struct ss_config *copy = ss_config_alloc(ctx);
	const struct ss_block *block;

	copy->screens = config->screens;
	llist_for_each_entry (block, &config->blocks, list) {
		struct ss_block *block_copy = ss_config_open(copy, block->kind, block->name);

		ss_for_each_statement (s, block) {
			ss_block_set(block_copy, s);
			ss_pause();
		}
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
	block->config = config;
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

void ss_config_clear(struct ss_config *config, enum ss_block_kind root)
{
	struct ss_block *block, *next;

	config->screens &= root != SS_BLOCK_TOP;
	llist_for_each_entry_safe (block, next, &config->blocks, list) {
		if (block->kind == root) {
			INIT_LLIST_HEAD(&block->statements);
			block->by_key.rb_node = NULL;
		} else if (ss_root_of(block->kind) == root) {
			ss_config_remove(config, block);
		}
	}
}

bool ss_config_is_empty(const struct ss_config *config, enum ss_block_kind root)
{
	const struct ss_block *block;

	llist_for_each_entry (block, &config->blocks, list) {
		if (ss_root_of(block->kind) == root && !llist_empty(&block->statements))
			return false;
	}
	return true;
}

static const char *append(char **pos, const char *text)
{
	const char *copy = *pos;

	*pos = stpcpy(*pos, text) + 1;
	return copy;
}

static void *take_room(struct ss_config *config, size_t size)
{
	struct ss_slab *slab = config->slabs;

	size = (size + sizeof(void *) - 1) & -sizeof(void *);
	if (!slab || slab->used + size > slab->size) {
		size_t room = OSMO_MAX(size, slab ? OSMO_MIN(2 * slab->size, MAX_SLAB_SIZE) : FIRST_SLAB_SIZE);

		slab = talloc_named_const(config, sizeof(*slab) + room, "struct ss_slab");
		OSMO_ASSERT(slab);
		*slab = (struct ss_slab){ config->slabs, room, 0 };
		config->slabs = slab;
	}
	slab->used += size;
	return slab->bytes + slab->used - size;
}

static struct ss_statement *copy_statement(struct ss_config *config, const struct ss_statement *statement)
{
	size_t size = sizeof(*statement) + strlen(statement->key) + 1;
	struct ss_statement *copy;
	char *pos;

	for (unsigned int i = 0; i < statement->n_words; i++)
		size += strlen(statement->word[i]) + 1;
	copy = take_room(config, size);
	*copy = *statement;
	pos = (char *)(copy + 1);
	copy->key = append(&pos, statement->key);
	for (unsigned int i = 0; i < statement->n_words; i++)
		copy->word[i] = append(&pos, statement->word[i]);
	return copy;
}

/* Where the statement with that key hangs, or would. */
static struct rb_node **place_of(struct ss_block *block, const char *key, struct rb_node **parent)
{
	struct rb_node **place = &block->by_key.rb_node;

	for (*parent = NULL; *place;) {
		int order = strcmp(key, rb_entry(*place, struct ss_statement, by_key)->key);

		if (!order)
			break;
		*parent = *place;
		place = order < 0 ? &(*place)->rb_left : &(*place)->rb_right;
	}
	return place;
}

const struct ss_statement *ss_block_set(struct ss_block *block, const struct ss_statement *statement)
{
	struct ss_statement *copy = copy_statement(block->config, statement), *old;
	struct rb_node *parent, **place = place_of(block, copy->key, &parent);

	if (!*place) {
		rb_link_node(&copy->by_key, parent, place);
		rb_insert_color(&copy->by_key, &block->by_key);
		llist_add_tail(&copy->list, &block->statements);
		return copy;
	}
	old = rb_entry(*place, struct ss_statement, by_key);
	rb_replace_node(&old->by_key, &copy->by_key, &block->by_key);
	llist_add_tail(&copy->list, &old->list);
	llist_del(&old->list);
	return copy;
}

const struct ss_statement *ss_block_get(struct ss_block *block, const char *key)
{
	struct rb_node *parent, *node = *place_of(block, key, &parent);

	return node ? rb_entry(node, struct ss_statement, by_key) : NULL;
}

bool ss_block_unset(struct ss_block *block, const char *key)
{
	struct rb_node *parent, *node = *place_of(block, key, &parent);

	if (!node)
		return false;
	rb_erase(node, &block->by_key);
	llist_del(&rb_entry(node, struct ss_statement, by_key)->list);
	return true;
}

/* As it is typed. */
const char *ss_statement_str_buf(char *buf, const struct ss_statement *s)
{
	struct osmo_strbuf sb = { .buf = buf, .len = SS_STATEMENT_STR_SIZE };

	*buf = '\0';
	for (unsigned int i = 0; i < s->n_words; i++)
		OSMO_STRBUF_PRINTF(sb, "%s%s", i ? " " : "", s->word[i]);
	return buf;
}
