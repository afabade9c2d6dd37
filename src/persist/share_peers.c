/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Heartbeats. While a node is silent, it may be forwarding messages that the store has not heard of. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/hash.h"
#include "persist/share.h"

#define KEY SS_KEY_PREFIX "nodes"
#define LEFT "left"
#define MAX_PEERS 64
#define NAME_LEN 8
/* What a node forwarded with its last breath has been answered by then. */
#define RESTARTED_US (5 * SS_SECOND)

static struct peer {
	char id[17];
	uint64_t first_beat, beat, heard_us;
} peers[MAX_PEERS];
static unsigned int n_peers;
static char own_id[17]; /* half of it is the same after a restart */
static uint64_t own_first_beat;
static bool reading;

static void forget(struct peer *peer)
{
	const char *argv[] = { "HDEL", KEY, peer->id };

	ss_redis_command(g_share.redis, NULL, NULL, 3, argv, NULL, 1);
	*peer = peers[--n_peers];
}

static void note(const char *id, const char *value, uint64_t now_us)
{
	uint64_t timeout_us = ss_engine_policy(g_share.engine)->settings[SS_SET_REDIS_PEER_TIMEOUT] * SS_SECOND;
	uint64_t beat = strtoull(value, NULL, 10);
	struct peer *peer = peers;

	while (peer < peers + n_peers && strcmp(peer->id, id) != 0)
		peer++;
	if (peer == peers + n_peers) {
		if (n_peers == MAX_PEERS || !beat || beat + timeout_us + 60 * SS_SECOND < now_us)
			return;
		n_peers++;
		OSMO_STRLCPY_ARRAY(peer->id, id);
		peer->first_beat = beat;
	} else if (!strcmp(value, LEFT)) {
		*peer = peers[--n_peers];
		return;
	} else if (beat == peer->beat) {
		return;
	}
	peer->beat = beat;
	peer->heard_us = now_us;
}

static bool has_restarted(const struct peer *old)
{
	for (const struct peer *peer = peers; peer < peers + n_peers; peer++) {
		if (peer->first_beat > old->beat && !strncmp(peer->id, old->id, NAME_LEN))
			return true;
	}
	return own_first_beat > old->beat && !strncmp(own_id, old->id, NAME_LEN);
}

static void on_read(void *priv, void *arg, const redisReply *hash)
{
	uint64_t timeout_us = ss_engine_policy(g_share.engine)->settings[SS_SET_REDIS_PEER_TIMEOUT] * SS_SECOND;
	uint64_t now_us = g_share.now();

	reading = false;
	if (!hash || hash->type != REDIS_REPLY_ARRAY)
		return;
	for (size_t i = 0; i + 1 < hash->elements; i += 2) {
		const redisReply *id = hash->element[i], *value = hash->element[i + 1];

		if (id->type == REDIS_REPLY_STRING && value->type == REDIS_REPLY_STRING &&
		    id->len == sizeof(own_id) - 1 && strcmp(id->str, own_id) != 0)
			note(id->str, value->str, now_us);
	}
	/* Its silence counts only from when we could have heard it. */
	for (unsigned int i = n_peers; i--;) {
		uint64_t heard_us = OSMO_MAX(peers[i].heard_us, g_share.up_since_us);

		if (now_us > heard_us + timeout_us || (now_us > heard_us + RESTARTED_US && has_restarted(&peers[i])))
			forget(&peers[i]);
	}
}

static void write_own(const char *value)
{
	const char *set[] = { "HSET", KEY, own_id, value }, *expire[] = { "EXPIRE", KEY, "86400" };

	ss_redis_command(g_share.redis, NULL, NULL, 4, set, NULL, 1);
	ss_redis_command(g_share.redis, NULL, NULL, 3, expire, NULL, 1);
}

/* Once. A node is this program on this host with this configuration file. */
void ss_peers_join(const char *config_file)
{
	char host[256] = "";
	const char *const parts[] = { host, program_invocation_short_name, config_file };
	uint64_t name = 0;

	if (*own_id)
		return;
	gethostname(host, sizeof(host) - 1);
	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		name = ss_hash_text(name, parts[i]);
	own_first_beat = g_share.now();
	snprintf(own_id, sizeof(own_id), "%08x%08x", (uint32_t)name,
		 (uint32_t)ss_hash(g_share.state->secret, own_first_beat));
}

/* One at a time, so that a node whose writes are slow is slow to be heard. */
void ss_peers_tick(void)
{
	const char *argv[] = { "HGETALL", KEY };
	char beat[24];

	if (reading || !g_share.is_up)
		return;
	snprintf(beat, sizeof(beat), "%" PRIu64, g_share.now());
	if (g_share.has_caught_up)
		write_own(beat);
	reading = ss_redis_command(g_share.redis, on_read, NULL, 2, argv, NULL, 1);
}

void ss_peers_leave(void)
{
	if (g_share.is_up && g_share.has_caught_up)
		write_own(LEFT);
	n_peers = 0;
}

/* Those not heard since then; UINT64_MAX gives all. */
unsigned int ss_peers_count(uint64_t silent_since_us)
{
	unsigned int n = 0;

	for (unsigned int i = 0; i < n_peers; i++)
		n += peers[i].heard_us < silent_since_us;
	return n;
}
