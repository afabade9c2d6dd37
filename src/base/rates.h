/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Token buckets, each known by a key that outlasts a change of policy. */
#pragma once

#include "base/shared_table.h"

/* What one message needs of one bucket. */
struct ss_charge {
	uint64_t key;
	uint32_t tokens, period; /* the bucket holds that many, and fills in that many seconds */
	uint32_t cost;
};

void ss_rates_init(struct ss_shared_table *rates);
bool ss_rates_afford(const struct ss_shared_table *rates, const struct ss_charge *charge, uint64_t now_us);
void ss_rates_spend(struct ss_shared_table *rates, uint64_t account, const struct ss_charge *charge, uint64_t now_us);
