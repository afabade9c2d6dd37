/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A failure anywhere only calls ss_redis_fail(). Connections and shards are freed from timers alone, so no callback
 * loses what it stands on. */
#pragma once

#include <netinet/in.h>

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/select.h>
#include <osmocom/core/socket.h>
#include <osmocom/core/timer.h>

#include "persist/redis/client.h"

#define SS_REDIS_SLOTS 16384
#define SS_REDIS_MAX_KNOWN 64
#define SS_REDIS_SHA_LEN 40

struct ss_redis_node {
	char host[256];
	uint16_t port;
};

struct ss_redis_addresses {
	int error; /* getaddrinfo()'s */
	unsigned int count;
	struct osmo_sockaddr list[4];
};

struct ss_redis_conn;
struct ss_redis_request;
/* Takes over the request. */
typedef void ss_redis_handler(struct ss_redis_conn *conn, struct ss_redis_request *request, const redisReply *reply);
/* Gets the reply to one of the client's own commands, unless that is an error. */
typedef void ss_redis_step(struct ss_redis_conn *conn, const redisReply *reply);

struct ss_redis_request {
	struct llist_head entry;
	uint64_t since; /* on the client's clock */
	ss_redis_handler *handler;
	/* The client's own */
	const char *name;
	ss_redis_step *step;
	/* The user's */
	ss_redis_cb *cb;
	void *arg;
	char *text;
	size_t len;
	uint16_t slot;
	uint8_t repeats;
	bool asking;
};

enum ss_redis_conn_state {
	SS_REDIS_CLOSED,
	SS_REDIS_RESOLVING,
	SS_REDIS_CONNECTING,
	SS_REDIS_HANDSHAKE,
	SS_REDIS_OPEN,
};

struct ss_redis_conn {
	struct ss_redis *r;
	struct ss_redis_shard *shard; /* NULL for the probe */
	struct ss_redis_node node;
	ss_redis_step *greeted; /* gets the reply to HELLO */
	/* Returns whether this was a message, and so no reply. */
	bool (*message)(struct ss_redis_conn *conn, const redisReply *reply);

	enum ss_redis_conn_state state;
	uint64_t since;
	struct ss_redis_addresses addresses;
	unsigned int address; /* the one in use */
	struct osmo_fd ofd;
	redisContext *redis;
	struct ssl_st *ssl; /* belongs to redis */
	struct llist_head sent;
	size_t unparsed;
	bool reading;
};

struct ss_redis_shard {
	struct llist_head entry;
	struct ss_redis_conn commands, invalidations;
	long long subscriber_id;
	bool ready, reloading;
	struct llist_head unscripted; /* got NOSCRIPT */
	struct llist_head waiting; /* for ready, or for the end of reloading */
	unsigned int slots; /* that it owns */
	unsigned int entrances; /* slots whose commands go here first */
};

struct ss_redis_slot {
	struct ss_redis_shard *owner;
	/* While commands are outstanding, later ones take the same way, so that none overtakes a redirected one. */
	struct ss_redis_shard *entrance;
	uint32_t outstanding, unscripted;
};

struct ss_redis {
	struct ss_redis_config config;
	struct ss_redis_events events;
	void *priv;
	struct ss_redis_stats stats;
	size_t outstanding_bytes;

	bool up, failed, said_down, said_lost, cluster;
	char cause[400], last_error[120], status[600];
	char sha[SS_REDIS_SHA_LEN + 1];
	struct ssl_ctx_st *tls;

	/* Milliseconds, counted in ticks: a stall of our own loop is one tick, however long. */
	uint64_t clock, next_ping, next_survey;
	unsigned int tick_ms;
	struct osmo_timer_list tick, teardown, retry;

	struct ss_redis_conn probe; /* asks a seed or a known node what there is */
	unsigned int candidate, num_known;
	struct ss_redis_node known[SS_REDIS_MAX_KNOWN];
	struct llist_head shards;
	struct ss_redis_slot slots[SS_REDIS_SLOTS];
};

/* client.c. The first cause counts. */
void ss_redis_fail(struct ss_redis *r, const struct ss_redis_node *node, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
void ss_redis_check_up(struct ss_redis *r);
void ss_redis_invalidate(struct ss_redis *r, const char *key, size_t len);

/* client_connect.c. With `beside`, it goes to the very address that that connection has. */
void ss_redis_conn_init(struct ss_redis_conn *conn, struct ss_redis *r, const struct ss_redis_node *node,
			ss_redis_step *greeted);
void ss_redis_conn_open(struct ss_redis_conn *conn, const struct ss_redis_conn *beside);
void ss_redis_conn_close(struct ss_redis_conn *conn);
void ss_redis_conn_check(struct ss_redis_conn *conn);

/* client_io.c */
void ss_redis_conn_start(struct ss_redis_conn *conn);
void ss_redis_conn_send(struct ss_redis_conn *conn, struct ss_redis_request *request, const char *text, size_t len);
/* The name is for causes. The format is hiredis's. */
void ss_redis_conn_ask(struct ss_redis_conn *conn, ss_redis_step *step, const char *name, const char *format, ...);
void ss_redis_conn_write(struct ss_redis_conn *conn);
/* Returns whether it left some unread. */
bool ss_redis_conn_read(struct ss_redis_conn *conn);
bool ss_redis_is_late(const struct ss_redis *r, const struct llist_head *requests, unsigned int limit_ms);
bool ss_redis_is_text(const redisReply *reply, const char *text);
/* Of a flat list of names and values, or NULL. */
const redisReply *ss_redis_field(const redisReply *reply, const char *name);

/* client_resolve.c. The first fails for a name. The second returns a socket on which the addresses will arrive as one
 * datagram, and which may be closed at any time; or a negative errno. */
bool ss_redis_resolve_numeric(const struct ss_redis_node *node, struct ss_redis_addresses *addresses);
int ss_redis_resolve(const struct ss_redis_node *node);

/* client_tls.c. Those that return false have called ss_redis_fail(), except a handshake that is still going on. */
bool ss_redis_tls_prepare(struct ss_redis *r);
void ss_redis_tls_release(struct ss_redis *r);
bool ss_redis_tls_handshake(struct ss_redis_conn *conn);
/* The reason for the latest failure, or NULL. Call it before reading or writing, too: it clears that. */
const char *ss_redis_tls_error(const struct ss_redis_conn *conn);

/* client_shard.c. Getting one that is new connects it; NULL after a failure. */
struct ss_redis_shard *ss_redis_shard_get(struct ss_redis *r, const struct ss_redis_node *node);
void ss_redis_shard_load_script(struct ss_redis_shard *shard);
void ss_redis_shard_ping(struct ss_redis_shard *shard);
bool ss_redis_shard_is_unused(const struct ss_redis_shard *shard);
void ss_redis_shard_free(struct ss_redis_shard *shard);

/* client_topology.c */
void ss_redis_discover(struct ss_redis *r);
void ss_redis_survey(struct ss_redis_conn *conn);
/* Returns whether the slot had another owner. */
bool ss_redis_assign(struct ss_redis *r, unsigned int slot, struct ss_redis_shard *shard);
/* No host means that of the node which told us. */
bool ss_redis_node_set(struct ss_redis_node *node, const char *host, size_t len, long long port,
		       const struct ss_redis_node *teller);

/* client_command.c */
void ss_redis_resume(struct ss_redis_shard *shard);
void ss_redis_abandon(struct ss_redis *r, struct llist_head *requests);
