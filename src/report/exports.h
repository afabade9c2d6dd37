/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The exports that the policy asks for, with their counters and alarms. */
#pragma once

#include "export/sink.h"

enum ss_export_kind {
	SS_EXPORT_JSON,
	SS_EXPORT_IPFIX,
	SS_EXPORT_SUMMARY, /* has no sink, and counts rows */
	SS_NUM_EXPORTS
};

struct ss_export {
	const char *name;
	struct rate_ctr_group *counters;
	struct ss_target target;
	struct ss_sink *sink;
	char fault[SS_FAULT_SIZE]; /* empty while all is well */
	uint64_t overflows_seen;
	unsigned int quiet_seconds;
};

struct ss_report;

void ss_exports_init(struct ss_report *report);
void ss_exports_follow_policy(struct ss_report *report);
bool ss_exports_take_events(const struct ss_report *report);
/* NULL stands for an event that `export rate` holds back. */
void ss_exports_put(struct ss_report *report, const struct ss_event *event);
void ss_exports_each_second(struct ss_report *report);
void ss_exports_close(struct ss_report *report);
void ss_exports_log_losses(struct ss_report *report);
/* Raises its alarm; or with "", clears it. */
void ss_export_set_fault(struct ss_report *report, struct ss_export *export, const char *fault);
