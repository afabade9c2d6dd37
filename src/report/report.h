/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that a running engine tells: log, counters, exports, the summary and alarms. */
#pragma once

#include <osmocom/core/rate_ctr.h>

#include "core/engine.h"
#include "report/alarm.h"
#include "report/ctrl.h"
#include "report/exports.h"
#include "report/latest.h"
#include "report/period.h"

/* A group of verdict counters starts with one for each action. */
enum ss_report_counter {
	SS_CTR_DIRECTION = SS_ACTIONS,
	SS_CTR_ANSWER_SENT = SS_CTR_DIRECTION + SS_NUM_DIRECTIONS,
	SS_CTR_ANSWER_WITHHELD,
	SS_CTR_LOG_HELD_BACK,
	SS_CTR_WOULD, /* reject, and then drop */
};

/* The same two of a rule or an interconnect. */
#define SS_NAMED_CTR_WOULD SS_ACTIONS

/* Of a rule or an interconnect, which keeps them for as long as it keeps its name. */
struct ss_named {
	char *name;
	struct rate_ctr_group *group; /* a rule's "pass" has the place of all matches */
	struct ss_bucket log_limit, export_limit;
	uint64_t held_back; /* from the log */
};

struct ss_named_list {
	struct ss_named *all; /* in the policy's order */
	unsigned int n, next_group_index;
};

struct ss_report {
	const struct osmo_sigscreen *engine;
	int log_category;
	bool running;
	uint64_t summarised_us;
	uint32_t next_expiry; /* of a list entry; 0 if it is to be looked for */
	struct rate_ctr_group *totals;
	struct rate_ctr_group **tables; /* in the order of the state's */
	struct ss_named_list rules, interconnects;
	struct ss_bucket passed_export_limit;
	struct ss_export exports[SS_NUM_EXPORTS];
	struct ss_periods periods;
	struct ss_latest *latest;
	char privacy[SS_NUMBER_STR_SIZE]; /* tells the keys of pseudonyms apart */
	struct ss_alarms alarms;
	struct ss_ctrl ctrl;
};

struct ss_report *ss_report_alloc(void *ctx, const struct osmo_sigscreen *engine, int log_category);
/* Only between these two is anything opened, or a thread started. */
void ss_report_start(struct ss_report *report, uint64_t now_us);
void ss_report_stop(struct ss_report *report);
void ss_report_policy_changed(struct ss_report *report);
void ss_report_verdict(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict);
void ss_report_tick(struct ss_report *report);
void ss_report_vty_init(struct ss_report *report);

/* For this folder's own files. */
void ss_report_vty_init_events(struct ss_report *report);
struct rate_ctr_group *ss_report_group(struct ss_report *report, const struct rate_ctr_group_desc *desc,
				       unsigned int index, const char *name);

static inline uint64_t ss_counter(struct rate_ctr_group *group, unsigned int index)
{
	return rate_ctr_group_get_ctr(group, index)->current;
}

static inline uint64_t ss_report_would_stop(const struct ss_report *report)
{
	return ss_counter(report->totals, SS_CTR_WOULD) + ss_counter(report->totals, SS_CTR_WOULD + 1);
}

/* Whether the show commands have anything to say of what `mode enforce` would stop. */
static inline bool ss_report_shows_would(const struct ss_report *report)
{
	return ss_engine_policy(report->engine)->settings[SS_SET_MONITOR] || ss_report_would_stop(report);
}
