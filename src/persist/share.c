/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The life of the connection, and the engine's hooks into it. */
#include "persist/share.h"

#include <inttypes.h>
#include <string.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/timer.h>

#include "base/hash.h"
#include "base/path.h"

#define TICK_US 10000
#define BEAT_US 40000
/* So that a store which fails again at once makes one alarm. */
#define STEADY_US (2 * SS_SECOND)
#define CATCH_UP_AT_LEAST 8 /* records a tick, however busy the connection is */
#define LEAVE_US SS_SECOND

struct ss_share g_share;

static struct osmo_timer_list timer;
static uint64_t configured; /* a hash of what the connection was opened with */
static uint64_t beat_us;
static bool is_closing, needs_catch_up;

static bool is_up(void)
{
	return g_share.is_up && ss_redis_is_up(g_share.redis);
}

static bool is_current(uint64_t since_us)
{
	return is_up() && g_share.has_caught_up && !ss_peers_count(since_us);
}

static bool has_peers(void)
{
	return ss_peers_count(UINT64_MAX);
}

static void refresh(void)
{
	ss_redis_poll(g_share.redis);
}

static void changed(const struct ss_topic *topic, void *entry)
{
	if (topic->kind == SS_TOPIC_DIALOGUES)
		ss_share_dialogue(entry, true);
	else if (topic->kind == SS_TOPIC_SEGMENTS)
		ss_share_segments(topic, *(uint32_t *)entry);
}

static const struct ss_sharing sharing = {
	.is_up = is_up,
	.is_current = is_current,
	.has_peers = has_peers,
	.refresh = refresh,
	.fetch = ss_share_fetch,
	.expect_move = ss_share_expect_move,
	.cancelled = ss_share_cancel,
	.changed = changed,
	.ban_changed = ss_share_ban,
};

static void on_register(const struct ss_subscriber *record, const struct ss_arrival *arrival)
{
	if (g_share.is_up)
		ss_share_subscriber(record, arrival, true, 0);
}

static void on_erase(ss_number imsi, ss_number msisdn)
{
	if (!g_share.is_up || !ss_share_erasure(imsi, msisdn, g_share.state->now_us))
		ss_catch_up_note_erasure(imsi);
}

/* Lets the held messages go on that have had news. */
void ss_share_resume(void)
{
	if (!is_closing)
		osmo_sigscreen_tick(g_share.engine, g_share.now());
}

/* Their results may pass another node that cannot look them up. */
static void give_up_registrations(void)
{
	const struct ss_dialogue *d;

	ss_table_for_each (d, &g_share.dialogues->all.table, ss_state_now(g_share.state)) {
		if (d->registration.imsi && d->registration.node)
			ss_subscriber_erase(&g_share.state->subscribers, d->registration.imsi);
	}
}

static void follow_mates(void)
{
	bool in_step = ss_mates_are_in_step(g_share.engine);

	if (!in_step && g_share.were_in_step)
		give_up_registrations();
	g_share.were_in_step = in_step;
}

static void on_up(void *priv)
{
	g_share.is_up = true;
	g_share.up_since_us = g_share.now();
	ss_catch_up_start();
	ss_catch_up_step(CATCH_UP_AT_LEAST);
}

static void on_down(void *priv, const char *cause)
{
	g_share.is_up = g_share.has_caught_up = false;
	follow_mates();
	g_share.alarm("redis",
		      talloc_asprintf(OTC_SELECT, "Redis: %s. Routing goes on with this node's own state", cause));
}

static void on_invalidated(void *priv, const char *key, size_t len)
{
	struct ss_subscriber *record;
	struct ss_topic topic;

	if (!key) {
		g_share.has_caught_up = false;
		needs_catch_up = true;
	} else if (len == strlen(SS_BANS_KEY) && !memcmp(key, SS_BANS_KEY, len)) {
		ss_share_bans_outdated(false);
	} else if (ss_share_topic(key, len, &topic)) {
		ss_share_exchanges_outdated(&topic);
		if (topic.kind == SS_TOPIC_DIALOGUES)
			ss_share_drop_dialogues(&topic);
		if (topic.kind == SS_TOPIC_SUBSCRIBER &&
		    (record = ss_subscriber_find(&g_share.state->subscribers, topic.words[0], 0)))
			ss_table_remove(&g_share.state->subscribers.all, record);
		ss_hold_wake(g_share.engine, &topic);
	}
}

