/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A table that senders fill, and that none can fill for the others.
 *
 * Four fifths are first come, first served. Past that, a sender grows only while it holds fewer entries than are
 * free; otherwise its new entry replaces its own least recently used. Nobody else's is ever pushed out. */
#pragma once

#include <osmocom/core/linuxlist.h>

#include "base/table.h"

/* The first member of every entry. */
struct ss_shared_entry {
	struct ss_entry entry;
	ss_ref account;
	struct llist_head by_use;
};

struct ss_shared_table {
	struct ss_table table;
	struct ss_table accounts;
	void (*on_remove)(struct ss_shared_table *shared, void *entry); /* may be NULL */
};

void ss_shared_init(struct ss_shared_table *shared, size_t entry_size, uint64_t sweep_period_us);
void *ss_shared_add(struct ss_shared_table *shared, uint64_t sender, uint32_t hash, uint32_t expires);
void ss_shared_touch(struct ss_shared_table *shared, struct ss_shared_entry *entry, uint32_t expires);
void ss_shared_release(struct ss_shared_table *shared);
