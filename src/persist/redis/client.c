/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The client's life: up, down, trying again, and watching the time. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/redis/client_private.h"

#define RETRY_MS 200
#define NEXT_CANDIDATE_MS 10
#define PING_MS 250
#define SURVEY_MS 1000
#define MAX_TICK_MS 50

static void make_printable(char *text)
{
	for (; *text; text++) {
		if (*text < ' ' || *text > '~')
			*text = '?';
	}
}

void ss_redis_fail(struct ss_redis *r, const struct ss_redis_node *node, const char *format, ...)
{
	va_list args;
	int len = 0;

	if (r->failed)
		return;
	if (node)
		len = snprintf(r->cause, sizeof(r->cause), "%s port %u: ", node->host, node->port);
	va_start(args, format);
	vsnprintf(r->cause + len, sizeof(r->cause) - len, format, args);
	va_end(args);
	make_printable(r->cause);
	r->failed = true;
	osmo_timer_schedule(&r->teardown, 0, 0);
}

bool ss_redis_is_up(const struct ss_redis *r)
{
	return r->up && !r->failed;
}

void ss_redis_check_up(struct ss_redis *r)
{
	struct ss_redis_shard *shard;

	if (r->up || r->failed)
		return;
	llist_for_each_entry (shard, &r->shards, entry) {
		if (!shard->ready)
			return;
	}
	r->up = true;
	r->said_down = r->said_lost = false;
	if (r->events.up)
		r->events.up(r->priv);
}

void ss_redis_invalidate(struct ss_redis *r, const char *key, size_t len)
{
	if (!r->up)
		return;
	r->stats.invalidations++;
	if (r->events.invalidated)
		r->events.invalidated(r->priv, key, len);
}

static void disconnect(struct ss_redis *r)
{
	LLIST_HEAD(requests);
	struct ss_redis_shard *shard, *next;

	ss_redis_conn_close(&r->probe);
	if (llist_empty(&r->shards))
		return;
	llist_for_each_entry (shard, &r->shards, entry) {
		llist_splice_init(&shard->waiting, &requests);
		llist_splice_init(&shard->commands.sent, &requests);
		llist_splice_init(&shard->unscripted, &requests);
	}
	ss_redis_abandon(r, &requests);
	llist_for_each_entry_safe (shard, next, &r->shards, entry)
		ss_redis_shard_free(shard);
	memset(r->slots, 0, sizeof(r->slots));
}

static void tear_down(void *data)
{
	struct ss_redis *r = data;
	bool new_round = r->up || ++r->candidate >= r->config.num_seeds + r->num_known;

	r->up = false;
	if (new_round)
		r->candidate = 0;
	/* A dead first seed is no outage while there are others to try. */
	if (new_round && !r->said_down) {
		r->said_down = true;
		r->stats.outages++;
		if (r->events.down)
			r->events.down(r->priv, r->cause);
	}
	disconnect(r);
	osmo_timer_schedule(&r->retry, 0, (new_round ? RETRY_MS : NEXT_CANDIDATE_MS) * 1000);
}

static void retry(void *data)
{
	struct ss_redis *r = data;

	r->failed = false;
	if (!r->config.tls || ss_redis_tls_prepare(r))
		ss_redis_discover(r);
}

/* An idle client hears no MOVED, so it asks. The shards take turns. */
static void survey(struct ss_redis *r)
{
	struct ss_redis_shard *shard, *next;

	llist_for_each_entry_safe (shard, next, &r->shards, entry) {
		if (ss_redis_shard_is_unused(shard)) {
			ss_redis_shard_free(shard);
			ss_redis_invalidate(r, NULL, 0);
		}
	}
	shard = llist_first_entry(&r->shards, struct ss_redis_shard, entry);
	llist_move_tail(&shard->entry, &r->shards);
	if (shard->ready && shard->slots)
		ss_redis_survey(&shard->commands);
}

