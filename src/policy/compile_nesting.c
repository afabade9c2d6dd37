/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Names, and the sets and groups that they nest into. */
#include <string.h>

#include "policy/compile.h"

/* s->word[word] is a kind of block, and the next word its name. */
struct ss_compiled_block *ss_compile_resolve(struct ss_compiler *c, const struct ss_statement *s, unsigned int word)
{
	for (enum ss_block_kind kind = 0; kind < SS_NUM_BLOCK_KINDS; kind++) {
		const struct ss_block *block;

		if (strcmp(s->word[word], ss_block_keywords[kind]) != 0)
			continue;
		block = ss_config_find(c->config, kind, s->word[word + 1]);
		if (block)
			return &c->blocks[block->index];
	}
	ss_compile_fail(c, s, "unknown %s '%s'", s->word[word], s->word[word + 1]);
	return NULL;
}

static bool measure(struct ss_compiler *c, struct ss_compiled_block *parent, unsigned int depth)
{
	parent->on_path = true;
	parent->height = 1;
	ss_for_each_statement (s, parent->block) {
		struct ss_compiled_block *child;

		if (s->type != SS_ST_MEMBER)
			continue;
		child = ss_compile_resolve(c, s, 1);
		if (!child)
			return false;
		if (child->on_path)
			return ss_compile_fail(c, s, "cycle: %s '%s' would contain itself", s->word[1], s->word[2]);
		if (!child->height && depth < SS_MAX_NESTING && !measure(c, child, depth + 1))
			return false;
		if (!child->height || depth + child->height > SS_MAX_NESTING)
			return ss_compile_fail(c, s, "nested deeper than %u levels", SS_MAX_NESTING);
		parent->height = OSMO_MAX(parent->height, child->height + 1);
	}
	parent->on_path = false;
	return true;
}

bool ss_compile_nesting(struct ss_compiler *c)
{
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		if (!c->blocks[i].height && !measure(c, &c->blocks[i], 1))
			return false;
	}
	return true;
}

/* Fills c->members with root and all that it contains, each once, at its least depth. A group's walk ends at its
 * operators. */
unsigned int ss_compile_members(struct ss_compiler *c, struct ss_compiled_block *root)
{
	unsigned int n = 1;

	root->visit = ++c->visits;
	c->members[0] = (struct ss_member){ root, 0 };
	for (unsigned int i = 0; i < n; i++) {
		const struct ss_member parent = c->members[i];

		if (i && parent.block->block->kind == SS_BLOCK_OPERATOR)
			continue;
		ss_for_each_statement (s, parent.block->block) {
			struct ss_compiled_block *child = s->type == SS_ST_MEMBER ? ss_compile_resolve(c, s, 1) : NULL;

			if (child && child->visit != c->visits) {
				child->visit = c->visits;
				c->members[n++] = (struct ss_member){ child, parent.depth + 1 };
			}
		}
	}
	return n;
}

/* Enters the numbers of a set or an operator, with those of the sets inside it. */
void ss_compile_numbers(struct ss_compiler *c, struct ss_compiled_block *root, struct ss_index *index,
			const void *target, bool by_depth)
{
	unsigned int n = ss_compile_members(c, root);

	for (unsigned int i = 0; i < n; i++) {
		struct ss_index_entry entry = { .target = target, .depth = by_depth ? c->members[i].depth : 0 };

		ss_for_each_statement (s, c->members[i].block->block) {
			struct ss_numbers numbers;

			entry.line = s->line;
			if (s->type == SS_ST_NUMBERS && !ss_parse_numbers(s->word, &numbers))
				ss_index_add(c->policy, index, numbers, entry);
		}
	}
}
