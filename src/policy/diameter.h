/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whose a realm or a PLMN is, and what Diameter may carry. */
#pragma once

#include "decode/diameter.h"
#include "policy/policy.h"

#define SS_REALM_SIZE sizeof("epc.mnc000.mcc000.3gppnetwork.org")

/* The `setting` of a statement of type SS_ST_DIAMETER. */
enum ss_diameter_statement {
	SS_DIAMETER_ALLOW_APPLICATION,
	SS_DIAMETER_DENY_AVP,
	SS_DIAMETER_AVP_COUNT,
	SS_DIAMETER_RESULT_CODE,
	SS_DIAMETER_ORIGIN_HOST,
	SS_DIAMETER_ORIGIN_REALM,
	SS_DIAMETER_ANSWER_TIMEOUT,
};

struct ss_realm {
	uint64_t hash; /* of the name; state keeps this, since it outlives a policy */
	const char *name;
	const struct ss_operator *owner;
	enum {
		SS_REALM_CONFIGURED,
		SS_REALM_DERIVED,
		SS_REALM_GUESSED, /* from a prefix that does not show how long its MNC is */
	} basis;
	unsigned int line;
};

struct ss_realms {
	struct ss_realm *by_hash;
	unsigned int count;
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
	struct ss_realms realms;
	struct ss_realms plmns; /* each under the name of its 3GPP realm */
	struct ss_allowed_application *applications;
	struct ss_denied_avp *denied;
	struct ss_avp_count *counts;
	unsigned int n_applications, n_denied, n_counts;
	struct ss_diameter_refusal refusal;
	uint32_t answer_timeout; /* seconds */
};

const char *ss_realm_of_plmn(char buf[SS_REALM_SIZE], ss_number plmn);
const struct ss_realm *ss_realm_by_hash(const struct ss_realms *realms, uint64_t hash);
const struct ss_realm *ss_realm_by_name(const struct ss_realms *realms, struct ss_span name);
const struct ss_operator *ss_host_owner(const struct ss_policy *policy, struct ss_span host);
const struct ss_operator *ss_plmn_owner(const struct ss_policy *policy, ss_number plmn);
const struct ss_country *ss_plmn_country(const struct ss_policy *policy, ss_number plmn);

static inline const struct ss_operator *ss_realm_owner(const struct ss_realm *realm)
{
	return realm ? realm->owner : NULL;
}
