/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The user's commands: finds each its shard, follows redirections, and keeps their order. */
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/redis/client_private.h"

#define MAX_REPEATS 5

/* CRC-16/XMODEM of the key, or of what is in its first braces. libosmocore's CRC-16s are the reflected kinds. */
static unsigned int slot_of(const char *key, size_t len)
{
	const char *open = memchr(key, '{', len), *close = open ? memchr(open, '}', key + len - open) : NULL;
	uint16_t crc = 0;

	if (close && close > open + 1) {
		key = open + 1;
		len = close - key;
	}
	for (size_t i = 0; i < len; i++) {
		unsigned int x = (crc >> 8) ^ (uint8_t)key[i];

		x ^= x >> 4;
		crc = (crc << 8) ^ (x << 12) ^ (x << 5) ^ x;
	}
	return crc % SS_REDIS_SLOTS;
}

static void finish(struct ss_redis *r, struct ss_redis_request *request, const redisReply *reply)
{
	struct ss_redis_slot *slot = &r->slots[request->slot];

	if (!--slot->outstanding)
		slot->entrance->entrances--;
	r->stats.outstanding--;
	r->outstanding_bytes -= request->len;
	r->stats.errors += !reply;
	if (request->cb)
		request->cb(r->priv, request->arg, reply);
	redisFreeCommand(request->text);
	talloc_free(request);
}

void ss_redis_abandon(struct ss_redis *r, struct llist_head *requests)
{
	struct ss_redis_request *request, *next;

	llist_for_each_entry_safe (request, next, requests, entry) {
		llist_del(&request->entry);
		if (request->text)
			finish(r, request, NULL);
		else
			talloc_free(request);
	}
}

static void submit(struct ss_redis_shard *shard, struct ss_redis_request *request)
{
	if (!shard->ready || shard->reloading) {
		request->since = shard->commands.r->clock;
		llist_add_tail(&request->entry, &shard->waiting);
		return;
	}
	if (request->asking)
		ss_redis_conn_ask(&shard->commands, NULL, "ASKING", "ASKING");
	ss_redis_conn_send(&shard->commands, request, request->text, request->len);
}

void ss_redis_resume(struct ss_redis_shard *shard)
{
	struct ss_redis_request *request, *next;

	llist_splice_init(&shard->unscripted, &shard->waiting);
	llist_for_each_entry_safe (request, next, &shard->waiting, entry) {
		llist_del(&request->entry);
		shard->commands.r->slots[request->slot].unscripted = 0;
		submit(shard, request);
	}
}

/* "MOVED 3999 192.0.2.1:6381", and ASK likewise. Returns the shard, or NULL after a failure. */
static struct ss_redis_shard *target_of(struct ss_redis_conn *conn, const char *error)
{
	const char *host = strrchr(error, ' ') + 1, *colon = strrchr(host, ':');
	struct ss_redis_node node;

	if (conn->r->cluster && colon &&
	    ss_redis_node_set(&node, host, colon - host, strtoll(colon + 1, NULL, 10), &conn->node))
		return ss_redis_shard_get(conn->r, &node);
	ss_redis_fail(conn->r, &conn->node, "cannot follow %s", error);
	return NULL;
}

static bool redirect(struct ss_redis_conn *conn, struct ss_redis_request *request, const char *error)
{
	bool asking = osmo_str_startswith(error, "ASK ");
	struct ss_redis_shard *target;

	if (!(asking || osmo_str_startswith(error, "MOVED ")) || !(target = target_of(conn, error)))
		return false;
	conn->r->stats.redirects++;
	request->asking = asking;
	submit(target, request);
	if (!asking && ss_redis_assign(conn->r, request->slot, target))
		ss_redis_invalidate(conn->r, NULL, 0);
	return true;
}

/* Nothing more is sent until the script is back. By then, all that was on its way has been answered. */
static bool reload(struct ss_redis_conn *conn, struct ss_redis_request *request, const char *error)
{
	struct ss_redis_shard *shard = conn->shard;

	if (!osmo_str_startswith(error, "NOSCRIPT") || !conn->r->config.script)
		return false;
	llist_add_tail(&request->entry, &shard->unscripted);
	conn->r->slots[request->slot].unscripted++;
	if (!shard->reloading)
		ss_redis_shard_load_script(shard);
	shard->reloading = true;
	return true;
}

