/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/rates.h"

/* A bucket that has filled up again needs no entry. */
struct rate {
	struct ss_shared_entry shared;
	uint64_t key;
	struct ss_bucket bucket;
};

void ss_rates_init(struct ss_shared_table *rates)
{
	ss_shared_init(rates, sizeof(struct rate), 10 * SS_SECOND);
}

static struct rate *find(const struct ss_shared_table *rates, uint64_t key)
{
	return ss_table_find(&rates->table, key, 0, struct rate, key, key);
}

static bool take(struct ss_bucket *bucket, const struct ss_charge *charge, uint64_t now_us)
{
	for (uint32_t i = 0; i < charge->cost; i++) {
		if (!ss_bucket_spend(bucket, charge->tokens, charge->period * SS_SECOND, now_us))
			return false;
	}
	return true;
}

bool ss_rates_afford(const struct ss_shared_table *rates, const struct ss_charge *charge, uint64_t now_us)
{
	const struct rate *rate = find(rates, charge->key);
	struct ss_bucket copy = rate ? rate->bucket : (struct ss_bucket){ 0 };

	return take(&copy, charge, now_us);
}

void ss_rates_spend(struct ss_shared_table *rates, uint64_t account, const struct ss_charge *charge, uint64_t now_us)
{
	uint32_t expires = ss_seconds(now_us) + charge->period + 1;
	struct rate *rate = find(rates, charge->key);

	if (!rate)
		rate = ss_shared_add(rates, account, charge->key, expires);
	if (!rate)
		return;
	rate->key = charge->key;
	take(&rate->bucket, charge, now_us);
	ss_shared_touch(rates, &rate->shared, expires);
}
