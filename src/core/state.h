/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that the engine remembers. It holds no pointer into a policy, so it outlives every change of one. */
#pragma once

#include "base/rates.h"
#include "core/bans.h"
#include "core/subscribers.h"
#include "policy/part.h"
#include "policy/settings.h"

/* A table that is swept and capped; and if it has a name, shown and counted. */
struct ss_table_info {
	const char *name;
	unsigned int counter; /* the index of its counters, and its place in the order; it never changes */
	enum ss_setting limit; /* 0 if it has its own */
	struct ss_table *table;
	const struct ss_table *index; /* whose memory counts with it; or NULL */
};

struct ss_state {
	struct ss_subscribers subscribers;
	struct ss_shared_table rates;
	struct ss_bans bans;
	struct ss_shared_table waiters; /* the engine's held messages */
	void *protocols[SS_MAX_PARTS];
	struct ss_table_info *tables;
	unsigned int n_tables;
	uint64_t secret;
	uint64_t started_us, now_us, swept_us;
	bool running;
};

void ss_state_init(struct ss_state *state);
void ss_state_release(struct ss_state *state);
void ss_state_add_table(struct ss_state *state, struct ss_table_info info);
void ss_state_configure(struct ss_state *state, const uint32_t *settings);
void ss_state_advance(struct ss_state *state, uint64_t now_us);

#define ss_for_each_named_table(t, state) \
	for (const struct ss_table_info *t = (state)->tables; (t) < (state)->tables + (state)->n_tables && (t)->name; \
	     (t)++)

static inline uint32_t ss_state_now(const struct ss_state *state)
{
	return ss_seconds(state->now_us);
}
