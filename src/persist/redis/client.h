/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A client for Redis 6 or later, standalone or Cluster, with server-assisted invalidation. It runs on the Osmocom
 * loop and never blocks it. The process must ignore SIGPIPE. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <hiredis/hiredis.h>

#define SS_REDIS_MAX_SEEDS 8
#define SS_REDIS_MAX_SHARDS 128
#define SS_REDIS_MAX_OUTSTANDING 65536
#define SS_REDIS_MAX_OUTSTANDING_BYTES (256 << 20)
#define SS_REDIS_MAX_SCRIPT_ARGS 64

struct ss_redis;

struct ss_redis_seed {
	const char *host; /* a name or an address */
	uint16_t port;
};

struct ss_redis_config {
	/* Tried in order. A standalone server that is a replica is passed over. */
	struct ss_redis_seed seeds[SS_REDIS_MAX_SEEDS];
	unsigned int num_seeds;
	const char *user, *password; /* each may be NULL */
	/* A server's certificate must name that server, or one of the seeds. No ca_file means the system's CAs. */
	bool tls;
	const char *ca_file, *cert_file, *key_file;
	unsigned int timeout_ms; /* for a reply; each step of connecting has at least a second */
	const char *script; /* Lua; may be NULL */
};

/* Each may be NULL. None is called from within ss_redis_open(), _close(), _command(), _script() or _flush(). */
struct ss_redis_events {
	/* Every shard is connected, tracking, and has the script. Nothing read before this is tracked. */
	void (*up)(void *priv);
	/* Once for each outage, also one at the start, and before the outstanding commands get their NULL. */
	void (*down)(void *priv, const char *cause);
	/* A key that we read was changed by another client, or expired. NULL stands for every key. Our own write is
	 * not reported, but ends the tracking of its key until that is read again. */
	void (*invalidated)(void *priv, const char *key, size_t len);
};

/* The reply lasts until this returns. It is NULL for a failure or an error reply; the command may have run. */
typedef void ss_redis_cb(void *priv, void *arg, const redisReply *reply);

struct ss_redis_stats {
	uint64_t commands; /* accepted */
	uint64_t errors; /* accepted, and ended with NULL */
	uint64_t refused; /* while down or full */
	uint64_t redirects; /* MOVED and ASK */
	uint64_t invalidations;
	uint64_t outages;
	uint64_t bytes_sent, bytes_received; /* of RESP, with the client's own traffic and without TLS's */
	unsigned int shards, outstanding;
};

bool ss_redis_has_tls(void);

/* Copies the configuration and the events. NULL without a seed or a time-out; any other fault shows as down. */
struct ss_redis *ss_redis_open(void *ctx, const struct ss_redis_config *config, const struct ss_redis_events *events,
			       void *priv);
/* Not from one of its callbacks. Outstanding commands get NULL first. r may be NULL. */
void ss_redis_close(struct ss_redis *r);

/* Goes to the shard of argv[key_index], or to any if key_index is negative. lens may be NULL for C strings. Returns
 * false, and never calls cb, while down or full. Otherwise cb, which may be NULL, is called once, from the loop.
 * Commands on one key run in order. */
bool ss_redis_command(struct ss_redis *r, ss_redis_cb *cb, void *arg, int argc, const char **argv, const size_t *lens,
		      int key_index);
/* The same for the configured script, with KEYS[1] and ARGV. */
bool ss_redis_script(struct ss_redis *r, ss_redis_cb *cb, void *arg, const char *key, size_t key_len, int argc,
		     const char **argv, const size_t *lens);

/* Writes what is queued now, instead of after the next poll. */
void ss_redis_flush(struct ss_redis *r);
/* Delivers the invalidations that have arrived, and no other event or reply. If a connection is lost and down has
 * not been called yet, it delivers a NULL key. */
void ss_redis_poll(struct ss_redis *r);

/* False from the moment of a failure, which can be one turn of the loop before down is called. */
bool ss_redis_is_up(const struct ss_redis *r);
const struct ss_redis_stats *ss_redis_stats(const struct ss_redis *r);
/* One printable line, with the latest cause while down. It lasts until the next call. */
const char *ss_redis_status(struct ss_redis *r);
