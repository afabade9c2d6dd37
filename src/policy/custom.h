/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Operators' own rules. */
#pragma once

#include <osmocom/sigscreen/verdict.h>

#include "policy/syntax.h"

#define SS_MAX_CUSTOM_RULES 64
#define SS_MAX_CONDITIONS 256 /* of one rule */
#define SS_MAX_TAG_PATH 16
#define SS_ANY_TAG 0

/* What a condition looks at. */
enum ss_match_field {
	SS_MATCH_DIRECTION,
	SS_MATCH_INTERCONNECT,
	SS_MATCH_OPC,
	SS_MATCH_DPC,
	SS_MATCH_CALLING,
	SS_MATCH_CALLED,
	SS_MATCH_CALLING_SSN,
	SS_MATCH_CALLED_SSN,
	SS_MATCH_CALLING_TT,
	SS_MATCH_CALLED_TT,
	SS_MATCH_CONTEXT,
	SS_MATCH_OPERATION,
	SS_MATCH_SUBSCRIBER, /* by IMSI or by MSISDN */
	SS_MATCH_IMSI,
	SS_MATCH_MSISDN,
	/* From here on, each line must hold. Before, one line for each field. */
	SS_MATCH_ARGUMENT_TAGS,
	SS_MATCH_TCAP_TAGS,
	SS_MATCH_USER_PART,
	SS_MATCH_SCCP_DATA,
	SS_MATCH_AVP,
	/* The lines of a rule that are no conditions */
	SS_CUSTOM_ACTION,
	SS_CUSTOM_EXPIRES,
	SS_CUSTOM_BLACKLIST,
};

struct ss_tag_path {
	unsigned int len;
	uint16_t tags[SS_MAX_TAG_PATH];
};

struct ss_condition {
	enum ss_match_field field;
	bool exempts;
	uint32_t value, vendor;
	const struct ss_scope *scope;
	const char *oid;
	struct ss_point_codes point_codes;
	struct ss_tag_path path;
	struct ss_pattern pattern; /* an empty one matches all */
};

struct ss_custom_rule {
	const char *name;
	enum osmo_sigscreen_action action;
	uint32_t expires; /* 0 for never */
	uint32_t blacklist_seconds;
	uint32_t fields; /* a bit for each that has a `match` line */
	unsigned int n_conditions;
	struct ss_condition *conditions;
};

static inline bool ss_has_bytes(struct ss_span in, const struct ss_condition *condition)
{
	return condition->value < in.len &&
	       ss_pattern_starts(&condition->pattern, in.p + condition->value, in.len - condition->value);
}

const char *ss_parse_tag_path(const char *text, struct ss_tag_path *path);
const char *ss_parse_time(const char *text, uint32_t *seconds);
const char *ss_check_oid(const char *text);
