/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shared by the compiler's passes. Each returns false after ss_compile_fail(). */
#pragma once

#include <osmocom/core/talloc.h>

#include "policy/policy.h"

struct ss_compiled_block {
	const struct ss_block *block;
	struct ss_operator *op;
	struct ss_interconnect *interconnect;
	struct ss_scope *scope;
	unsigned int visit; /* the last walk that reached it */
	unsigned int height; /* of the nesting below it, from 1; 0 until known */
	bool on_path;
};

struct ss_member {
	struct ss_compiled_block *block;
	unsigned int depth;
};

struct ss_compiler {
	struct ss_policy *policy;
	const struct ss_config *config;
	struct ss_error *error;
	struct ss_compiled_block *blocks;
	struct ss_member *members; /* the result of ss_compile_members() */
	unsigned int n_blocks, visits;
};

bool ss_compile_fail(struct ss_compiler *c, const struct ss_statement *s, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
struct ss_compiled_block *ss_compile_resolve(struct ss_compiler *c, const struct ss_statement *s, unsigned int word);
unsigned int ss_compile_members(struct ss_compiler *c, struct ss_compiled_block *root);
void ss_compile_numbers(struct ss_compiler *c, struct ss_compiled_block *root, struct ss_index *index,
			const void *target, bool by_depth);
bool ss_compile_listed(struct ss_compiler *c, const struct ss_statement *s, struct ss_index *index, const void *target);
bool ss_compile_index(struct ss_compiler *c, struct ss_index *index);
bool ss_compile_point_codes(struct ss_compiler *c, const struct ss_statement *s, unsigned int word,
			    struct ss_point_codes *codes);
void ss_compile_by_rule(struct ss_compiler *c, struct ss_by_rule *by_rule, unsigned int rule, uint32_t value);
void ss_compile_settings(const struct ss_block *block, uint32_t *settings);

struct ss_scope *ss_compile_scope(struct ss_compiler *c, const struct ss_statement *s, unsigned int word);
bool ss_compile_custom_rule(struct ss_compiler *c, const struct ss_block *block);
bool ss_compile_nesting(struct ss_compiler *c);
bool ss_compile_links(struct ss_compiler *c);
bool ss_compile_operators(struct ss_compiler *c);
bool ss_compile_hubs(struct ss_compiler *c);
bool ss_compile_realms(struct ss_compiler *c);
bool ss_compile_scopes(struct ss_compiler *c);
void ss_compile_expiry_warnings(struct ss_compiler *c);
const char *ss_list_option(const struct ss_statement *s, const char *keyword);

#define SS_APPEND(ctx, array, count, ...) \
	do { \
		(array) = talloc_realloc(ctx, array, __typeof__(*(array)), (count) + 1); \
		OSMO_ASSERT(array); \
		(array)[(count)++] = (__VA_ARGS__); \
	} while (0)
