/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The names that occur most, in fixed memory. A name that finds its set of eight full replaces the lightest there, and
 * takes over its weight but not its counts (Space-Saving). So a frequent name stays, and no count is too high. */
#pragma once

#include "event/event.h"

struct ss_top_entry {
	uint64_t hash, weight;
	uint64_t count, stopped;
	uint64_t would_stop; /* the caller's to count */
	char name[SS_NAME_SIZE];
	char detail[SS_NAME_SIZE]; /* the latest given */
};

struct ss_top {
	struct ss_top_entry *entries;
	unsigned int n_sets;
	uint64_t secret;
	uint64_t replaced; /* while 0, all counts are exact */
};

struct ss_top *ss_top_alloc(void *ctx, unsigned int capacity);
struct ss_top_entry *ss_top_add(struct ss_top *top, const char *name, const char *detail, bool stopped);
/* The highest counts first, and equal ones by name. Returns how many there are. */
unsigned int ss_top_list(const struct ss_top *top, const struct ss_top_entry **list, unsigned int most);
