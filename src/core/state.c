/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/state.h"

#include <stdlib.h>
#include <sys/random.h>

#include <osmocom/core/utils.h>

#define SWEEP_US 10000

void ss_state_init(struct ss_state *state)
{
	*state = (struct ss_state){ 0 };
	if (getrandom(&state->secret, sizeof(state->secret), GRND_NONBLOCK) < 0)
		state->secret = (uintptr_t)state;
	ss_subscribers_init(&state->subscribers, state->secret);
	ss_rates_init(&state->rates);
	ss_bans_init(&state->bans, state->secret);
	ss_state_add_table(state, (struct ss_table_info){ "subscribers", 1, SS_SET_MAX_SUBSCRIBERS,
							  &state->subscribers.all, &state->subscribers.by_msisdn });
	ss_state_add_table(state, (struct ss_table_info){ "rates", 8, SS_SET_MAX_RATES, &state->rates.table, NULL });
	ss_state_add_table(state, (struct ss_table_info){ "blacklist", 10, SS_SET_MAX_BANS, &state->bans.all, NULL });
	ss_state_add_table(state,
			   (struct ss_table_info){ "held", 13, SS_SET_MAX_WAITERS, &state->waiters.table, NULL });
}

void ss_state_release(struct ss_state *state)
{
	ss_subscribers_release(&state->subscribers);
	ss_shared_release(&state->rates);
	ss_table_release(&state->bans.all);
	free(state->tables);
}

/* Those without a name go last. */
void ss_state_add_table(struct ss_state *state, struct ss_table_info info)
{
	struct ss_table_info *all = reallocarray(state->tables, state->n_tables + 1, sizeof(info));
	unsigned int i = state->n_tables++;

	OSMO_ASSERT(all);
	for (; i && info.name && (!all[i - 1].name || all[i - 1].counter > info.counter); i--)
		all[i] = all[i - 1];
	all[i] = info;
	state->tables = all;
}

/* A lower cap removes nothing: the table shrinks as entries end. */
void ss_state_configure(struct ss_state *state, const uint32_t *settings)
{
	for (struct ss_table_info *t = state->tables; t < state->tables + state->n_tables; t++) {
		if (t->limit)
			t->table->limit = settings[t->limit];
	}
	state->subscribers.lifetime = settings[SS_SET_SUBSCRIBER_DAYS] * SS_DAY_SECONDS;
	state->subscribers.displaced_window = settings[SS_SET_VELOCITY_DISPLACED];
}

void ss_state_advance(struct ss_state *state, uint64_t now_us)
{
	if (!state->running)
		state->started_us = now_us;
	state->running = true;
	state->now_us = now_us;
	if (now_us - state->swept_us < SWEEP_US)
		return;
	state->swept_us = now_us;
	for (struct ss_table_info *t = state->tables; t < state->tables + state->n_tables; t++) {
		if (t->table->sweep_period_us)
			ss_table_sweep(t->table, now_us);
	}
}
