/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/bans.h"

#include <osmocom/core/utils.h>

#include "base/hash.h"

void ss_bans_init(struct ss_bans *bans, uint64_t secret)
{
	*bans = (struct ss_bans){ .all = { .entry_size = sizeof(struct ss_ban), .sweep_period_us = 10 * SS_SECOND },
				  .secret = secret };
}

struct ss_ban *ss_ban_find(const struct ss_bans *bans, ss_number gt, uint32_t now)
{
	return ss_table_find(&bans->all, ss_hash(bans->secret, gt), now, struct ss_ban, gt, gt);
}

/* Without telling anyone. NULL if there is no room. */
struct ss_ban *ss_ban_restore(struct ss_bans *bans, ss_number gt, const char *cause, uint32_t expires)
{
	struct ss_ban *ban = ss_ban_find(bans, gt, 0);

	if (!ban)
		ban = ss_table_add(&bans->all, ss_hash(bans->secret, gt), expires);
	if (!ban)
		return NULL;
	ban->gt = gt;
	ban->entry.expires = expires;
	OSMO_STRLCPY_ARRAY(ban->cause, cause);
	return ban;
}

bool ss_ban_impose(struct ss_bans *bans, ss_number gt, const char *cause, uint32_t expires)
{
	const struct ss_ban *ban = ss_ban_restore(bans, gt, cause, expires);

	if (ban && bans->on_change)
		bans->on_change(bans->priv, ban, false);
	return ban;
}

void ss_ban_lift(struct ss_bans *bans, struct ss_ban *ban)
{
	if (bans->on_change)
		bans->on_change(bans->priv, ban, true);
	ss_table_remove(&bans->all, ban);
}
