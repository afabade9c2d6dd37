/* SPDX-License-Identifier: GPL-2.0-or-later */
/* GTs that are blacklisted for a time. */
#pragma once

#include "base/number.h"
#include "base/table.h"

struct ss_ban {
	struct ss_entry entry;
	ss_number gt;
	char cause[40]; /* the rule */
};

struct ss_bans {
	struct ss_table all;
	uint64_t secret;
	/* Told of those that this node makes or lifts. May be NULL. */
	void (*on_change)(void *priv, const struct ss_ban *ban, bool lifted);
	void *priv;
};

void ss_bans_init(struct ss_bans *bans, uint64_t secret);
struct ss_ban *ss_ban_find(const struct ss_bans *bans, ss_number gt, uint32_t now);
struct ss_ban *ss_ban_restore(struct ss_bans *bans, ss_number gt, const char *cause, uint32_t expires);
bool ss_ban_impose(struct ss_bans *bans, ss_number gt, const char *cause, uint32_t expires);
void ss_ban_lift(struct ss_bans *bans, struct ss_ban *ban);
