/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a number to the GTs, prefixes and ranges that cover it. A look-up is one hash probe for each prefix length
 * in use under its first three digits, so at most 15, however many entries there are. A range is stored as the prefixes
 * that tile it. */
#pragma once

#include "policy/syntax.h"

#define SS_MAX_INDEX_ENTRIES 4000000U

/* A lower rank is more specific. */
#define SS_RANK_DEPTH_BITS 8
#define SS_RANK_PAST_NUMBERS (1ULL << 60)
#define SS_RANK_NONE UINT64_MAX

struct ss_index_entry {
	ss_number prefix;
	uint64_t width : 52; /* how many numbers a GT or range covers; 0 for a prefix */
	uint64_t length : 4; /* of the numbers covered; 0 for any */
	uint64_t depth : SS_RANK_DEPTH_BITS; /* how far down in nested sets it was found */
	const void *target;
	uint32_t next; /* with the same prefix, counted from 1 */
	uint32_t line;
};

struct ss_index {
	struct ss_index_entry *entries;
	uint32_t n_entries;
	uint32_t overflow_line; /* of the first entry that found no room */
	bool has_overflowed;
	struct ss_index_entry *slots; /* a copy of each prefix's last entry, which saves a wait for memory */
	uint32_t mask;
	uint16_t *lengths; /* by a number's first three digits, a bit for each length of prefix; NULL if it is empty */
};

struct ss_index_walk {
	const struct ss_index *index;
	ss_number number;
	unsigned int length, lengths;
	uint32_t next; /* in `entries` */
	uint64_t rank; /* of the entry returned last */
};

void ss_index_add(void *ctx, struct ss_index *index, struct ss_numbers numbers, struct ss_index_entry entry);
void ss_index_finish(void *ctx, struct ss_index *index);
const struct ss_index_entry *ss_index_find_tie(const struct ss_index *index, const struct ss_index_entry *entry);

void ss_index_prefetch(const struct ss_index *index, ss_number number);
struct ss_index_walk ss_index_walk(const struct ss_index *index, ss_number number);
const struct ss_index_entry *ss_index_next(struct ss_index_walk *walk);
const struct ss_index_entry *ss_index_best(const struct ss_index *index, ss_number number);
const void *ss_index_target(const struct ss_index *index, ss_number number);
