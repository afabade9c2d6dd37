/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the HTML report counts, in fixed memory. In any mode, stopped is what `mode enforce` would stop. */
#pragma once

#include "report/top.h"

#define SS_TIMELINE_BINS 72

/* Bin n starts n * width seconds after 1970, and is kept at n % SS_TIMELINE_BINS. */
struct ss_timeline {
	uint64_t first_us, last_us; /* of any message */
	uint64_t width; /* 0 until there is one */
	struct ss_bin {
		uint64_t monitored, stopped;
	} bins[SS_TIMELINE_BINS];
};

struct ss_tally {
	struct ss_timeline timeline;
	struct ss_top *origins, *senders, *operations, *subscribers;
};

struct ss_tally *ss_tally_alloc(void *ctx);
/* For a finding. */
void ss_tally_add(struct ss_tally *tally, const struct ss_event *event, bool stopped);
/* For every message. */
void ss_timeline_add(struct ss_timeline *timeline, uint64_t time_us, enum osmo_sigscreen_action action);

static inline uint64_t ss_timeline_bin(const struct ss_timeline *timeline, uint64_t time_us)
{
	return time_us / SS_SECOND / OSMO_MAX(timeline->width, 1);
}
