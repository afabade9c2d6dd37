/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/table.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include <osmocom/core/utils.h>

/* A chunk is the bucket heads for this many entries, and then the entries. */
#define CHUNK 4096U
/* Each entry that a look-up passes over is a wait for memory, so chains are kept short. */
#define BUCKETS_EACH 2
#define HEADS ((size_t)BUCKETS_EACH * CHUNK)
/* After the first so many chunks, as many are mapped at a time. Huge pages make a large table quicker to reach. */
#define GROUP 64U
#define CACHE_LINE 64
#define SWEEP_INTERVAL_US 50000
#define SMALL_TABLE 4096
#define SWEEP_MIN_SLOTS 1024
#define SWEEP_MAX_SLOTS 32768U

static size_t chunk_size(const struct ss_table *table)
{
	return HEADS * sizeof(ss_ref) + CHUNK * table->entry_size;
}

void *ss_table_at(const struct ss_table *table, ss_ref ref)
{
	return table->chunks[(ref - 1) / CHUNK] + HEADS * sizeof(ss_ref) + (ref - 1) % CHUNK * table->entry_size;
}

static struct ss_entry *at(const struct ss_table *table, ss_ref ref)
{
	return ss_table_at(table, ref);
}

/* The first of a slot's buckets. */
static ss_ref *heads(const struct ss_table *table, uint32_t slot)
{
	return (ss_ref *)table->chunks[slot / CHUNK] + (size_t)(slot % CHUNK) * BUCKETS_EACH;
}

/* The table has at least one slot. */
static ss_ref *bucket_of(const struct ss_table *table, uint32_t hash)
{
	uint32_t mask = UINT32_MAX >> __builtin_clz(table->top), slot = hash / BUCKETS_EACH & mask;

	return heads(table, slot < table->top ? slot : slot & mask >> 1) + hash % BUCKETS_EACH;
}

static void link_in(struct ss_table *table, ss_ref ref)
{
	ss_ref *bucket = bucket_of(table, at(table, ref)->hash);

	at(table, ref)->next = *bucket;
	*bucket = ref;
}

