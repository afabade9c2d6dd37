/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whose a realm, a host or a PLMN is. */
#pragma once

#include "base/name.h"
#include "base/number.h"

#define SS_REALM_SIZE sizeof("epc.mnc000.mcc000.3gppnetwork.org")

struct ss_policy;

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

const char *ss_realm_of_plmn(char buf[SS_REALM_SIZE], ss_number plmn);
const struct ss_realm *ss_realm_by_hash(const struct ss_realms *realms, uint64_t hash);
const struct ss_realm *ss_realm_by_name(const struct ss_realms *realms, struct ss_span name);
const struct ss_operator *ss_host_owner(const struct ss_policy *policy, struct ss_span host);
const struct ss_operator *ss_plmn_owner(const struct ss_policy *policy, ss_number plmn);
const struct ss_country *ss_plmn_country(const struct ss_policy *policy, ss_number plmn);
bool ss_is_international_plmn(ss_number plmn);

static inline const struct ss_operator *ss_realm_owner(const struct ss_realm *realm)
{
	return realm ? realm->owner : NULL;
}
