/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Osmocom logging and rate counters for a running engine. */
#pragma once

#include <osmocom/core/rate_ctr.h>

#include "engine/engine.h"

/* A group of verdict counters starts with one for each action. */
#define SS_ACTIONS (OSMO_SIGSCREEN_DROP + 1)

enum ss_report_counter {
	SS_CTR_DIRECTION = SS_ACTIONS,
	SS_CTR_ANSWER_SENT = SS_CTR_DIRECTION + SS_NUM_DIRECTIONS,
	SS_CTR_ANSWER_WITHHELD,
	SS_CTR_LOG_HELD_BACK,
};

struct ss_log_limit {
	struct ss_bucket bucket;
	uint64_t held_back;
};

struct ss_report {
	const struct osmo_sigscreen *engine;
	int log_category;
	struct rate_ctr_group *totals;
	struct rate_ctr_group *rules[SS_MAX_RULES]; /* "pass" has the place of all matches */
	struct rate_ctr_group *tables[SS_TABLES];
	struct ss_interconnect_counters {
		char *name;
		struct rate_ctr_group *group;
	} * interconnects;
	unsigned int n_interconnects, next_group_index;
	struct ss_log_limit limits[SS_MAX_RULES];
	uint64_t summarised_us;
	bool running;
};

struct ss_report *ss_report_alloc(void *ctx, const struct osmo_sigscreen *engine, int log_category);
/* Only between these two is anything opened, or a thread started. */
void ss_report_start(struct ss_report *report, uint64_t now_us);
void ss_report_stop(struct ss_report *report);
void ss_report_policy_changed(struct ss_report *report);
void ss_report_verdict(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict);
void ss_report_tick(struct ss_report *report);
void ss_report_vty_init(struct ss_report *report);
