/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The one container for all state: fixed-size entries, hashed, capped and expiring.
 *
 * Memory is taken a chunk at a time and entries never move. The hash grows by two buckets with each new slot (linear
 * hashing), so there is never a pause to rehash. Expiry costs no timer: look-ups ignore what has expired, and a hand
 * goes round once a period to reclaim it. */
#pragma once

#include <stddef.h>

#include "base/clock.h"

typedef uint32_t ss_ref; /* a slot, counted from 1 */

#define SS_NEVER UINT32_MAX

/* The first member of every entry. */
struct ss_entry {
	ss_ref next;
	uint32_t hash;
	uint32_t expires; /* its last second; 0 in a free slot */
};

struct ss_table {
	size_t entry_size;
	uint32_t limit;
	uint64_t sweep_period_us;
	void (*on_remove)(struct ss_table *table, void *entry); /* may be NULL */

	uint32_t used;
	uint64_t refused, evicted, expired;

	uint8_t **chunks;
	uint32_t n_chunks;
	uint32_t top; /* slots ever used */
	ss_ref free, hand;
	uint64_t swept_us;
};

/* A look-up in a large table waits for memory twice. Ask for the bucket, do other work, and then ask for its entry. */
enum ss_prefetch {
	SS_PREFETCH_BUCKET,
	SS_PREFETCH_ENTRY,
};

void *ss_table_add(struct ss_table *table, uint32_t hash, uint32_t expires);
void ss_table_remove(struct ss_table *table, void *entry);
void *ss_table_next_hashed(const struct ss_table *table, const void *after, uint32_t hash, uint32_t now);
void *ss_table_find_at(const struct ss_table *table, uint32_t hash, uint32_t now, size_t offset, uint64_t key);
void ss_table_prefetch(const struct ss_table *table, uint32_t hash, enum ss_prefetch step);
void *ss_table_next(const struct ss_table *table, ss_ref *cursor, uint32_t now);
void *ss_table_at(const struct ss_table *table, ss_ref ref);
ss_ref ss_table_ref(const struct ss_table *table, const void *entry);
void ss_table_sweep(struct ss_table *table, uint64_t now_us);
size_t ss_table_bytes(const struct ss_table *table);
void ss_table_release(struct ss_table *table);

/* The live entry with that hash whose member, of 64 bits, is `key`; or NULL. */
#define ss_table_find(table, hash, now, type, member, key) \
	((type *)ss_table_find_at(table, hash, now, \
				  _Generic(((type *)0)->member, uint64_t \
					   : offsetof(type, member)), \
				  key))

/* Live entries with that hash. After removing one, leave the loop. */
#define ss_table_for_each_hashed(e, table, hash, now) \
	for ((e) = ss_table_next_hashed(table, NULL, hash, now); (e); (e) = ss_table_next_hashed(table, e, hash, now))

#define ss_table_for_each(e, table, now) for (ss_ref cursor_ = 0; ((e) = ss_table_next(table, &cursor_, now));)
