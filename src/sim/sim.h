/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What osmo-sigscreen-sim can do with its two connected peers. Each returns the exit status. */
#pragma once

#include "sim/peer.h"

struct ss_sim {
	struct ss_peer partner, core;
	int wait_ms; /* after which a message counts as stopped */
	unsigned int count;
	const char *config;
};

int ss_sim_play(struct ss_sim *sim, bool with_attacks, bool with_hub_and_ship);
int ss_sim_checks(struct ss_sim *sim);
int ss_sim_load(struct ss_sim *sim);
int ss_sim_replay(struct ss_sim *sim, void *ctx, char *const *paths, unsigned int n_paths);

/* For those. */
uint32_t ss_sim_first_play(void);
void ss_sim_print(bool is_hostile, const char *title, const char *outcome);