static void watch_health(uint64_t now_us)
{
	uint64_t patience_us =
		STEADY_US + ss_engine_policy(g_share.engine)->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;

	if (!g_share.has_caught_up || now_us < g_share.up_since_us + STEADY_US)
		return;
	g_share.in_step_us = now_us;
	g_share.alarm("redis", NULL);
	g_share.alarm("peer", now_us > g_share.up_since_us + patience_us && ss_peers_count(now_us - patience_us) ?
				      "another node has fallen silent in Redis, so what it forwards is not known here" :
				      NULL);
}

static void on_tick(void *data)
{
	uint64_t now_us = g_share.now();

	if (g_share.is_up && (needs_catch_up || (g_share.lost_a_write && now_us >= g_share.up_since_us + STEADY_US))) {
		needs_catch_up = false;
		on_up(NULL);
	}
	ss_catch_up_step(CATCH_UP_AT_LEAST);
	if (now_us >= beat_us + BEAT_US) {
		beat_us = now_us;
		ss_peers_tick();
		ss_share_bans_tick();
		follow_mates();
		watch_health(now_us);
	}
	osmo_timer_schedule(&timer, 0, TICK_US);
}

static void set_hooks(bool on)
{
	ss_engine_hooks(g_share.engine)->sharing = on ? &sharing : NULL;
	g_share.dialogues->on_close = on ? ss_share_dialogue_closed : NULL;
	g_share.state->subscribers.on_register = on ? on_register : NULL;
	g_share.state->subscribers.on_erase = on ? on_erase : NULL;
}

static void disconnect(void)
{
	if (!g_share.redis)
		return;
	ss_peers_leave();
	ss_redis_flush(g_share.redis);
	set_hooks(false);
	g_share.is_up = g_share.has_caught_up = false;
	is_closing = true;
	ss_redis_close(g_share.redis);
	is_closing = false;
	g_share.redis = NULL;
	osmo_timer_del(&timer);
	ss_catch_up_release();
	g_share.alarm("redis", NULL);
	g_share.alarm("peer", NULL);
}

static const char *path_at(const struct ss_policy *policy, enum ss_statement_type type, unsigned int word)
{
	return policy->last[type] ? ss_path(OTC_SELECT, ss_policy_word(policy, type, word)) : NULL;
}

static const char *read_config(const struct ss_policy *policy, struct ss_redis_config *config, char *password)
{
	const char *path = ss_policy_word(policy, SS_ST_REDIS_PASSWORD, 2), *fault;
	size_t len;

	*config = (struct ss_redis_config){ .user = ss_policy_word(policy, SS_ST_REDIS_USER, 2),
					    .password = path ? password : NULL,
					    .tls = policy->settings[SS_SET_REDIS_TLS],
					    .ca_file = path_at(policy, SS_ST_REDIS_CA, 2),
					    .cert_file = path_at(policy, SS_ST_REDIS_CERTIFICATE, 2),
					    .key_file = path_at(policy, SS_ST_REDIS_CERTIFICATE, 3),
					    .timeout_ms = policy->settings[SS_SET_REDIS_TIMEOUT],
					    .script = ss_share_script };
	for (unsigned int i = 0; i < policy->n_redis_servers; i++) {
		const struct ss_statement *s = policy->redis_servers[i];

		config->seeds[config->num_seeds++] = (struct ss_redis_seed){ s->word[2], s->value[3] };
	}
	*password = '\0';
	fault = path ? ss_read_secret(path, password, &len) : NULL;
	if (fault)
		return talloc_asprintf(OTC_SELECT, "%s: %s", path, fault);
	return config->tls && !ss_redis_has_tls() ? "this build's hiredis has no TLS" : NULL;
}

