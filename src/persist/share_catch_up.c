/* SPDX-License-Identifier: GPL-2.0-or-later */
/* After an outage the store may lack anything, so all that this node has is offered to it, a little at a time. */
#include "base/hash.h"
#include "persist/share.h"

/* Few, so that a slow store is not made to miss its time-out, and start all over. */
#define MAX_OUTSTANDING 32
#define SLOTS_A_STEP 1024
#define MAX_ERASURES 1000000
/* A fail-over can lose the writes from just before it. */
#define RECENT_SECONDS 60

struct erasure {
	struct ss_entry entry;
	ss_number imsi;
	uint64_t time_us;
};

static struct ss_table erasures = { .entry_size = sizeof(struct erasure), .limit = MAX_ERASURES };

/* The other nodes may rely on this one again once the recent changes are written. */
static enum stage {
	DONE,
	ERASURES,
	DIALOGUES,
	RECENT_SUBSCRIBERS,
	CONFIRMING,
	OTHER_SUBSCRIBERS,
} stage;
static ss_ref cursor;
static uint32_t recent_from;

void ss_catch_up_note_erasure(ss_number imsi)
{
	uint32_t hash = ss_hash(g_share.state->secret, imsi);
	struct erasure *erasure = ss_table_find(&erasures, hash, 0, struct erasure, imsi, imsi);

	if (!erasure)
		erasure = ss_table_add(&erasures, hash, SS_NEVER);
	if (erasure) {
		erasure->imsi = imsi;
		erasure->time_us = g_share.state->now_us - 1;
	}
}

void ss_catch_up_release(void)
{
	ss_table_release(&erasures);
	stage = DONE;
}

void ss_catch_up_start(void)
{
	struct ss_subscribers *subscribers = &g_share.state->subscribers;

	/* Nothing that was read before is tracked any longer. */
	subscribers->epoch = subscribers->epoch % UINT16_MAX + 1;
	ss_share_exchanges_outdated(NULL);
	ss_share_bans_outdated(true);
	recent_from = ss_elapsed(ss_seconds(g_share.in_step_us), RECENT_SECONDS);
	g_share.has_caught_up = g_share.lost_a_write = false;
	stage = ERASURES;
	cursor = 0;
}

static void offer(struct ss_table *table, void *entry)
{
	const struct ss_subscriber *record = entry;
	const struct erasure *erasure = entry;

	if (stage == ERASURES) {
		if (ss_share_erasure(erasure->imsi, 0, erasure->time_us))
			ss_table_remove(table, entry);
	} else if (stage == DIALOGUES) {
		ss_share_dialogue(entry, false);
	} else if (record->epoch != g_share.state->subscribers.epoch &&
		   (ss_subscriber_updated(record) >= recent_from) == (stage == RECENT_SUBSCRIBERS)) {
		ss_share_subscriber(record, NULL, false, 0);
	}
}

static void on_confirmed(void *priv, void *arg, const redisReply *reply)
{
	g_share.lost_a_write |= !reply;
	if (!reply || stage != CONFIRMING)
		return;
	g_share.has_caught_up = true;
	stage = OTHER_SUBSCRIBERS;
}

void ss_catch_up_step(unsigned int at_least)
{
	const char *ping = "PING";

	for (unsigned int i = 0; i < SLOTS_A_STEP && stage && stage != CONFIRMING && g_share.is_up; i++) {
		struct ss_table *table = stage == ERASURES  ? &erasures :
					 stage == DIALOGUES ? &g_share.dialogues->all.table :
							      &g_share.state->subscribers.all;
		void *entry;

		if (i >= at_least && ss_redis_stats(g_share.redis)->outstanding >= MAX_OUTSTANDING)
			return;
		entry = ss_table_next(table, &cursor, ss_state_now(g_share.state));
		if (entry) {
			offer(table, entry);
			continue;
		}
		cursor = 0;
		stage = stage == OTHER_SUBSCRIBERS ? DONE : stage + 1;
		if (stage == CONFIRMING && !ss_redis_command(g_share.redis, on_confirmed, NULL, 1, &ping, NULL, -1))
			g_share.lost_a_write = true;
	}
}
