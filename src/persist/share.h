/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shares the engine's dialogues, subscribers and temporary blacklist with other nodes. doc/formats.md has the keys.
 *
 * The engine's tables are a cache. Changes are written behind, and Redis tells us when another node changes a key that
 * we have read. Every field carries a stamp and only a later one replaces it, so that a node which has been cut off can
 * write all that it has without undoing another's work. */
#pragma once

#include "core/hold.h"
#include "persist/redis/client.h"
#include "proto/ss7/state/state.h"

/* For the service. `alarm` has no text when the trouble is over. */
void ss_share_follow(void *ctx, struct osmo_sigscreen *engine, const char *config_file, uint64_t (*now)(void),
		     void (*alarm)(const char *name, const char *text));
const char *ss_share_check(const struct ss_policy *policy);
void ss_share_flush(void);
void ss_share_stop(void);
void ss_share_describe(void (*print)(void *priv, const char *line), void *priv);

/* For this folder's own files. */
#define SS_KEY_PREFIX "sigscreen:1:"
#define SS_KEY_SIZE 80
#define SS_STAMP_LEN 6

struct ss_share {
	struct osmo_sigscreen *engine;
	struct ss_state *state; /* the engine's */
	struct ss_dialogues *dialogues;
	struct ss_redis *redis;
	uint64_t (*now)(void);
	void (*alarm)(const char *name, const char *text);
	bool is_up, has_caught_up, lost_a_write, were_in_step;
	uint64_t exchanges; /* commands about dialogues and subscribers */
	uint64_t up_since_us, in_step_us;
};

extern struct ss_share g_share;
extern const char ss_share_script[];

/* When a field replaces the stored one. */
enum ss_precedence {
	SS_ALWAYS = '!',
	SS_UNLESS_OLDER = '+',
	SS_IF_NEWER = '=',
};

/* The arguments of one call of the script. */
struct ss_merge {
	bool reads;
	int argc;
	const char *argv[SS_REDIS_MAX_SCRIPT_ARGS];
	size_t lens[SS_REDIS_MAX_SCRIPT_ARGS];
	struct ss_writer w;
	uint8_t buf[1024];
};

/* One of a hash's fields, as it was read. */
struct ss_shared_field {
	struct ss_span name, value;
	uint64_t stamp;
};

const char *ss_share_key(char key[SS_KEY_SIZE], const struct ss_topic *topic);
bool ss_share_topic(const char *key, size_t len, struct ss_topic *topic);
void ss_merge_start(struct ss_merge *merge, uint32_t ttl, bool reads);
void ss_merge_claim(struct ss_merge *merge);
/* The value follows, through merge->w. */
void ss_merge_field(struct ss_merge *merge, struct ss_span name, uint64_t stamp, enum ss_precedence precedence);
void ss_merge_end(struct ss_merge *merge);
bool ss_share_field(const redisReply *hash, size_t index, struct ss_shared_field *field);

void ss_share_resume(void);
/* With merge NULL, only reads. `waiter` is a held message's id, or 0. */
bool ss_share_exchange(const struct ss_topic *topic, struct ss_merge *merge, uint64_t waiter);
void ss_share_exchanges_outdated(const struct ss_topic *topic);
bool ss_share_fetch(const struct ss_topic *topic, uint64_t waiter, bool claims);
void ss_share_expect_move(ss_number imsi);

void ss_share_dialogue(struct ss_dialogue *d, bool is_news);
void ss_share_dialogue_closed(struct ss_dialogues *dialogues, const struct ss_dialogue *d);
void ss_share_load_dialogues(const struct ss_topic *topic, const redisReply *hash);
void ss_share_drop_dialogues(const struct ss_topic *topic);
void ss_share_segments(const struct ss_topic *topic, uint32_t seconds);
void ss_share_load_segments(const struct ss_topic *topic, const redisReply *hash);

bool ss_share_subscriber(const struct ss_subscriber *record, const struct ss_arrival *arrival, bool reads,
			 uint64_t waiter);
void ss_share_cancel(ss_number imsi, enum ss_domain domain, struct ss_cancel cancel);
bool ss_share_erasure(ss_number imsi, ss_number msisdn, uint64_t time_us);
void ss_share_load_subscriber(ss_number imsi, const redisReply *hash);

void ss_share_ban(const struct ss_ban *ban, bool lifted);
void ss_share_bans_tick(void);
void ss_share_bans_outdated(bool all_ours_too);
#define SS_BANS_KEY SS_KEY_PREFIX "blacklist"

void ss_peers_join(const char *config_file);
void ss_peers_tick(void);
void ss_peers_leave(void);
unsigned int ss_peers_count(uint64_t silent_since_us);

void ss_catch_up_start(void);
void ss_catch_up_step(unsigned int at_least);
void ss_catch_up_note_erasure(ss_number imsi);
void ss_catch_up_release(void);
