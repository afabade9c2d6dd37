/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Subscribers in the store: a field for each fact, so that two nodes can change one record at once. */
#include <string.h>

#include <osmocom/core/bits.h>

#include "persist/share.h"

/* Seconds, and a fraction that never reaches ffff. */
static uint64_t stamp_of(uint64_t time_us)
{
	return (uint64_t)ss_seconds(time_us) << 16 | time_us % SS_SECOND / 16;
}

static void put_fact(struct ss_merge *merge, struct ss_span name, uint32_t since, bool is_news, uint64_t value,
		     size_t octets)
{
	uint64_t now_us = g_share.state->now_us;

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

#define DOMAIN_NAME(letter, domain) ((struct ss_span){ (const uint8_t[]){ letter, '0' + (domain) }, 2 })

static void put_cancel(struct ss_merge *merge, enum ss_domain domain, uint64_t stamp, enum ss_precedence precedence,
		       struct ss_cancel cancel)
{
	ss_merge_field(merge, DOMAIN_NAME('c', domain), stamp, precedence);
	ss_put_be(&merge->w, cancel.node, 8);
	ss_put_be(&merge->w, cancel.network, 4);
}

/* `arrival` is NULL unless it is about this domain. */
static void put_place(struct ss_merge *merge, const struct ss_subscriber *record, enum ss_domain domain,
		      const struct ss_arrival *arrival)
{
	bool registers = arrival && arrival->news == SS_REGISTERED;
	uint8_t name = '0' + domain, flags = record->place_flags[domain];

	put_fact(merge, (struct ss_span){ &name, 1 }, record->since[domain], registers, record->nodes[domain], 8);
	if (flags & SS_PLACE_ENDED) {
		put_cancel(merge, domain, (uint64_t)record->seen[domain] << 16, SS_IF_NEWER,
			   (struct ss_cancel){ record->nodes[domain], 0 });
	} else if (flags || record->seen[domain] != record->since[domain]) {
		put_fact(merge, DOMAIN_NAME('p', domain), record->seen[domain], arrival, record->nodes[domain], 8);
		ss_put_u8(&merge->w, flags);
	}
	/* So that an earlier cancel does not outlive this on the strength of another node's clock. */
	if (registers && !record->is_guest)
		put_cancel(merge, domain, stamp_of(g_share.state->now_us), SS_ALWAYS, (struct ss_cancel){ 0 });
}

static void put_history(struct ss_merge *merge, const struct ss_subscriber *record, const struct ss_arrival *arrival)
{
	uint32_t now = ss_state_now(g_share.state);

	for (unsigned int i = 0; i < record->trail_len; i++) {
		const uint8_t name[] = { 't', record->trail_country[i] >> 8, record->trail_country[i] };

		put_fact(merge, (struct ss_span){ name, sizeof(name) }, record->trail_time[i],
			 arrival && arrival->country && !i, record->trail_network[i], 4);
	}
	for (unsigned int i = 0; i < SS_MAX_VISITS; i++) {
		const struct ss_visit *visit = &record->visits[i];
		uint8_t name[5] = { record->displaced >> i & 1 ? 'd' : 'n' };

		osmo_store32be(visit->network, name + 1);
		if (visit->network)
			put_fact(merge, (struct ss_span){ name, sizeof(name) }, visit->time,
				 arrival && visit->time == now, 0, 0);
	}
}

static uint32_t last_registration(const struct ss_subscriber *record)
{
	return OSMO_MAX(record->since[SS_DOMAIN_CIRCUIT],
			OSMO_MAX(record->since[SS_DOMAIN_GPRS], record->since[SS_DOMAIN_EPS]));
}

/* Writes what `arrival` has changed, if it is not NULL, and offers the rest. */
bool ss_share_subscriber(const struct ss_subscriber *record, const struct ss_arrival *arrival, bool reads,
			 uint64_t waiter)
{
	uint32_t ttl = ss_elapsed(record->entry.expires, ss_state_now(g_share.state));
	bool registers = arrival && arrival->news == SS_REGISTERED;
	struct ss_merge merge;

	ss_merge_start(&merge, ttl, reads);
	put_fact(&merge, ss_span_of_text("g"), ss_subscriber_updated(record), arrival, record->is_guest, 1);
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (record->since[i])
			put_place(&merge, record, i,
				  arrival && arrival->news != SS_NUMBERED && arrival->domain == i ? arrival : NULL);
	}
	if (record->other_node || (registers && arrival->domain == SS_DOMAIN_CIRCUIT))
		put_fact(&merge, ss_span_of_text("o"),
			 record->is_guest ? last_registration(record) : record->since[SS_DOMAIN_CIRCUIT],
			 registers && arrival->other_node == record->other_node &&
				 (arrival->other_node || arrival->domain == SS_DOMAIN_CIRCUIT),
			 record->other_node, 8);
	if (record->msisdn)
		put_fact(&merge, ss_span_of_text("m"), record->numbered, arrival && arrival->msisdn, record->msisdn, 8);
	put_history(&merge, record, arrival);
	if (record->msisdn && !waiter)
		write_index(record, ttl);
	return ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { record->imsi } }, &merge, waiter);
}

/* This node may have no copy, so whoever reads the record works out whether the cancel ends its place. */
void ss_share_cancel(ss_number imsi, enum ss_domain domain, struct ss_cancel cancel)
{
	struct ss_merge merge;

	if (!g_share.is_up)
		return;
	ss_merge_start(&merge, g_share.state->subscribers.lifetime,
		       ss_subscriber_find(&g_share.state->subscribers, imsi, 0));
	put_cancel(&merge, domain, stamp_of(g_share.state->now_us), SS_UNLESS_OLDER, cancel);
	ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { imsi } }, &merge, 0);
}

/* Every node drops its copy now, so that none still uses it just after the registration has been accepted. */
void ss_share_expect_move(ss_number imsi)
{
	struct ss_subscribers *subscribers = &g_share.state->subscribers;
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
	char key[SS_KEY_SIZE];
	uint8_t name[9] = { 't' };
	const char *argv[] = { "HDEL", ss_share_key(key, &(struct ss_topic){ SS_TOPIC_MSISDN, { msisdn } }),
			       (const char *)name };
	bool is_news = time_us == g_share.state->now_us;
	struct ss_merge merge;

	osmo_store64be(imsi, name + 1);
	if (msisdn && is_news)
		ss_redis_command(g_share.redis, NULL, NULL, 3, argv, (size_t[]){ 4, strlen(key), sizeof(name) }, 1);
	ss_merge_start(&merge, g_share.state->subscribers.lifetime, false);
	ss_merge_field(&merge, ss_span_of_text("x"), stamp_of(time_us), is_news ? SS_ALWAYS : SS_IF_NEWER);
	return ss_share_exchange(&(struct ss_topic){ SS_TOPIC_SUBSCRIBER, { imsi } }, &merge, 0);
}
