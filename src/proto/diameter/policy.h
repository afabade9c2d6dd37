/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What Diameter may carry. */
#pragma once

#include "policy/policy.h"
#include "proto/diameter/decode.h"

/* The `setting` of a statement of ours. */
enum ss_diameter_statement {
	SS_DIAMETER_ALLOW_APPLICATION,
	SS_DIAMETER_DENY_AVP,
	SS_DIAMETER_AVP_COUNT,
	SS_DIAMETER_RESULT_CODE,
	SS_DIAMETER_ORIGIN_HOST,
	SS_DIAMETER_ORIGIN_REALM,
	SS_DIAMETER_ANSWER_TIMEOUT,
};

/* In these two, a NULL link is every link. */
struct ss_allowed_application {
	const struct ss_interconnect *link;
	uint32_t id;
};

struct ss_denied_avp {
	const struct ss_interconnect *link;
	ss_avp_id id;
	struct ss_pattern value; /* empty for any */
};

struct ss_avp_count {
	unsigned int commands; /* see SS_COMMAND_BIT() */
	ss_avp_id id;
	unsigned int min, max;
	const char *name; /* may be NULL */
};

#define SS_COMMAND_BIT(command) (1U << ((command)-SS_ULR))

struct ss_diameter_policy {
	struct ss_allowed_application *applications;
	struct ss_denied_avp *denied;
	struct ss_avp_count *counts;
	unsigned int n_applications, n_denied, n_counts;
	struct ss_diameter_refusal refusal;
	uint32_t answer_timeout; /* seconds */
};

bool ss_diameter_compile(struct ss_compiler *c);
