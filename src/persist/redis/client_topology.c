/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds out whether there is one server or a cluster, and which shard has each slot. */
#include <string.h>

#include "persist/redis/client_private.h"

/* An entry of CLUSTER SLOTS; the replicas follow. */
enum {
	FIRST_SLOT,
	LAST_SLOT,
	PRIMARY
};

bool ss_redis_node_set(struct ss_redis_node *node, const char *host, size_t len, long long port,
		       const struct ss_redis_node *teller)
{
	if (!len && teller) {
		host = teller->host;
		len = strlen(host);
	}
	if (!len || len >= sizeof(node->host) || port < 1 || port > UINT16_MAX)
		return false;
	*node = (struct ss_redis_node){ .port = port };
	memcpy(node->host, host, len);
	return true;
}

bool ss_redis_assign(struct ss_redis *r, unsigned int slot, struct ss_redis_shard *shard)
{
	struct ss_redis_shard *before = r->slots[slot].owner;

	if (before)
		before->slots--;
	shard->slots++;
	r->slots[slot].owner = shard;
	return before && before != shard;
}

static bool read_node(const struct ss_redis_conn *conn, const redisReply *reply, struct ss_redis_node *node)
{
	const redisReply *host;

	if (reply->type != REDIS_REPLY_ARRAY || reply->elements < 2 || reply->element[1]->type != REDIS_REPLY_INTEGER)
		return false;
	host = reply->element[0];
	return (host->type == REDIS_REPLY_STRING || host->type == REDIS_REPLY_NIL) &&
	       ss_redis_node_set(node, host->str, host->len, reply->element[1]->integer, &conn->node);
}

static bool is_slot(const redisReply *reply)
{
	return reply->type == REDIS_REPLY_INTEGER && reply->integer >= 0 && reply->integer < SS_REDIS_SLOTS;
}

/* Returns what is wrong, unless each slot has just one primary. */
static const char *check_ranges(const struct ss_redis_conn *conn, const redisReply *reply)
{
	bool served[SS_REDIS_SLOTS] = {};
	struct ss_redis_node node;

	if (reply->type != REDIS_REPLY_ARRAY)
		return "unreadable reply";
	for (size_t i = 0; i < reply->elements; i++) {
		redisReply **range = reply->element[i]->element;

		if (reply->element[i]->type != REDIS_REPLY_ARRAY || reply->element[i]->elements <= PRIMARY ||
		    !is_slot(range[FIRST_SLOT]) || !is_slot(range[LAST_SLOT]) ||
		    !read_node(conn, range[PRIMARY], &node))
			return "unreadable reply";
		for (long long slot = range[FIRST_SLOT]->integer; slot <= range[LAST_SLOT]->integer; slot++) {
			if (served[slot])
				return "a slot has two shards";
			served[slot] = true;
		}
	}
	return memchr(served, false, sizeof(served)) ? "a slot has no shard" : NULL;
}

static void remember(struct ss_redis *r, const struct ss_redis_node *node)
{
	for (unsigned int i = 0; i < r->num_known; i++) {
		if (r->known[i].port == node->port && !strcmp(r->known[i].host, node->host))
			return;
	}
	if (r->num_known < SS_REDIS_MAX_KNOWN)
		r->known[r->num_known++] = *node;
}

static void got_slots(struct ss_redis_conn *conn, const redisReply *reply)
{
	const char *wrong = check_ranges(conn, reply);
	struct ss_redis *r = conn->r;
	bool moved = false;

	if (wrong) {
		ss_redis_fail(r, &conn->node, "CLUSTER SLOTS: %s", wrong);
		return;
	}
	r->num_known = 0;
	for (size_t i = 0; i < reply->elements; i++) {
		redisReply **range = reply->element[i]->element;
		struct ss_redis_shard *shard;
		struct ss_redis_node node;

		for (size_t j = PRIMARY; j < reply->element[i]->elements; j++) {
			if (read_node(conn, range[j], &node))
				remember(r, &node);
		}
		if (!read_node(conn, range[PRIMARY], &node) || !(shard = ss_redis_shard_get(r, &node)))
			return;
		for (long long slot = range[FIRST_SLOT]->integer; slot <= range[LAST_SLOT]->integer; slot++)
			moved |= ss_redis_assign(r, slot, shard);
	}
	if (moved)
		ss_redis_invalidate(r, NULL, 0);
}

static void got_info(struct ss_redis_conn *conn, const redisReply *reply)
{
	if (reply->type != REDIS_REPLY_STRING || !strstr(reply->str, "cluster_state:ok"))
		ss_redis_fail(conn->r, &conn->node, "the cluster is down");
}

void ss_redis_survey(struct ss_redis_conn *conn)
{
	ss_redis_conn_ask(conn, got_info, "CLUSTER INFO", "CLUSTER INFO");
	ss_redis_conn_ask(conn, got_slots, "CLUSTER SLOTS", "CLUSTER SLOTS");
}

static void probed(struct ss_redis_conn *conn, const redisReply *hello)
{
	const redisReply *mode = ss_redis_field(hello, "mode");
	struct ss_redis *r = conn->r;
	struct ss_redis_shard *shard;

	r->cluster = ss_redis_is_text(mode, "cluster");
	if (r->cluster) {
		ss_redis_survey(conn);
	} else if (r->candidate >= r->config.num_seeds) {
		ss_redis_fail(r, &conn->node, "no longer in the cluster");
	} else if (!ss_redis_is_text(mode, "standalone")) {
		ss_redis_fail(r, &conn->node, "neither a standalone server nor a cluster");
	} else if (ss_redis_is_text(ss_redis_field(hello, "role"), "replica")) {
		ss_redis_fail(r, &conn->node, "a replica, not a primary");
	} else if ((shard = ss_redis_shard_get(r, &conn->node))) {
		r->num_known = 0;
		for (unsigned int slot = 0; slot < SS_REDIS_SLOTS; slot++)
			ss_redis_assign(r, slot, shard);
	}
}

void ss_redis_discover(struct ss_redis *r)
{
	struct ss_redis_node node;

	if (r->candidate < r->config.num_seeds) {
		const struct ss_redis_seed *seed = &r->config.seeds[r->candidate];

		if (!ss_redis_node_set(&node, seed->host, strlen(seed->host), seed->port, NULL)) {
			ss_redis_fail(r, NULL, "seed %u has no usable host and port", r->candidate + 1);
			return;
		}
	} else {
		node = r->known[r->candidate - r->config.num_seeds];
	}
	ss_redis_conn_init(&r->probe, r, &node, probed);
	ss_redis_conn_open(&r->probe, NULL);
}
