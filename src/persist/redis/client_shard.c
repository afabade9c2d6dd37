/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One primary and our two connections to it. The one for invalidations comes first, since the other needs its id. */
#include <string.h>

#include <osmocom/core/talloc.h>

#include "persist/redis/client_private.h"

#define CHANNEL "__redis__:invalidate"

static void become_ready(struct ss_redis_conn *conn, const redisReply *reply)
{
	conn->shard->ready = true;
	conn->shard->reloading = false;
	ss_redis_resume(conn->shard);
	ss_redis_check_up(conn->r);
}

static void script_loaded(struct ss_redis_conn *conn, const redisReply *reply)
{
	if (reply->type != REDIS_REPLY_STRING || reply->len != SS_REDIS_SHA_LEN) {
		ss_redis_fail(conn->r, &conn->node, "SCRIPT LOAD: the reply is no digest");
		return;
	}
	memcpy(conn->r->sha, reply->str, SS_REDIS_SHA_LEN);
	become_ready(conn, reply);
}

void ss_redis_shard_load_script(struct ss_redis_shard *shard)
{
	const char *script = shard->commands.r->config.script;

	if (script)
		ss_redis_conn_ask(&shard->commands, script_loaded, "SCRIPT LOAD", "SCRIPT LOAD %s", script);
	else
		ss_redis_conn_ask(&shard->commands, become_ready, "PING", "PING");
}

static void track(struct ss_redis_conn *conn, const redisReply *hello)
{
	ss_redis_conn_ask(conn, NULL, "CLIENT TRACKING", "CLIENT TRACKING ON REDIRECT %lld NOLOOP",
			  conn->shard->subscriber_id);
	ss_redis_shard_load_script(conn->shard);
}

static void subscribed(struct ss_redis_conn *conn, const redisReply *reply)
{
	ss_redis_conn_open(&conn->shard->commands, conn);
}

static void subscribe(struct ss_redis_conn *conn, const redisReply *hello)
{
	const redisReply *id = ss_redis_field(hello, "id");

	if (!id || id->type != REDIS_REPLY_INTEGER) {
		ss_redis_fail(conn->r, &conn->node, "HELLO: the reply has no id");
		return;
	}
	conn->shard->subscriber_id = id->integer;
	ss_redis_conn_ask(conn, subscribed, "SUBSCRIBE", "SUBSCRIBE " CHANNEL);
}

/* Whatever is not a list of keys could mean any key. */
static bool invalidation(struct ss_redis_conn *conn, const redisReply *reply)
{
	const redisReply *keys;

	if (reply->type != REDIS_REPLY_ARRAY || reply->elements != 3 || !ss_redis_is_text(reply->element[0], "message"))
		return false;
	keys = reply->element[2];
	if (keys->type != REDIS_REPLY_ARRAY) {
		ss_redis_invalidate(conn->r, NULL, 0);
		return true;
	}
	for (size_t i = 0; i < keys->elements; i++) {
		const redisReply *key = keys->element[i];

		if (key->type == REDIS_REPLY_STRING)
			ss_redis_invalidate(conn->r, key->str, key->len);
		else
			ss_redis_invalidate(conn->r, NULL, 0);
	}
	return true;
}

struct ss_redis_shard *ss_redis_shard_get(struct ss_redis *r, const struct ss_redis_node *node)
{
	struct ss_redis_shard *shard;

	llist_for_each_entry (shard, &r->shards, entry) {
		if (shard->commands.node.port == node->port && !strcmp(shard->commands.node.host, node->host))
			return shard;
	}
	if (r->stats.shards == SS_REDIS_MAX_SHARDS) {
		ss_redis_fail(r, NULL, "the cluster has more than %u shards", SS_REDIS_MAX_SHARDS);
		return NULL;
	}
	shard = talloc_zero(r, struct ss_redis_shard);
	if (!shard) {
		ss_redis_fail(r, NULL, "out of memory");
		return NULL;
	}
	ss_redis_conn_init(&shard->invalidations, r, node, subscribe);
	ss_redis_conn_init(&shard->commands, r, node, track);
	shard->invalidations.message = invalidation;
	shard->invalidations.shard = shard->commands.shard = shard;
	INIT_LLIST_HEAD(&shard->unscripted);
	INIT_LLIST_HEAD(&shard->waiting);
	llist_add_tail(&shard->entry, &r->shards);
	r->stats.shards++;
	ss_redis_conn_open(&shard->invalidations, NULL);
	return shard;
}

void ss_redis_shard_ping(struct ss_redis_shard *shard)
{
	if (llist_empty(&shard->invalidations.sent))
		ss_redis_conn_ask(&shard->invalidations, NULL, "PING", "PING");
	if (llist_empty(&shard->commands.sent))
		ss_redis_conn_ask(&shard->commands, NULL, "PING", "PING");
}

bool ss_redis_shard_is_unused(const struct ss_redis_shard *shard)
{
	const struct ss_redis_request *request;

	if (shard->slots || shard->entrances || !shard->ready || shard->reloading)
		return false;
	llist_for_each_entry (request, &shard->commands.sent, entry) {
		if (request->text)
			return false;
	}
	return true;
}

/* None of the user's commands may be left on it. */
void ss_redis_shard_free(struct ss_redis_shard *shard)
{
	shard->commands.r->stats.shards--;
	ss_redis_conn_close(&shard->commands);
	ss_redis_conn_close(&shard->invalidations);
	llist_del(&shard->entry);
	talloc_free(shard);
}
