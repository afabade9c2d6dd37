/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/profiles.h"

#include <osmocom/core/utils.h>

#include "base/hash.h"
#include "proto/ss7/decode/operation.h"

#define CHANGE_LIFETIME (30 * SS_DAY_SECONDS)

const char *ss_kinds_str_buf(char *buf, unsigned int kinds)
{
	struct osmo_strbuf sb = { .buf = buf, .len = SS_KINDS_STR_SIZE };

	for (const struct value_string *kind = ss_node_names; kind->str; kind++) {
		if (kinds & kind->value)
			OSMO_STRBUF_PRINTF(sb, "%s%s", sb.chars_needed ? "," : "", kind->str);
	}
	return sb.chars_needed ? buf : "none";
}

void ss_profiles_init(struct ss_profiles *profiles, uint64_t secret)
{
	*profiles = (struct ss_profiles){ .approved = { .entry_size = sizeof(struct ss_profile) }, .secret = secret };
	ss_shared_init(&profiles->changes, sizeof(struct ss_profile), 600 * SS_SECOND);
}

void ss_profiles_release(struct ss_profiles *profiles)
{
	ss_table_release(&profiles->approved);
	ss_shared_release(&profiles->changes);
}

static struct ss_profile *find(const struct ss_profiles *profiles, ss_number gt, bool approved, uint32_t now)
{
	const struct ss_table *table = approved ? &profiles->approved : &profiles->changes.table;

	return ss_table_find(table, ss_hash(profiles->secret, gt), now, struct ss_profile, gt, gt);
}

void ss_profile_prefetch(const struct ss_profiles *profiles, ss_number gt, enum ss_prefetch step)
{
	ss_table_prefetch(&profiles->approved, ss_hash(profiles->secret, gt), step);
	ss_table_prefetch(&profiles->changes.table, ss_hash(profiles->secret, gt), step);
}

unsigned int ss_profile_kinds(const struct ss_profiles *profiles, ss_number gt, bool approved, uint32_t now)
{
	const struct ss_profile *profile = find(profiles, gt, approved, now);

	return profile ? profile->kinds : 0;
}

static void merge(struct ss_profile *profile, const struct ss_profile *seen)
{
	profile->gt = seen->gt;
	profile->since = seen->since;
	profile->kinds |= seen->kinds;
	profile->operation_id = seen->operation_id;
}

void ss_profile_note(struct ss_profiles *profiles, uint64_t account, const struct ss_profile *seen)
{
	struct ss_profile *change = find(profiles, seen->gt, false, 0);

	if (!change)
		change = ss_shared_add(&profiles->changes, account, ss_hash(profiles->secret, seen->gt), seen->since);
	if (!change)
		return;
	merge(change, seen);
	ss_shared_touch(&profiles->changes, &change->shared, seen->since + CHANGE_LIFETIME);
	profiles->revision++;
	if (profiles->on_change)
		profiles->on_change(profiles->priv, change);
}

/* False if there is no room. */
bool ss_profile_add_approved(struct ss_profiles *profiles, const struct ss_profile *seen)
{
	struct ss_profile *profile = find(profiles, seen->gt, true, 0);

	if (!profile)
		profile = ss_table_add(&profiles->approved, ss_hash(profiles->secret, seen->gt), SS_NEVER);
	if (profile)
		merge(profile, seen);
	return profile;
}

/* False if no change waits, or there is no room. */
bool ss_profile_approve(struct ss_profiles *profiles, ss_number gt)
{
	const struct ss_profile *change = find(profiles, gt, false, 0);

	return change && ss_profile_add_approved(profiles, change) && ss_profile_forget(profiles, gt, false);
}

bool ss_profile_forget(struct ss_profiles *profiles, ss_number gt, bool also_approved)
{
	struct ss_profile *change = find(profiles, gt, false, 0);
	struct ss_profile *approved = also_approved ? find(profiles, gt, true, 0) : NULL;

	if (change)
		ss_table_remove(&profiles->changes.table, change);
	if (approved)
		ss_table_remove(&profiles->approved, approved);
	profiles->revision++;
	profiles->approvals++;
	return change || approved;
}
