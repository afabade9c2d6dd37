/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The `screening` and `routing` nodes as they were typed: blocks of statements, names not yet resolved. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/linuxrbtree.h>

#include "policy/part.h"

#define SS_CONFIG_VERSION 1
#define SS_MAX_WORDS 10

enum ss_block_kind {
	SS_BLOCK_TOP,
	SS_BLOCK_GT_SET,
	SS_BLOCK_INTERCONNECT,
	SS_BLOCK_OPERATOR,
	SS_BLOCK_GROUP,
	SS_BLOCK_CUSTOM_RULE,
	SS_BLOCK_HOME,
	SS_BLOCK_ROUTING, /* the second top level, and then its own blocks */
	SS_BLOCK_TRANSLATOR,
	SS_BLOCK_GTT_GROUP,
	SS_NUM_BLOCK_KINDS
};

extern const char *const ss_block_keywords[SS_NUM_BLOCK_KINDS];

static inline enum ss_block_kind ss_root_of(enum ss_block_kind kind)
{
	return kind < SS_BLOCK_ROUTING ? SS_BLOCK_TOP : SS_BLOCK_ROUTING;
}

enum ss_statement_type {
	SS_ST_SETTING, /* the last word's value goes to `setting` */
	SS_ST_NUMBERS, /* gt, prefix or range */
	SS_ST_MEMBER,
	SS_ST_COUNTRY,
	SS_ST_IMSI_PREFIX,
	SS_ST_MGT_PREFIX,
	SS_ST_REALM,
	SS_ST_SERVICE,
	SS_ST_VIA,
	SS_ST_ACTS_FOR,
	SS_ST_NO_POSITION,
	SS_ST_SHARED_CORE,
	SS_ST_LINK_NAME,
	SS_ST_REMOTE_IP,
	SS_ST_POINT_CODE,
	SS_ST_POINT_CODE_FORMAT,
	SS_ST_WHITELIST,
	SS_ST_BLACKLIST,
	SS_ST_ACTION,
	SS_ST_REJECT_WITH,
	SS_ST_CATEGORY,
	SS_ST_POSITION,
	SS_ST_NEIGHBOURS,
	SS_ST_STATE_DIRECTORY,
	SS_ST_HEADER, /* the line that opens a block, if it has more than a name */
	SS_ST_OWN, /* a part's; `setting` says which of them */
	SS_ST_CUSTOM, /* `setting` is an ss_match_field */
	SS_ST_RATE,
	SS_ST_AUTOMATIC_BLACKLIST,
	SS_ST_NODE,
	SS_ST_REDIS,
	SS_ST_REDIS_USER,
	SS_ST_REDIS_PASSWORD,
	SS_ST_REDIS_CA,
	SS_ST_REDIS_CERTIFICATE,
	SS_ST_EXPORT_JSON,
	SS_ST_EXPORT_IPFIX,
	SS_ST_EXPORT_SUMMARY,
	SS_ST_CTRL,
	SS_ST_PSEUDONYMS,
	SS_ST_OMIT,
	SS_NUM_STATEMENT_TYPES
};

struct ss_statement {
	struct llist_head list;
	struct rb_node by_key;
	const char *key; /* a statement with the same key replaces this one */
	enum ss_statement_type type;
	unsigned int setting;
	const struct ss_part *part; /* whose command it is */
	unsigned int line; /* in the file; 0 if typed at the VTY */
	unsigned int n_words;
	const char *word[SS_MAX_WORDS];
	uint32_t value[SS_MAX_WORDS]; /* of a word that is a number, or its place among the alternatives */
};

struct ss_block {
	struct llist_head list;
	enum ss_block_kind kind;
	const char *name; /* empty for the top level and for home */
	unsigned int index; /* among all blocks; set by ss_config_number_blocks() */
	struct llist_head statements;
	struct rb_root by_key;
	struct ss_config *config;
};

struct ss_config {
	struct llist_head blocks;
	struct ss_block *top, *routing;
	bool screens; /* there is a `screening` node, though it may be empty */
	void *notes[SS_MAX_PARTS]; /* see struct ss_part; a copy has none */
	void *by_name;
	struct ss_slab *slabs; /* the statements' memory, newest first */
};

struct ss_config *ss_config_alloc(void *ctx);
struct ss_config *ss_config_copy(void *ctx, const struct ss_config *config);
unsigned int ss_config_number_blocks(struct ss_config *config);
struct ss_block *ss_config_find(const struct ss_config *config, enum ss_block_kind kind, const char *name);
struct ss_block *ss_config_open(struct ss_config *config, enum ss_block_kind kind, const char *name);
void ss_config_remove(struct ss_config *config, struct ss_block *block);
/* Of one top level and its blocks. */
void ss_config_clear(struct ss_config *config, enum ss_block_kind root);
bool ss_config_is_empty(const struct ss_config *config, enum ss_block_kind root);

const struct ss_statement *ss_block_set(struct ss_block *block, const struct ss_statement *statement);
const struct ss_statement *ss_block_get(struct ss_block *block, const char *key);
bool ss_block_unset(struct ss_block *block, const char *key);

static inline bool ss_is_own(const struct ss_statement *s, const struct ss_part *part)
{
	return s->type == SS_ST_OWN && s->part == part;
}

#define SS_STATEMENT_STR_SIZE 1024
const char *ss_statement_str_buf(char *buf, const struct ss_statement *s);
#define SS_STATEMENT_STR(s) ss_statement_str_buf((char[SS_STATEMENT_STR_SIZE]){ 0 }, s)

#define ss_for_each_statement(s, block) \
	for (const struct ss_statement *s = llist_entry((block)->statements.next, struct ss_statement, list); \
	     &(s)->list != &(block)->statements; (s) = llist_entry((s)->list.next, struct ss_statement, list))
