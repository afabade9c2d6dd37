/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads and writes that are under way. A reply is taken over only if nothing has happened to its key meanwhile. */
#include <stdlib.h>

#include <osmocom/core/hashtable.h>

#include "persist/share.h"

#define MAX_TRIES 3

struct exchange {
	struct hlist_node node;
	struct ss_topic topic;
	uint64_t hash, waiter;
	unsigned int tries;
	bool outdated; /* by another node */
	bool superseded; /* by a later write of ours */
};

static DEFINE_HASHTABLE(under_way, 12);

static bool send_exchange(const struct ss_topic *topic, struct ss_merge *merge, uint64_t waiter, unsigned int tries);

/* A key that only names another. The waiter is told of that one's reply instead. */
static bool follow_up(const struct exchange *x, const redisReply *hash)
{
	struct ss_shared_field field;
	struct ss_topic next[SS_MAX_PER_MSISDN];
	unsigned int n = 0;

	for (size_t i = 0; n < ARRAY_SIZE(next) && ss_share_field(hash, i, &field); i++) {
		if (x->topic.kind == SS_TOPIC_ANSWERER && field.value.len == 8)
			next[n++] = (struct ss_topic){ SS_TOPIC_DIALOGUES,
						       { x->topic.words[2], ss_span_take_be(&field.value, 8) } };
		else if (x->topic.kind == SS_TOPIC_MSISDN && field.name.len == 9 && ss_span_take_u8(&field.name) == 't')
			next[n++] = (struct ss_topic){ SS_TOPIC_SUBSCRIBER, { ss_span_take_be(&field.name, 8) } };
	}
	for (unsigned int i = 0; i < n; i++) {
		if (ss_share_fetch(&next[i], x->waiter, true))
			ss_hold_expect(g_share.engine, x->waiter);
		else
			return false;
	}
	return true;
}

static bool take_over(const struct exchange *x, const redisReply *reply)
{
	if (x->topic.kind == SS_TOPIC_ANSWERER || x->topic.kind == SS_TOPIC_MSISDN)
		return follow_up(x, reply);
	/* An invalidation may overtake the reply that it concerns. */
	if (x->waiter && (x->outdated || x->superseded) && x->tries < MAX_TRIES) {
		ss_hold_expect(g_share.engine, x->waiter);
		return send_exchange(&x->topic, NULL, x->waiter, x->tries + 1);
	}
	if (x->outdated || x->superseded)
		return true;
	if (x->topic.kind == SS_TOPIC_DIALOGUES)
		ss_share_load_dialogues(&x->topic, reply);
	else if (x->topic.kind == SS_TOPIC_SEGMENTS)
		ss_share_load_segments(&x->topic, reply);
	else
		ss_share_load_subscriber(x->topic.words[0], reply);
	return true;
}

static void on_reply(void *priv, void *arg, const redisReply *reply)
{
	struct exchange *x = arg;
	bool failed;

	hash_del(&x->node);
	failed = !reply || reply->type != REDIS_REPLY_ARRAY || !take_over(x, reply);
	if (x->waiter) {
		ss_hold_reply(g_share.engine, x->waiter, failed);
		ss_share_resume();
	}
	free(x);
}

static void mark(const struct ss_topic *topic, bool by_us)
{
	uint64_t hash = ss_topic_hash(g_share.state, topic);
	struct exchange *x;

	hash_for_each_possible (under_way, x, node, hash) {
		if (x->hash == hash)
			*(by_us ? &x->superseded : &x->outdated) = true;
	}
}

/* NULL stands for all. */
void ss_share_exchanges_outdated(const struct ss_topic *topic)
{
	struct exchange *x;
	unsigned int bucket;

	if (topic) {
		mark(topic, false);
		return;
	}
	hash_for_each(under_way, bucket, x, node) x->outdated = true;
}

static void on_written(void *priv, void *arg, const redisReply *reply)
{
	g_share.lost_a_write |= !reply;
}

static bool send_exchange(const struct ss_topic *topic, struct ss_merge *merge, uint64_t waiter, unsigned int tries)
{
	struct exchange *x = !merge || merge->reads ? malloc(sizeof(*x)) : NULL;
	char key[SS_KEY_SIZE];
	const char *argv[] = { "HGETALL", ss_share_key(key, topic) };
	bool sent;

	g_share.exchanges++;
	if (merge) {
		if (!waiter)
			mark(topic, true);
		ss_merge_end(merge);
		sent = ss_redis_script(g_share.redis, x ? on_reply : on_written, x, key, strlen(key), merge->argc,
				       merge->argv, merge->lens);
		g_share.lost_a_write |= !sent;
	} else {
		sent = x && ss_redis_command(g_share.redis, on_reply, x, 2, argv, NULL, 1);
	}
	if (!sent || !x) {
		free(x);
		return sent && !waiter;
	}
	*x = (struct exchange){
		.topic = *topic, .hash = ss_topic_hash(g_share.state, topic), .waiter = waiter, .tries = tries
	};
	hash_add(under_way, &x->node, x->hash);
	return true;
}

bool ss_share_exchange(const struct ss_topic *topic, struct ss_merge *merge, uint64_t waiter)
{
	return send_exchange(topic, merge, waiter, 1);
}

/* A record of ours that the store may lack is offered to it in the same step. A dialogue that is claimed is known to
 * be gone from the other nodes before this one acts on it. */
bool ss_share_fetch(const struct ss_topic *topic, uint64_t waiter, bool claims)
{
	const struct ss_subscriber *record = NULL;

	if (topic->kind == SS_TOPIC_DIALOGUES && claims) {
		struct ss_merge merge;

		ss_merge_start(&merge, 0, true);
		ss_merge_claim(&merge);
		return ss_share_exchange(topic, &merge, waiter);
	}
	if (topic->kind == SS_TOPIC_SUBSCRIBER)
		record = ss_subscriber_find(&g_share.state->subscribers, topic->words[0], ss_state_now(g_share.state));
	return record ? ss_share_subscriber(record, NULL, true, waiter) : ss_share_exchange(topic, NULL, waiter);
}
