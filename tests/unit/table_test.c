/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/hash.h"
#include "unit.h"

struct item {
	struct ss_shared_entry shared;
	uint32_t key;
};

static unsigned int n_removed;

static void on_remove(struct ss_table *table, void *entry)
{
	n_removed++;
}

static struct ss_table table_of(uint32_t limit)
{
	n_removed = 0;
	return (struct ss_table){ sizeof(struct item), limit, SS_SECOND, .on_remove = on_remove };
}

/* Pairs of keys collide. */
static uint32_t hash_of(uint32_t key)
{
	return ss_hash(0, key / 2);
}

static struct item *with_key(struct item *item, uint32_t key)
{
	if (item)
		item->key = key;
	return item;
}

static struct item *add(struct ss_table *table, uint32_t key, uint32_t expires)
{
	return with_key(ss_table_add(table, hash_of(key), expires), key);
}

static struct item *find(const struct ss_table *table, uint32_t key, uint32_t now)
{
	struct item *item;

	ss_table_for_each_hashed (item, table, hash_of(key), now) {
		if (item->key == key)
			break;
	}
	return item;
}

TEST(table_grows_and_entries_stay_put)
{
	struct ss_table table = table_of(10000);
	struct item *first = add(&table, 0, SS_NEVER), *item;
	unsigned int n = 0;

	for (uint32_t key = 1; key < 10000; key++)
		OSMO_ASSERT(add(&table, key, SS_NEVER));
	OSMO_ASSERT(find(&table, 0, 0) == first);
	ss_table_for_each (item, &table, 0) {
		n++;
		if (item->key % 3)
			ss_table_remove(&table, item);
	}
	OSMO_ASSERT(n == 10000 && table.used == 3334 && n_removed == 6666);
	for (uint32_t key = 0; key < 10000; key++)
		OSMO_ASSERT(!find(&table, key, 0) == !!(key % 3));
	ss_table_release(&table);
}

TEST(table_limit)
{
	struct ss_table table = table_of(2);
	struct item *item = add(&table, 1, SS_NEVER);

	OSMO_ASSERT(add(&table, 2, SS_NEVER) && !add(&table, 3, SS_NEVER) && table.refused == 1);
	ss_table_remove(&table, item);
	OSMO_ASSERT(ss_table_add(&table, 0, SS_NEVER) == item && !item->key);
	/* A lower limit removes nothing. */
	table.limit = 1;
	OSMO_ASSERT(!add(&table, 4, SS_NEVER) && find(&table, 2, 0));
	ss_table_release(&table);
}

TEST(table_expiry)
{
	struct ss_table table = table_of(10);

	add(&table, 1, 100);
	add(&table, 2, SS_NEVER);
	ss_table_sweep(&table, 100 * SS_SECOND);
	OSMO_ASSERT(find(&table, 1, 100) && !find(&table, 1, 101) && table.used == 2);
	ss_table_sweep(&table, 101 * SS_SECOND);
	OSMO_ASSERT(table.used == 1 && table.expired == 1 && n_removed == 1 && find(&table, 2, UINT32_MAX));
	ss_table_release(&table);
}

TEST(table_sweep_is_bounded_when_the_clock_jumps)
{
	struct ss_table table = table_of(40000);

	for (uint32_t key = 0; key < 40000; key++)
		add(&table, key, 1);
	ss_table_sweep(&table, 1000 * SS_SECOND);
	OSMO_ASSERT(table.used && table.used < 40000);
	ss_table_sweep(&table, 1001 * SS_SECOND);
	OSMO_ASSERT(!table.used);
	ss_table_release(&table);
}

static struct item *add_for(struct ss_shared_table *shared, uint64_t sender, uint32_t key)
{
	return with_key(ss_shared_add(shared, sender, hash_of(key), SS_NEVER), key);
}

TEST(shared_table_flood_pushes_out_only_its_own)
{
	struct ss_shared_table shared = { 0 };

	ss_shared_init(&shared, sizeof(struct item), SS_SECOND);
	shared.table.limit = 100;
	add_for(&shared, 'a', 1);
	for (uint32_t key = 1000; key < 2000; key++)
		OSMO_ASSERT(add_for(&shared, 'f', key));
	OSMO_ASSERT(shared.table.used == 80 && shared.table.evicted == 1000 - 79);
	OSMO_ASSERT(find(&shared.table, 1, 0) && find(&shared.table, 1921, 0) && !find(&shared.table, 1920, 0));
	/* A second flood gets half of what is left, and a newcomer still finds room. */
	for (uint32_t key = 2000; key < 3000; key++)
		OSMO_ASSERT(add_for(&shared, 'g', key));
	OSMO_ASSERT(shared.table.used == 90 && add_for(&shared, 'b', 2) && shared.table.used == 91);
	OSMO_ASSERT(find(&shared.table, 1, 0) && find(&shared.table, 1921, 0));
	ss_shared_release(&shared);
}

TEST(shared_table_replaces_the_least_recently_used)
{
	struct ss_shared_table shared = { 0 };

	ss_shared_init(&shared, sizeof(struct item), SS_SECOND);
	shared.table.limit = 5;
	for (uint32_t key = 1; key <= 4; key++)
		add_for(&shared, 'a', key);
	ss_shared_touch(&shared, &find(&shared.table, 1, 0)->shared, 7);
	add_for(&shared, 'a', 5);
	OSMO_ASSERT(find(&shared.table, 1, 7) && !find(&shared.table, 1, 8) && !find(&shared.table, 2, 0));
	/* When it is full, a newcomer is refused and leaves no account behind. */
	OSMO_ASSERT(add_for(&shared, 'b', 6) && !add_for(&shared, 'c', 7) && shared.accounts.used == 2);
	ss_table_remove(&shared.table, find(&shared.table, 6, 0));
	OSMO_ASSERT(shared.accounts.used == 1);
	ss_shared_release(&shared);
}
