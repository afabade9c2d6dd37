/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Subscribers in the store: a field for each fact, so that two nodes can change one record at once. */
#include <string.h>

#include <osmocom/core/bits.h>

#include "redis/share.h"

#define NAME(text) ((struct ss_span){ (const uint8_t *)(text), strlen(text) })

/* Seconds, and a fraction that never reaches ffff. */
static uint64_t stamp_of(uint64_t time_us)
{
	return (uint64_t)ss_seconds(time_us) << 16 | time_us % SS_SECOND / 16;
}

static void put_fact(struct ss_merge *merge, struct ss_span name, uint32_t since, bool is_news, uint64_t value,
		     size_t octets)
{
	uint64_t now_us = g_share.engine->state.now_us;

	ss_merge_field(merge, name, is_news && since == ss_seconds(now_us) ? stamp_of(now_us) : (uint64_t)since << 16,
		       is_news ? SS_ALWAYS : SS_IF_NEWER);
	ss_put_be(&merge->w, value, octets);
}

static void write_index(const struct ss_subscriber *record, uint32_t ttl)
{
	uint8_t name[9] = { 't' };
	struct ss_merge merge;

	osmo_store64be(record->imsi, name + 1);
	ss_merge_start(&merge, ttl, false);
	put_fact(&merge, (struct ss_span){ name, sizeof(name) }, ss_subscriber_updated(record), false, 0, 0);
	ss_share_exchange(&(struct ss_topic){ SS_TOPIC_MSISDN, { record->msisdn } }, &merge, 0);
}

/* Writes what `arrival` has changed, if it is not NULL, and offers the rest. */
bool ss_share_subscriber(const struct ss_subscriber *record, const struct ss_arrival *arrival, bool reads,
			 uint64_t waiter)
{
	static const char *const domains[SS_NUM_DOMAINS] = { "0", "1", "2" };
	uint32_t ttl = ss_elapsed(record->entry.expires, ss_state_now(&g_share.engine->state));
	uint32_t updated = ss_subscriber_updated(record);
	struct ss_merge merge;

	ss_merge_start(&merge, ttl, reads);
	put_fact(&merge, NAME("g"), updated, arrival, record->is_guest, 1);
	for (unsigned int i = 0; i < SS_NUM_DOMAINS; i++) {
		if (record->since[i])
			put_fact(&merge, NAME(domains[i]), record->since[i], arrival && arrival->domain == i,
				 record->nodes[i], 8);
	}
	if (record->other_node || (arrival && arrival->domain == SS_DOMAIN_CIRCUIT))
		put_fact(&merge, NAME("o"), record->is_guest ? updated : record->since[SS_DOMAIN_CIRCUIT],
			 arrival && arrival->other_node == record->other_node &&
				 (arrival->other_node || arrival->domain == SS_DOMAIN_CIRCUIT),
			 record->other_node, 8);
	if (record->msisdn)
		put_fact(&merge, NAME("m"), updated, arrival && arrival->msisdn, record->msisdn, 8);
	for (unsigned int i = 0; i < record->trail_len; i++) {
		const uint8_t name[] = { 't', record->trail_country[i] >> 8, record->trail_country[i] };

		put_fact(&merge, (struct ss_span){ name, sizeof(name) }, record->trail_time[i], arrival && !i, 0, 0);
	}
	if (record->msisdn && !waiter)
		write_index(record, ttl);
	return ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { record->imsi } }, &merge, waiter);
}

/* Every node drops its copy now, so that none still uses it just after the registration has been accepted. */
void ss_share_expect_move(ss_number imsi)
{
	struct ss_subscribers *subscribers = &g_share.engine->state.subscribers;
	struct ss_subscriber *record = ss_subscriber_find(subscribers, imsi, 0);
	struct ss_merge merge;

	/* Kept, it could be offered to a store that has lost the new location. */
	if (record)
		ss_table_remove(&subscribers->all, record);
	ss_merge_start(&merge, 0, false);
	ss_merge_claim(&merge);
	ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { imsi } }, &merge, 0);
}

/* The key stays, with only the time, so that no other node's copy brings the record back. */
bool ss_share_erasure(ss_number imsi, ss_number msisdn, uint64_t time_us)
{
	const struct ss_state *state = &g_share.engine->state;
	char key[SS_KEY_SIZE];
	uint8_t name[9] = { 't' };
	const char *argv[] = { "HDEL", ss_share_key(key, &(struct ss_topic){ SS_TOPIC_MSISDN, { msisdn } }),
			       (const char *)name };
	bool is_news = time_us == state->now_us;
	struct ss_merge merge;

	osmo_store64be(imsi, name + 1);
	if (msisdn && is_news)
		ss_redis_command(g_share.redis, NULL, NULL, 3, argv, (size_t[]){ 4, strlen(key), sizeof(name) }, 1);
	ss_merge_start(&merge, state->subscribers.lifetime, false);
	ss_merge_field(&merge, NAME("x"), stamp_of(time_us), is_news ? SS_ALWAYS : SS_IF_NEWER);
	return ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { imsi } }, &merge, 0);
}

/* Keeps the trail newest first. */
static void add_to_trail(struct ss_subscriber *record, uint64_t *stamps, const struct ss_shared_field *field)
{
	unsigned int i = OSMO_MIN(record->trail_len, SS_TRAIL_LEN - 1);

	if (record->trail_len == SS_TRAIL_LEN && field->stamp <= stamps[i])
		return;
	record->trail_len = i + 1;
	for (; i && stamps[i - 1] < field->stamp; i--) {
		stamps[i] = stamps[i - 1];
		record->trail_country[i] = record->trail_country[i - 1];
		record->trail_time[i] = record->trail_time[i - 1];
	}
	stamps[i] = field->stamp;
	record->trail_country[i] = ss_load16be(field->name.p + 1);
	record->trail_time[i] = field->stamp >> 16;
}

void ss_share_load_subscriber(ss_number imsi, const redisReply *hash)
{
	struct ss_subscriber record = { .imsi = imsi };
	uint64_t stamps[SS_TRAIL_LEN];
	struct ss_shared_field field;

	for (size_t i = 0; ss_share_field(hash, i, &field); i++) {
		uint64_t value = ss_span_take_be(&field.value, OSMO_MIN(field.value.len, 8));
		uint8_t name = field.name.len == 1 ? *field.name.p : 0;

		if (name >= '0' && name < '0' + SS_NUM_DOMAINS) {
			record.nodes[name - '0'] = value;
			record.since[name - '0'] = field.stamp >> 16;
		} else if (name == 'g') {
			record.is_guest = value;
		} else if (name == 'o' || name == 'm') {
			*(name == 'o' ? &record.other_node : &record.msisdn) = value;
		} else if (field.name.len == 3 && *field.name.p == 't') {
			add_to_trail(&record, stamps, &field);
		}
	}
	ss_subscriber_replace(&g_share.engine->state.subscribers, &record);
}
