/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/top.h"

#include <string.h>

#include <osmocom/core/talloc.h>

#include "base/hash.h"

#define WAYS 8

struct ss_top *ss_top_alloc(void *ctx, unsigned int capacity)
{
	struct ss_top *top = talloc_zero(ctx, struct ss_top);

	OSMO_ASSERT(top);
	top->n_sets = (capacity + WAYS - 1) / WAYS;
	top->entries = talloc_zero_array(top, struct ss_top_entry, top->n_sets * WAYS);
	OSMO_ASSERT(top->entries);
	return top;
}

struct ss_top_entry *ss_top_add(struct ss_top *top, const char *name, const char *detail, bool stopped)
{
	uint64_t hash = ss_hash_text(top->secret, name);
	struct ss_top_entry *set = &top->entries[hash % top->n_sets * WAYS], *entry = set;

	for (struct ss_top_entry *e = set; e < set + WAYS && entry->hash != hash; e++) {
		if (e->hash == hash || e->weight < entry->weight)
			entry = e;
	}
	if (entry->hash != hash) {
		top->replaced += !!entry->count;
		*entry = (struct ss_top_entry){ .hash = hash, .weight = entry->weight };
		OSMO_STRLCPY_ARRAY(entry->name, name);
	}
	OSMO_STRLCPY_ARRAY(entry->detail, detail);
	entry->weight++;
	entry->count++;
	entry->stopped += stopped;
	return entry;
}

static bool comes_before(const struct ss_top_entry *a, const struct ss_top_entry *b)
{
	return a->count != b->count ? a->count > b->count : strcmp(a->name, b->name) < 0;
}

unsigned int ss_top_list(const struct ss_top *top, const struct ss_top_entry **list, unsigned int most)
{
	unsigned int n = 0;

	for (const struct ss_top_entry *e = top->entries; e < top->entries + top->n_sets * WAYS && most; e++) {
		unsigned int i;

		if (!e->count || (n == most && !comes_before(e, list[n - 1])))
			continue;
		n += n < most;
		for (i = n - 1; i && comes_before(e, list[i - 1]); i--)
			list[i] = list[i - 1];
		list[i] = e;
	}
	return n;
}