const char *ss_share_check(const struct ss_policy *policy)
{
	char password[SS_MAX_SECRET_LEN + 1];
	struct ss_redis_config config;

	return policy->last[SS_ST_REDIS] ? read_config(policy, &config, password) : NULL;
}

/* A policy that leaves the connection's settings alone leaves the connection alone. */
void ss_share_follow(void *ctx, struct osmo_sigscreen *engine, const char *config_file, uint64_t (*now)(void),
		     void (*alarm)(const char *name, const char *text))
{
	static const struct ss_redis_events events = { on_up, on_down, on_invalidated };
	char password[SS_MAX_SECRET_LEN + 1];
	struct ss_redis_config config;
	const char *fault = read_config(ss_engine_policy(engine), &config, password);
	const char *const texts[] = { config.user, config.password, config.ca_file, config.cert_file, config.key_file };
	uint64_t hash = ss_hash(config.tls, config.timeout_ms);

	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		hash = ss_hash_text(hash, texts[i] ? texts[i] : "");
	for (unsigned int i = 0; i < config.num_seeds; i++)
		hash = ss_hash_text(hash + config.seeds[i].port, config.seeds[i].host);
	if (g_share.redis && fault && config.num_seeds) {
		LOGP(DLGLOBAL, LOGL_ERROR, "state redis: %s. The connection keeps its old settings\n", fault);
		return;
	}
	if (g_share.redis && hash == configured)
		return;
	disconnect();
	configured = hash;
	if (!config.num_seeds)
		return;
	g_share = (struct ss_share){ .engine = engine,
				     .state = ss_engine_state(engine),
				     .dialogues = &ss7_state(ss_engine_state(engine))->dialogues,
				     .now = now,
				     .alarm = alarm,
				     .in_step_us = now() };
	ss_peers_join(config_file);
	g_share.redis = ss_redis_open(ctx, &config, &events, NULL);
	explicit_bzero(password, sizeof(password));
	set_hooks(true);
	if (fault)
		on_down(NULL, fault);
	osmo_timer_setup(&timer, on_tick, NULL);
	on_tick(NULL);
}

/* Before the loop waits again, so that a record sets out no later than its message. */
void ss_share_flush(void)
{
	if (!g_share.redis)
		return;
	ss_catch_up_step(0);
	ss_redis_flush(g_share.redis);
}

/* Waits, for a bounded time, for what is still to be written. */
void ss_share_stop(void)
{
	uint64_t until_us = g_share.redis ? g_share.now() + LEAVE_US : 0;

	while (g_share.is_up && ss_redis_stats(g_share.redis)->outstanding && g_share.now() < until_us)
		osmo_select_main_ctx(0);
	disconnect();
}

void ss_share_describe(void (*print)(void *priv, const char *line), void *priv)
{
	const struct ss_redis_stats *stats = ss_redis_stats(g_share.redis);
	uint64_t timeout_us = ss_engine_policy(g_share.engine)->settings[SS_SET_REDIS_TIMEOUT] * SS_MILLISECOND;

	print(priv, talloc_asprintf(OTC_SELECT, "Redis: %s", ss_redis_status(g_share.redis)));
	print(priv, talloc_asprintf(OTC_SELECT, "State: %s",
				    g_share.has_caught_up ? "in step" :
				    g_share.is_up	  ? "catching up" :
							    "this node's own"));
	print(priv, talloc_asprintf(OTC_SELECT, "Other nodes: %u, of which %u silent", ss_peers_count(UINT64_MAX),
				    ss_peers_count(g_share.now() - timeout_us)));
	print(priv, talloc_asprintf(OTC_SELECT,
				    "Commands: %" PRIu64 ", %" PRIu64 " about records, %" PRIu64 " failed; %" PRIu64
				    " bytes sent, %" PRIu64 " received",
				    stats->commands, g_share.exchanges, stats->errors, stats->bytes_sent,
				    stats->bytes_received));
}
