/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/shared_table.h"

#include "base/hash.h"

/* Senders are operators on interconnects, so the policy bounds their number. */
struct account {
	struct ss_entry entry;
	uint32_t count;
	uint64_t sender;
	struct llist_head entries;
};

static void on_remove(struct ss_table *table, void *item)
{
	struct ss_shared_table *shared = container_of(table, struct ss_shared_table, table);
	struct ss_shared_entry *entry = item;
	struct account *account = ss_table_at(&shared->accounts, entry->account);

	if (shared->on_remove)
		shared->on_remove(shared, entry);
	llist_del(&entry->by_use);
	if (!--account->count)
		ss_table_remove(&shared->accounts, account);
}

void ss_shared_init(struct ss_shared_table *shared, size_t entry_size, uint64_t sweep_period_us)
{
	shared->table = (struct ss_table){ .entry_size = entry_size,
					   .sweep_period_us = sweep_period_us,
					   .on_remove = on_remove };
	shared->accounts = (struct ss_table){ .entry_size = sizeof(struct account), .limit = INT32_MAX };
}

static struct account *find_account(struct ss_shared_table *shared, uint64_t sender)
{
	return ss_table_find(&shared->accounts, ss_hash(0, sender), 0, struct account, sender, sender);
}

static void keep_to_share(struct ss_shared_table *shared, uint64_t sender)
{
	struct ss_table *table = &shared->table;
	struct account *account;

	if (table->used < table->limit - table->limit / 5)
		return;
	account = find_account(shared, sender);
	if (!account || (uint64_t)table->used + account->count < table->limit)
		return;
	table->evicted++;
	ss_table_remove(table, llist_entry(account->entries.next, struct ss_shared_entry, by_use));
}

void *ss_shared_add(struct ss_shared_table *shared, uint64_t sender, uint32_t hash, uint32_t expires)
{
	struct ss_shared_entry *entry;
	struct account *account;

	keep_to_share(shared, sender);
	account = find_account(shared, sender);
	if (!account) {
		account = ss_table_add(&shared->accounts, ss_hash(0, sender), SS_NEVER);
		if (!account)
			return NULL;
		account->sender = sender;
		INIT_LLIST_HEAD(&account->entries);
	}
	entry = ss_table_add(&shared->table, hash, expires);
	if (entry) {
		entry->account = ss_table_ref(&shared->accounts, account);
		llist_add_tail(&entry->by_use, &account->entries);
		account->count++;
	} else if (!account->count) {
		ss_table_remove(&shared->accounts, account);
	}
	return entry;
}

void ss_shared_touch(struct ss_shared_table *shared, struct ss_shared_entry *entry, uint32_t expires)
{
	struct account *account = ss_table_at(&shared->accounts, entry->account);

	entry->entry.expires = expires;
	llist_move_tail(&entry->by_use, &account->entries);
}

void ss_shared_release(struct ss_shared_table *shared)
{
	ss_table_release(&shared->table);
	ss_table_release(&shared->accounts);
}
