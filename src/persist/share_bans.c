/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The temporary blacklist in the store: one hash, which every node holds whole. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "persist/share.h"

#define LIFTED "-"
#define LONGEST_BAN "604860"
#define MAX_WAITING_LIFTS 256

static bool outdated, reading, written_meanwhile;
static struct ss_ban lifts[MAX_WAITING_LIFTS]; /* made while the store was down */
static unsigned int n_lifts;

/* One that was lifted stays until its time, so that a node which has not heard of that cannot offer it again. */
static void write_ban(const char *command, const struct ss_ban *ban, const char *cause)
{
	char value[64];
	const char *set[] = { command, SS_BANS_KEY, SS_NUMBER_STR(ban->gt), value };
	const char *expire[] = { "EXPIRE", SS_BANS_KEY, LONGEST_BAN };

	snprintf(value, sizeof(value), "%u %s", ban->entry.expires, cause);
	ss_redis_command(g_share.redis, NULL, NULL, 4, set, NULL, 1);
	ss_redis_command(g_share.redis, NULL, NULL, 3, expire, NULL, 1);
	outdated = true;
}

void ss_share_ban(const struct ss_ban *ban, bool lifted)
{
	written_meanwhile = true;
	if (g_share.is_up)
		write_ban("HSET", ban, lifted ? LIFTED : ban->cause);
	else if (lifted && n_lifts < MAX_WAITING_LIFTS)
		lifts[n_lifts++] = *ban;
}

static void take_over(const char *digits, const char *value)
{
	struct ss_state *state = g_share.state;
	const char *remove[] = { "HDEL", SS_BANS_KEY, digits };
	ss_number gt = ss_number_from_str(digits);
	struct ss_ban *local = ss_ban_find(&state->bans, gt, 0);
	char *cause;
	uint32_t expires = strtoul(value, &cause, 10);

	if (!gt || *cause++ != ' ' || expires < ss_state_now(state)) {
		if (local && local->entry.expires >= ss_state_now(state))
			write_ban("HSET", local, local->cause);
		else
			outdated |= ss_redis_command(g_share.redis, NULL, NULL, 3, remove, NULL, 1);
	} else if (strcmp(cause, LIFTED) != 0) {
		ss_ban_restore(&state->bans, gt, osmo_identifier_valid(cause) ? cause : "another node", expires);
	} else if (local) {
		ss_table_remove(&state->bans.all, local);
	}
}

static void on_read(void *priv, void *arg, const redisReply *hash)
{
	reading = false;
	/* It may be older than a change of ours. */
	if (written_meanwhile)
		return;
	for (size_t i = 0; hash && hash->type == REDIS_REPLY_ARRAY && i + 1 < hash->elements; i += 2) {
		if (hash->element[i]->type == REDIS_REPLY_STRING && hash->element[i + 1]->type == REDIS_REPLY_STRING)
			take_over(hash->element[i]->str, hash->element[i + 1]->str);
	}
}

void ss_share_bans_tick(void)
{
	const char *argv[] = { "HGETALL", SS_BANS_KEY };

	if (!outdated || reading || !g_share.is_up)
		return;
	reading = ss_redis_command(g_share.redis, on_read, NULL, 2, argv, NULL, 1);
	outdated = !reading;
	written_meanwhile = false;
}

void ss_share_bans_outdated(bool all_ours_too)
{
	const struct ss_ban *ban;

	outdated = true;
	if (!all_ours_too)
		return;
	while (n_lifts)
		write_ban("HSET", &lifts[--n_lifts], LIFTED);
	ss_table_for_each (ban, &g_share.state->bans.all, ss_state_now(g_share.state))
		write_ban("HSETNX", ban, ban->cause);
}
