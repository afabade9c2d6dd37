/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The summary of FS.11 B.4.4: for each period, messages by rule, outcome, operation and calling GT. */
#pragma once

#include <osmocom/core/linuxlist.h>

#include "base/table.h"
#include "event/event.h"

#define SS_OTHER "other"
#define SS_FOLDS 4

struct ss_period_row {
	struct ss_entry entry;
	uint8_t outcome;
	uint8_t enforced; /* what `mode enforce` would have done instead; 0 if nothing else */
	bool omits_calling; /* from the file */
	uint64_t key, count;
	char rule[SS_RULE_ID_SIZE], enforced_rule[SS_RULE_ID_SIZE], operation[48], calling[SS_NAME_SIZE];
};

/* Once it has ended nothing changes its rows, so a job may read them. */
struct ss_period {
	unsigned int users;
	uint64_t start_us, end_us;
	uint32_t seconds;
	unsigned int omit;
	struct ss_table rows;
	uint32_t used[SS_FOLDS], used_by_passed[SS_FOLDS];
	uint64_t totals[SS_NUM_OUTCOMES];
	uint64_t would_stop; /* of those monitored */
};

/* Empty unless `mode monitor` softened it. */
static inline const char *ss_period_enforce_verdict(const struct ss_period_row *row)
{
	return row->enforced ? ss_action_name(row->enforced) : "";
}

struct ss_periods {
	struct ss_period *current, *previous; /* NULL when there is none */
	struct llist_head unwritten; /* the first is being written */
};

struct ss_report;

/* Ends the current one, if any, and starts the next. */
void ss_period_turn(struct ss_report *report, uint64_t now_us);
void ss_period_turn_if_due(struct ss_report *report, uint64_t now_us);
void ss_period_count(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict);
void ss_period_release(struct ss_period *period);
/* All rows.used of them, from malloc(); or NULL. `compare` gets pointers to pointers. */
const struct ss_period_row **ss_period_sorted(const struct ss_period *period,
					      int (*compare)(const void *, const void *));
/* Appends it to the summary file, if there is one. */
void ss_period_write(struct ss_report *report, struct ss_period *period);
