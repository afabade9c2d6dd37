/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What an interconnect may send below SCCP, and how its addresses are read. */
#pragma once

#include "policy/policy.h"
#include "proto/ss7/decode/isup.h"
#include "proto/ss7/decode/management.h"

/* The `setting` of a statement of ours. */
enum ss7_statement {
	SS_AG_BIND_ASP,
	SS_AG_BIND_ADDRESS,
	SS_AG_DESTINATION,
	SS_AG_SERVICE,
	SS_AG_SERVICE_ISUP,
	SS_AG_SCCP_TYPE,
	SS_AG_MANAGEMENT,
	SS_AG_ISUP_NAME,
	SS_AG_ISUP_CODE,
	SS_AG_ISUP_PARAMETER,
	SS_AG_GT_FORMAT,
	SS_AG_TRANSLATION_TYPE,
	/* Not of an interconnect */
	SS7_SMS_ROUTER,
	SS7_CAP_SSN,
	SS7_HLR_QUERY,
	SS7_HLR_GT,
	SS7_HLR_POINT_CODE,
	SS7_CHALLENGE_OPERATION,
	SS7_CHALLENGE_POINT_CODE,
};

enum ss_gt_reading {
	SS_READ_INTERNATIONAL,
	SS_READ_NATIONAL,
	SS_READ_REFUSE,
};

struct ss_binding {
	struct ss_point_codes codes;
	const char *asp; /* or else the subnet */
	struct ss_subnet subnet;
};

struct ss_destination {
	struct ss_point_codes codes;
	bool allowed;
};

struct ss_management_grant {
	struct ss_point_codes codes;
	uint64_t types; /* a bit for each */
};

struct ss_isup_denial {
	uint8_t parameter;
	struct ss_pattern value; /* empty for any */
};

struct ss_agreement {
	uint8_t readings[4]; /* by GT format */
	uint8_t plans[256]; /* of format 2, by translation type; 0 for E.164 */
	uint16_t allowed_services, denied_services;
	uint32_t denied_sccp_types;
	uint64_t denied_management;
	SS_BITMAP(denied_isup_types, 256);
	bool denies_unknown_isup;
	bool lists_destinations; /* some are allowed */
	struct ss_binding *bindings;
	struct ss_destination *destinations;
	struct ss_management_grant *grants;
	struct ss_isup_denial *isup_denials;
	unsigned int n_bindings, n_destinations, n_grants, n_isup_denials;
};

/* How much of a block of point codes is in a set. */
enum ss_overlap {
	SS_SHARE_NONE,
	SS_SHARE_SOME,
	SS_SHARE_ALL
};

bool ss_compile_agreement(struct ss_compiler *c, const struct ss_block *block, struct ss_interconnect *interconnect);

bool ss_may_originate(const struct ss_interconnect *link, const struct osmo_sigscreen_input *input, uint32_t opc);
bool ss_may_reach(const struct ss_policy *policy, const struct ss_interconnect *link, uint32_t dpc);
bool ss_may_manage(const struct ss_policy *policy, const struct ss_interconnect *link,
		   const struct ss_management *management, struct ss_affected affected);
bool ss_covers_every_point_code(const struct ss_policy *policy, const struct ss_interconnect *link,
				struct ss_affected affected);

enum ss_overlap ss_share_in(struct ss_point_codes set, struct ss_affected block);
enum ss_overlap ss_share_outside_home(const struct ss_policy *policy, struct ss_affected block);
enum ss_overlap ss_share_to_manage(const struct ss_policy *policy, const struct ss_interconnect *link,
				   const struct ss_management *management, struct ss_affected block);
