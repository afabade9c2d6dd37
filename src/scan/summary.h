/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The scan tool's text output. */
#pragma once

#include <stdio.h>

#include "report/text.h"
#include "scan/capture.h"

#define SS_SUMMARY_ACTIONS (OSMO_SIGSCREEN_DROP + 1)

struct ss_summary {
	uint64_t messages, second_legs;
	uint64_t verdicts[SS_SUMMARY_ACTIONS], directions[SS_NUM_DIRECTIONS];
	struct ss_rule_summary {
		uint64_t actions[SS_SUMMARY_ACTIONS];
		uint64_t example_frame; /* 0 until the rule has decided a verdict */
		const char *example_capture;
		char example[SS_REASON_SIZE];
	} rules[SS_MAX_RULES];
};

void ss_summary_add(struct ss_summary *summary, const struct osmo_sigscreen_verdict *verdict, const char *capture);
void ss_summary_print(FILE *out, const struct ss_summary *summary, const struct ss_capture *capture,
		      const struct osmo_sigscreen *engine);
void ss_summary_print_unread(FILE *out, const struct ss_capture *capture);
