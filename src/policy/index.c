/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/index.h"

#include <sys/mman.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/hash.h"

#define HUGE_PAGE (2UL << 20)
#define START_DIGITS 3
#define START(number) ((number) >> (64 - 4 * START_DIGITS))

static const uint64_t powers_of_ten[SS_NUMBER_DIGITS + 1] = {
	1,
	10,
	100,
	1000,
	10000,
	100000,
	1000000,
	10000000,
	100000000,
	1000000000,
	10000000000,
	100000000000,
	1000000000000,
	10000000000000,
	100000000000000,
	1000000000000000,
};

static void append(void *ctx, struct ss_index *index, struct ss_index_entry entry)
{
	if (index->n_entries == SS_MAX_INDEX_ENTRIES) {
		index->overflow_line = index->has_overflowed ? index->overflow_line : entry.line;
		index->has_overflowed = true;
		return;
	}
	if (index->n_entries == talloc_array_length(index->entries)) {
		index->entries =
			talloc_realloc(ctx, index->entries, struct ss_index_entry, index->n_entries * 3 / 2 + 16);
		OSMO_ASSERT(index->entries);
	}
	index->entries[index->n_entries++] = entry;
}

/* entry gives target, line and depth. */
void ss_index_add(void *ctx, struct ss_index *index, struct ss_numbers numbers, struct ss_index_entry entry)
{
	uint64_t first = ss_number_value(numbers.first), end = ss_number_value(numbers.last) + 1;

	if (!numbers.last) {
		entry.prefix = numbers.first;
		append(ctx, index, entry);
		return;
	}
	entry.length = ss_number_len(numbers.first);
	entry.width = end - first;
	while (first < end) {
		unsigned int open = 0; /* digits that the next tile leaves free */

		while (open + 1 < entry.length && first % powers_of_ten[open + 1] == 0 &&
		       first + powers_of_ten[open + 1] <= end)
			open++;
		entry.prefix = ss_number_from_value(first / powers_of_ten[open], entry.length - open);
		append(ctx, index, entry);
		first += powers_of_ten[open];
	}
}

static struct ss_index_entry *first_slot(const struct ss_index *index, ss_number prefix)
{
	return &index->slots[ss_hash(0, prefix) & index->mask];
}

static struct ss_index_entry *slot_of(const struct ss_index *index, ss_number prefix)
{
	struct ss_index_entry *slot = first_slot(index, prefix);

	while (slot->prefix && slot->prefix != prefix)
		slot = &index->slots[(slot + 1 - index->slots) & index->mask];
	return slot;
}

static void note_length(struct ss_index *index, ss_number prefix)
{
	unsigned int len = ss_number_len(prefix), n = len < START_DIGITS ? 1U << 4 * (START_DIGITS - len) : 1;

	for (unsigned int i = 0; i < n; i++)
		index->lengths[START(prefix) + i] |= 1 << len;
}

struct mapping {
	void *start;
	size_t size;
};

static int unmap(struct mapping *mapping)
{
	munmap(mapping->start, mapping->size);
	return 0;
}

/* Zeroed. A large index is more than talloc gives at once, and huge pages make it quicker to reach. */
static void *alloc_slots(void *ctx, size_t size)
{
	struct mapping *mapping;

	if (size < HUGE_PAGE)
		return talloc_zero_size(ctx, size);
	mapping = talloc(ctx, struct mapping);
	OSMO_ASSERT(mapping);
	*mapping =
		(struct mapping){ mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), size };
	OSMO_ASSERT(mapping->start != MAP_FAILED);
	madvise(mapping->start, size, MADV_HUGEPAGE);
	talloc_set_destructor(mapping, unmap);
	return mapping->start;
}

void ss_index_finish(void *ctx, struct ss_index *index)
{
	uint32_t size = 16;

	if (!index->n_entries || index->has_overflowed)
		return;
	while (size < 2 * index->n_entries)
		size *= 2;
	index->slots = alloc_slots(ctx, size * sizeof(*index->slots));
	index->lengths = talloc_zero_array(ctx, uint16_t, START(UINT64_MAX) + 1);
	OSMO_ASSERT(index->slots && index->lengths);
	index->mask = size - 1;
	/* Until all are chained, a slot's `next` is the entry that it is a copy of. */
	for (uint32_t i = 0; i < index->n_entries; i++) {
		struct ss_index_entry *entry = &index->entries[i], *slot = slot_of(index, entry->prefix);

		entry->next = slot->next;
		*slot = *entry;
		slot->next = i + 1;
		note_length(index, entry->prefix);
	}
	for (struct ss_index_entry *slot = index->slots; slot < index->slots + size; slot++) {
		if (slot->next)
			slot->next = index->entries[slot->next - 1].next;
	}
}

/* For a look-up that will soon come. Only the longest prefixes can be too many for the cache. */
void ss_index_prefetch(const struct ss_index *index, ss_number number)
{
	unsigned int lengths = ss_index_walk(index, number).lengths;

	if (lengths)
		__builtin_prefetch(first_slot(index, ss_number_prefix(number, 31 - __builtin_clz(lengths))));
}

struct ss_index_walk ss_index_walk(const struct ss_index *index, ss_number number)
{
	unsigned int len = ss_number_len(number), lengths = index->lengths ? index->lengths[START(number)] : 0;

	return (struct ss_index_walk){ index, number, len, lengths & ((2U << len) - 1), 0, 0 };
}

/* The narrower is the more specific; of two as wide, a range beats a prefix, which also covers other lengths. */
static uint64_t rank_of(const struct ss_index_entry *entry, unsigned int length)
{
	uint64_t size = entry->width ? 2 * (uint64_t)entry->width :
				       2 * powers_of_ten[length - ss_number_len(entry->prefix)] + 1;

	return size << SS_RANK_DEPTH_BITS | entry->depth;
}

const struct ss_index_entry *ss_index_next(struct ss_index_walk *walk)
{
	while (walk->next || walk->lengths) {
		const struct ss_index_entry *entry;

		if (walk->next) {
			entry = &walk->index->entries[walk->next - 1];
		} else {
			entry = slot_of(walk->index, ss_number_prefix(walk->number, __builtin_ctz(walk->lengths)));
			walk->lengths &= walk->lengths - 1;
		}
		walk->next = entry->next;
		if (entry->prefix && (!entry->length || entry->length == walk->length)) {
			walk->rank = rank_of(entry, walk->length);
			return entry;
		}
	}
	return NULL;
}

__attribute__((flatten)) const struct ss_index_entry *ss_index_best(const struct ss_index *index, ss_number number)
{
	struct ss_index_walk walk = ss_index_walk(index, number);
	const struct ss_index_entry *entry, *best = NULL;
	uint64_t best_rank = SS_RANK_NONE;

	while ((entry = ss_index_next(&walk))) {
		if (walk.rank < best_rank) {
			best = entry;
			best_rank = walk.rank;
		}
	}
	return best;
}

const void *ss_index_target(const struct ss_index *index, ss_number number)
{
	const struct ss_index_entry *entry = ss_index_best(index, number);

	return entry ? entry->target : NULL;
}

/* An entry with another target that covers this one's numbers just as specifically. */
const struct ss_index_entry *ss_index_find_tie(const struct ss_index *index, const struct ss_index_entry *entry)
{
	struct ss_index_walk walk = ss_index_walk(index, entry->prefix);
	const struct ss_index_entry *other;

	if (entry->length)
		walk.length = entry->length;
	while ((other = ss_index_next(&walk))) {
		if (other->target != entry->target && walk.rank == rank_of(entry, walk.length))
			return other;
	}
	return NULL;
}