/* A later command has got past these, so to repeat them would change the order. */
static void drop_overtaken(struct ss_redis_conn *conn, unsigned int slot)
{
	struct ss_redis_request *request, *next;
	uint32_t *count = &conn->r->slots[slot].unscripted;

	llist_for_each_entry_safe (request, next, &conn->shard->unscripted, entry) {
		if (!*count)
			break;
		if (request->slot != slot)
			continue;
		--*count;
		llist_del(&request->entry);
		finish(conn->r, request, NULL);
	}
}

/* Such an error is about the server, not about one command. */
static bool is_outage(const char *error)
{
	static const char *const codes[] = { "OOM ",	    "READONLY ", "LOADING ", "CLUSTERDOWN ", "MASTERDOWN ",
					     "NOREPLICAS ", "MISCONF ",	 "BUSY ",    "NOAUTH ",	     "NOPERM " };

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		if (osmo_str_startswith(error, codes[i]))
			return true;
	}
	return false;
}

static void answered(struct ss_redis_conn *conn, struct ss_redis_request *request, const redisReply *reply)
{
	const char *error = reply->type == REDIS_REPLY_ERROR ? reply->str : NULL;
	bool repeatable = error && request->repeats++ < MAX_REPEATS;

	if (repeatable && reload(conn, request, error))
		return;
	drop_overtaken(conn, request->slot);
	if (repeatable && redirect(conn, request, error))
		return;
	if (error && is_outage(error))
		ss_redis_fail(conn->r, &conn->node, "%s", error);
	else if (error)
		OSMO_STRLCPY_ARRAY(conn->r->last_error, error);
	finish(conn->r, request, error ? NULL : reply);
}

static bool refuse(struct ss_redis *r)
{
	r->stats.refused++;
	return false;
}

bool ss_redis_command(struct ss_redis *r, ss_redis_cb *cb, void *arg, int argc, const char **argv, const size_t *lens,
		      int key_index)
{
	struct ss_redis_request *request;
	struct ss_redis_slot *slot;
	long long len;

	if (!ss_redis_is_up(r) || r->stats.outstanding >= SS_REDIS_MAX_OUTSTANDING ||
	    r->outstanding_bytes >= SS_REDIS_MAX_OUTSTANDING_BYTES || argc < 1 || key_index >= argc)
		return refuse(r);
	request = talloc_zero(r, struct ss_redis_request);
	len = request ? redisFormatCommandArgv(&request->text, argc, argv, lens) : -1;
	if (len < 0) {
		talloc_free(request);
		return refuse(r);
	}
	request->len = len;
	request->handler = answered;
	request->cb = cb;
	request->arg = arg;
	if (key_index >= 0)
		request->slot = slot_of(argv[key_index], lens ? lens[key_index] : strlen(argv[key_index]));
	slot = &r->slots[request->slot];
	if (!slot->outstanding++) {
		slot->entrance = slot->owner;
		slot->entrance->entrances++;
	}
	r->stats.commands++;
	r->stats.outstanding++;
	r->outstanding_bytes += len;
	submit(slot->entrance, request);
	return true;
}

bool ss_redis_script(struct ss_redis *r, ss_redis_cb *cb, void *arg, const char *key, size_t key_len, int argc,
		     const char **argv, const size_t *lens)
{
	enum {
		KEY = 3,
		FIRST_ARG
	};
	const char *words[FIRST_ARG + SS_REDIS_MAX_SCRIPT_ARGS] = { "EVALSHA", r->sha, "1", key };
	size_t sizes[FIRST_ARG + SS_REDIS_MAX_SCRIPT_ARGS] = { strlen("EVALSHA"), SS_REDIS_SHA_LEN, 1, key_len };

	if (!r->config.script || argc < 0 || argc > SS_REDIS_MAX_SCRIPT_ARGS)
		return refuse(r);
	for (int i = 0; i < argc; i++) {
		words[FIRST_ARG + i] = argv[i];
		sizes[FIRST_ARG + i] = lens ? lens[i] : strlen(argv[i]);
	}
	return ss_redis_command(r, cb, arg, FIRST_ARG + argc, words, sizes, KEY);
}
