/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <osmocom/sigscreen/verdict.h>

#include "rules/rule.h"

#define SS_MAX_ANSWER_LEN 4608

struct ss_finding {
	uint8_t rule;
	uint8_t action;
};

struct osmo_sigscreen_verdict {
	const struct osmo_sigscreen_input *input;
	const struct ss_message *message; /* for a segment, the whole */
	enum osmo_sigscreen_action action;
	unsigned int n_findings;
	/* Of the finding that gave the action */
	unsigned int rule;
	const struct ss_invoke *invoke; /* NULL if it is about the message */
	/* Of a rejection */
	struct ss_span answer;
	bool answer_withheld; /* by the rate limit */

	/* Not cleared between messages */
	struct ss_finding findings[SS_MAX_RULES];
	struct ss_reason reason;
	char returned[48];
};

extern const struct value_string ss_direction_names[];

const struct ss_invoke *ss_verdict_invoke(const struct osmo_sigscreen_verdict *verdict);
ss_number ss_verdict_imsi(const struct osmo_sigscreen_verdict *verdict);
