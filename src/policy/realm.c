/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "policy/policy.h"

#define MAX_REALM_LEN 255
#define INTERNATIONAL_MCC 901

/* TS 23.003 19.2. plmn has five or six digits. */
const char *ss_realm_of_plmn(char buf[SS_REALM_SIZE], ss_number plmn)
{
	unsigned int value = ss_number_value(plmn), mncs = ss_number_len(plmn) == 5 ? 100 : 1000;

	snprintf(buf, SS_REALM_SIZE, "epc.mnc%03u.mcc%03u.3gppnetwork.org", value % mncs % 1000, value / mncs % 1000);
	return buf;
}

static int compare_hash(const void *key, const void *realm)
{
	uint64_t a = *(const uint64_t *)key, b = ((const struct ss_realm *)realm)->hash;

	return (a > b) - (a < b);
}

const struct ss_realm *ss_realm_by_hash(const struct ss_realms *realms, uint64_t hash)
{
	return realms->count ? bsearch(&hash, realms->by_hash, realms->count, sizeof(struct ss_realm), compare_hash) :
			       NULL;
}

const struct ss_realm *ss_realm_by_name(const struct ss_realms *realms, struct ss_span name)
{
	const struct ss_realm *realm = ss_realm_by_hash(realms, ss_name_hash(name));

	return realm && ss_same_name(name, ss_span_of_text(realm->name)) ? realm : NULL;
}

/* The owner of the longest realm that the name is, or lies under. */
const struct ss_operator *ss_host_owner(const struct ss_policy *policy, struct ss_span host)
{
	if (host.len && host.p[host.len - 1] == '.')
		host.len--;
	if (host.len > MAX_REALM_LEN)
		ss_span_take(&host, host.len - MAX_REALM_LEN);
	while (host.len) {
		const struct ss_realm *realm = ss_realm_by_name(&policy->realms, host);
		const uint8_t *dot = memchr(host.p, '.', host.len);

		if (realm || !dot)
			return ss_realm_owner(realm);
		ss_span_take(&host, dot + 1 - host.p);
	}
	return NULL;
}

/* Whoever has all of its IMSIs; failing that, its realm, or some of its IMSIs. */
const struct ss_operator *ss_plmn_owner(const struct ss_policy *policy, ss_number plmn)
{
	const struct ss_operator *owner = ss_imsi_owner(policy, plmn);
	char name[SS_REALM_SIZE];

	if (owner || !plmn)
		return owner;
	ss_realm_of_plmn(name, plmn);
	return ss_realm_owner(ss_realm_by_name(&policy->plmns, ss_span_of_text(name)));
}

const struct ss_country *ss_plmn_country(const struct ss_policy *policy, ss_number plmn)
{
	return ss_index_target(&policy->geography.by_imsi, plmn);
}

bool ss_is_international_plmn(ss_number plmn)
{
	return plmn && ss_number_value(ss_number_prefix(plmn, 3)) == INTERNATIONAL_MCC;
}