static void tick(void *data)
{
	struct ss_redis *r = data;
	struct ss_redis_shard *shard;
	bool ping;

	osmo_timer_schedule(&r->tick, 0, r->tick_ms * 1000);
	r->clock += r->tick_ms;
	ping = r->clock >= r->next_ping;
	if (ping)
		r->next_ping = r->clock + PING_MS;
	if (!llist_empty(&r->shards))
		ss_redis_conn_close(&r->probe);
	ss_redis_conn_check(&r->probe);
	llist_for_each_entry (shard, &r->shards, entry) {
		ss_redis_conn_check(&shard->invalidations);
		ss_redis_conn_check(&shard->commands);
		if (!shard->ready && ss_redis_is_late(r, &shard->waiting, r->config.timeout_ms))
			ss_redis_fail(r, &shard->commands.node, "not connected within %u ms", r->config.timeout_ms);
		if (ping && shard->ready)
			ss_redis_shard_ping(shard);
	}
	if (r->cluster && ss_redis_is_up(r) && r->clock >= r->next_survey) {
		r->next_survey = r->clock + SURVEY_MS;
		survey(r);
	}
}

struct ss_redis *ss_redis_open(void *ctx, const struct ss_redis_config *config, const struct ss_redis_events *events,
			       void *priv)
{
	struct ss_redis *r;

	if (!config->num_seeds || config->num_seeds > SS_REDIS_MAX_SEEDS || !config->timeout_ms)
		return NULL;
	r = talloc_zero(ctx, struct ss_redis);
	if (!r)
		return NULL;
	r->config = *config;
	for (unsigned int i = 0; i < config->num_seeds; i++)
		r->config.seeds[i].host = talloc_strdup(r, config->seeds[i].host ?: "");
	r->config.user = talloc_strdup(r, config->user);
	r->config.password = talloc_strdup(r, config->password);
	r->config.ca_file = talloc_strdup(r, config->ca_file);
	r->config.cert_file = talloc_strdup(r, config->cert_file);
	r->config.key_file = talloc_strdup(r, config->key_file);
	r->config.script = talloc_strdup(r, config->script);
	/* talloc's reports show a string as its own name. */
	if (r->config.password)
		talloc_set_name_const(r->config.password, "password");
	r->events = *events;
	r->priv = priv;
	r->tick_ms = OSMO_MIN(config->timeout_ms / 4 + 1, MAX_TICK_MS);
	INIT_LLIST_HEAD(&r->shards);
	osmo_timer_setup(&r->tick, tick, r);
	osmo_timer_setup(&r->teardown, tear_down, r);
	osmo_timer_setup(&r->retry, retry, r);
	osmo_timer_schedule(&r->tick, 0, 0);
	osmo_timer_schedule(&r->retry, 0, 0);
	return r;
}

void ss_redis_close(struct ss_redis *r)
{
	if (!r)
		return;
	ss_redis_flush(r);
	r->up = false;
	r->failed = true;
	disconnect(r);
	osmo_timer_del(&r->tick);
	osmo_timer_del(&r->teardown);
	osmo_timer_del(&r->retry);
	ss_redis_tls_release(r);
	talloc_free(r);
}

void ss_redis_flush(struct ss_redis *r)
{
	struct ss_redis_shard *shard;

	llist_for_each_entry (shard, &r->shards, entry)
		ss_redis_conn_write(&shard->commands);
}

void ss_redis_poll(struct ss_redis *r)
{
	struct ss_redis_shard *shard;

	if (!r->up)
		return;
	llist_for_each_entry (shard, &r->shards, entry) {
		if (shard->ready)
			ss_redis_conn_read(&shard->invalidations);
	}
	if (r->failed && !r->said_lost) {
		r->said_lost = true;
		ss_redis_invalidate(r, NULL, 0);
	}
}

const struct ss_redis_stats *ss_redis_stats(const struct ss_redis *r)
{
	return &r->stats;
}

const char *ss_redis_status(struct ss_redis *r)
{
	struct osmo_strbuf sb = { .buf = r->status, .len = sizeof(r->status) };

	if (!ss_redis_is_up(r)) {
		OSMO_STRBUF_PRINTF(sb, "%s%s", r->cause[0] ? "down: " : "connecting", r->cause);
		return r->status;
	}
	if (r->cluster)
		OSMO_STRBUF_PRINTF(sb, "up: cluster of %u shard%s", r->stats.shards, r->stats.shards == 1 ? "" : "s");
	else
		OSMO_STRBUF_PRINTF(sb, "up: %s port %u", r->probe.node.host, r->probe.node.port);
	if (r->config.tls)
		OSMO_STRBUF_PRINTF(sb, ", TLS");
	if (r->last_error[0])
		OSMO_STRBUF_PRINTF(sb, "; last error reply: %s", r->last_error);
	make_printable(r->status);
	return r->status;
}