static uint8_t *new_chunk(const struct ss_table *table)
{
	uint8_t *group;

	if (table->n_chunks < GROUP)
		return calloc(1, chunk_size(table));
	if (table->n_chunks % GROUP)
		return table->chunks[table->n_chunks - 1] + chunk_size(table);
	group = mmap(NULL, GROUP * chunk_size(table), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (group == MAP_FAILED)
		return NULL;
	madvise(group, GROUP * chunk_size(table), MADV_HUGEPAGE);
	return group;
}

static bool add_chunk(struct ss_table *table)
{
	uint8_t **chunks = realloc(table->chunks, (table->n_chunks + 1) * sizeof(*chunks));

	if (!chunks)
		return false;
	table->chunks = chunks;
	chunks[table->n_chunks] = new_chunk(table);
	if (!chunks[table->n_chunks])
		return false;
	table->n_chunks++;
	return true;
}

static void split(struct ss_table *table, ss_ref *bucket)
{
	ss_ref ref = *bucket;

	for (*bucket = 0; ref;) {
		ss_ref next = at(table, ref)->next;

		link_in(table, ref);
		ref = next;
	}
}

/* The new slot's buckets take their share from those of the slot whose number differs in the top bit. */
static ss_ref grow(struct ss_table *table)
{
	uint32_t slot = table->top;

	if (slot == table->n_chunks * CHUNK && !add_chunk(table))
		return 0;
	table->top++;
	for (int i = 0; slot && i < BUCKETS_EACH; i++)
		split(table, heads(table, slot & ~(0x80000000U >> __builtin_clz(slot))) + i);
	return table->top;
}

/* A zeroed entry, or NULL if the table or the machine is full. */
void *ss_table_add(struct ss_table *table, uint32_t hash, uint32_t expires)
{
	struct ss_entry *entry;
	ss_ref ref = 0;

	if (table->used < table->limit)
		ref = table->free ? table->free : grow(table);
	if (!ref) {
		table->refused++;
		return NULL;
	}
	entry = at(table, ref);
	if (ref == table->free)
		table->free = entry->next;
	memset(entry, 0, table->entry_size);
	entry->hash = hash;
	entry->expires = expires ? expires : 1;
	link_in(table, ref);
	table->used++;
	return entry;
}

static ss_ref *link_to(const struct ss_table *table, const struct ss_entry *entry)
{
	ss_ref *link = bucket_of(table, entry->hash);

	while (at(table, *link) != entry)
		link = &at(table, *link)->next;
	return link;
}

ss_ref ss_table_ref(const struct ss_table *table, const void *entry)
{
	return *link_to(table, entry);
}

void ss_table_remove(struct ss_table *table, void *item)
{
	struct ss_entry *entry = item;
	ss_ref *link;
	ss_ref ref;

	if (table->on_remove)
		table->on_remove(table, entry);
	link = link_to(table, entry);
	ref = *link;
	*link = entry->next;
	*entry = (struct ss_entry){ .next = table->free };
	table->free = ref;
	table->used--;
}

void *ss_table_next_hashed(const struct ss_table *table, const void *after, uint32_t hash, uint32_t now)
{
	if (!table->used)
		return NULL;
	for (ss_ref ref = after ? ((const struct ss_entry *)after)->next : *bucket_of(table, hash); ref;) {
		struct ss_entry *entry = at(table, ref);

		if (entry->hash == hash && entry->expires >= now)
			return entry;
		ref = entry->next;
	}
	return NULL;
}

/* Inlined across files, where the offset is a constant. */
inline __attribute__((always_inline)) void *ss_table_find_at(const struct ss_table *table, uint32_t hash, uint32_t now,
							     size_t offset, uint64_t key)
{
	uint8_t *entry;

	ss_table_for_each_hashed (entry, table, hash, now) {
		if (*(const uint64_t *)(entry + offset) == key)
			break;
	}
	return entry;
}

void ss_table_prefetch(const struct ss_table *table, uint32_t hash, enum ss_prefetch step)
{
	const uint8_t *entry;
	ss_ref ref;

	if (!table->used)
		return;
	if (step == SS_PREFETCH_BUCKET) {
		__builtin_prefetch(bucket_of(table, hash));
		return;
	}
	ref = *bucket_of(table, hash);
	entry = ss_table_at(table, ref + !ref);
	for (size_t at = 0; at < table->entry_size; at += CACHE_LINE)
		__builtin_prefetch(entry + at);
	__builtin_prefetch(entry + table->entry_size - 1);
}

/* *cursor starts at 0, and stays valid whatever is added or removed. */
void *ss_table_next(const struct ss_table *table, ss_ref *cursor, uint32_t now)
{
	while (*cursor < table->top) {
		struct ss_entry *entry = at(table, ++*cursor);

		if (entry->expires && entry->expires >= now)
			return entry;
	}
	return NULL;
}

/* The work is in step with the time that has passed, and bounded however far the clock jumps. */
void ss_table_sweep(struct ss_table *table, uint64_t now_us)
{
	uint64_t passed = now_us - table->swept_us;
	uint64_t slots;

	if (passed < SWEEP_INTERVAL_US)
		return;
	/* Entries expire by the second, so going round a small table more often would only empty the cache. */
	if (table->top > SMALL_TABLE)
		slots = SWEEP_MIN_SLOTS;
	else
		slots = ss_seconds(now_us) != ss_seconds(table->swept_us) ? SMALL_TABLE : 1;
	slots += table->top * OSMO_MIN(passed, table->sweep_period_us) / table->sweep_period_us;
	table->swept_us = now_us;
	for (slots = OSMO_MIN(slots, OSMO_MIN(table->top, SWEEP_MAX_SLOTS)); slots && table->used; slots--) {
		struct ss_entry *entry;

		table->hand = table->hand < table->top ? table->hand + 1 : 1;
		entry = at(table, table->hand);
		if (entry->expires && entry->expires < ss_seconds(now_us)) {
			table->expired++;
			ss_table_remove(table, entry);
		}
	}
}

size_t ss_table_bytes(const struct ss_table *table)
{
	return table->n_chunks * chunk_size(table);
}

/* Without calling on_remove. */
void ss_table_release(struct ss_table *table)
{
	while (table->n_chunks) {
		if (--table->n_chunks < GROUP)
			free(table->chunks[table->n_chunks]);
		else if (table->n_chunks % GROUP == 0)
			munmap(table->chunks[table->n_chunks], GROUP * chunk_size(table));
	}
	free(table->chunks);
	table->chunks = NULL;
	table->used = table->top = table->free = table->hand = 0;
}
