/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The scan tool's text output. */
#pragma once

#include <stdio.h>

#include "audit/listing.h"

struct ss_summary {
	uint64_t messages, setups; /* SCTP INITs are among the messages */
	uint64_t verdicts[SS_ACTIONS], directions[SS_NUM_DIRECTIONS];
	uint64_t enforced[SS_ACTIONS]; /* what `mode enforce` would do */
	struct ss_rule_summary {
		uint64_t actions[SS_ACTIONS], enforced[SS_ACTIONS];
		const struct ss_event *example; /* NULL until the rule has decided a verdict */
	} * rules; /* one for each */
};

static inline uint64_t ss_count_stopped(const uint64_t actions[SS_ACTIONS])
{
	return actions[OSMO_SIGSCREEN_REJECT] + actions[OSMO_SIGSCREEN_DROP];
}

static inline uint64_t ss_count_findings(const uint64_t actions[SS_ACTIONS])
{
	return actions[OSMO_SIGSCREEN_MONITOR] + ss_count_stopped(actions);
}

void ss_summary_add(struct ss_summary *summary, const struct ss_scan *scan,
		    const struct osmo_sigscreen_verdict *verdict);
void ss_summary_print(const struct ss_summary *summary, const struct ss_scan *scan);
/* A whole line, or nothing, about the messages that needed no verdict. */
void ss_summary_print_management(const struct ss_summary *summary, const struct ss_scan *scan);
