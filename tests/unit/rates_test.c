/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "unit.h"

#define START (1000 * SS_SECOND)

static unsigned int drain(struct ss_bucket *bucket, uint32_t per_second, uint64_t now_us)
{
	unsigned int n = 0;

	while (n < 1000 && ss_bucket_take(bucket, per_second, now_us))
		n++;
	return n;
}

TEST(bucket_fills_evenly_up_to_one_period)
{
	struct ss_bucket bucket = { 0 };

	OSMO_ASSERT(drain(&bucket, 10, START) == 10);
	OSMO_ASSERT(drain(&bucket, 10, START + 99999) == 0);
	OSMO_ASSERT(drain(&bucket, 10, START + 100000) == 1);
	OSMO_ASSERT(drain(&bucket, 10, START + 600000) == 5);
	OSMO_ASSERT(drain(&bucket, 10, START + 3600 * SS_SECOND) == 10);
}

TEST(bucket_gains_nothing_from_a_step_back)
{
	struct ss_bucket bucket = { 0 };

	OSMO_ASSERT(drain(&bucket, 10, START) == 10 && drain(&bucket, 10, START - SS_SECOND) == 0);
}

TEST(bucket_of_no_tokens)
{
	OSMO_ASSERT(drain(&(struct ss_bucket){ 0 }, 0, START) == 0);
}

TEST(window_slides)
{
	struct ss_window window = { 0 };

	for (int i = 0; i < 10; i++)
		ss_window_add(&window, 60, 1000);
	OSMO_ASSERT(ss_window_count(&window, 60, 1059) == 10 && ss_window_count(&window, 60, 1090) == 5);
	ss_window_add(&window, 60, 1090);
	OSMO_ASSERT(ss_window_count(&window, 60, 1090) == 6 && ss_window_count(&window, 60, 1120) == 1);
	OSMO_ASSERT(ss_window_count(&window, 60, 1180) == 0);
}

TEST(rates_by_key_and_cost)
{
	const struct ss_charge two = { .key = 1, .tokens = 3, .period = 60, .cost = 2 };
	const struct ss_charge other = { .key = 1 + (1ULL << 32), .tokens = 3, .period = 60, .cost = 3 };
	struct ss_shared_table rates = { 0 };

	ss_rates_init(&rates);
	rates.table.limit = 10;
	OSMO_ASSERT(ss_rates_afford(&rates, &two, START) && !rates.table.used);
	ss_rates_spend(&rates, 0, &two, START);
	OSMO_ASSERT(!ss_rates_afford(&rates, &two, START + 19 * SS_SECOND) && ss_rates_afford(&rates, &other, START));
	OSMO_ASSERT(ss_rates_afford(&rates, &two, START + 20 * SS_SECOND));
	/* A bucket that has filled up needs no entry. */
	ss_table_sweep(&rates.table, START + 62 * SS_SECOND);
	OSMO_ASSERT(!rates.table.used);
	ss_shared_release(&rates);
}
