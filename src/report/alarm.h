/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Alarms: signs of spoofing that pass a threshold, and conditions that others report. */
#pragma once

#include <osmocom/core/rate_ctr.h>

#include "base/table.h"
#include "event/event.h"

#define SS_ALARM_TEXT_SIZE 512

enum ss_alarm_kind {
	SS_ALARM_ORPHANS,
	SS_ALARM_OWN_GT,
	SS_ALARM_CONDITION,
	SS_ALARM_DISPLACED,
};

/* One that is not active is still counting. */
struct ss_alarm {
	struct ss_entry entry;
	enum ss_alarm_kind kind;
	uint64_t key;
	bool is_active;
	uint64_t since_us;
	struct ss_window window;
	char name[SS_NAME_SIZE + 24], text[SS_ALARM_TEXT_SIZE];
};

struct ss_alarms {
	struct ss_table table;
	unsigned int n_active;
	int tcap_orphan, diameter_orphan, gt_own; /* rules; -1 for one that does not exist */
	struct rate_ctr_group *counters;
	struct osmo_stat_item_group *items;
};

struct ss_report;

/* Logs, counts and sends a trap only when `active` changes. `text` is for raising, and is copied. */
void ss_alarm_set(struct ss_report *report, const char *name, bool active, const char *text);

void ss_alarms_init(struct ss_report *report);
void ss_alarms_count(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict,
		     const struct ss_event *event);
void ss_alarms_each_second(struct ss_report *report);
