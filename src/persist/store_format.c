/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The stored record, as doc/formats.md describes it. Format 2 adds to the end of format 1, and both are read. */
#include <string.h>

#include <osmocom/core/bits.h>

#include "persist/store_writer.h"

#define FIXED_LEN (2 + 16 + 12 * SS_NUM_DOMAINS)
#define TRAIL_ENTRY_LEN 6
#define CHECKSUM_LEN 4
#define FLAG_GUEST 1
#define FLAG_FORMAT_2 2
#define FIXED_LEN_2 (4 + 5 * SS_NUM_DOMAINS + 1 + 8 * SS_MAX_VISITS)
#define TRAIL_ENTRY_LEN_2 4

_Static_assert(FIXED_LEN + FIXED_LEN_2 + SS_TRAIL_LEN * (TRAIL_ENTRY_LEN + TRAIL_ENTRY_LEN_2) + CHECKSUM_LEN <=
		       SS_STORE_MAX_RECORD_LEN,
	       "the longest record must fit");

/* FNV-1a. LMDB has no checksums of its own. */
static uint32_t checksum(const uint8_t *key, const uint8_t *record, size_t len)
{
	uint32_t hash = 2166136261U;

	for (size_t i = 0; i < SS_STORE_KEY_LEN + len; i++)
		hash = (hash ^ (i < SS_STORE_KEY_LEN ? key[i] : record[i - SS_STORE_KEY_LEN])) * 16777619U;
	return hash;
}

static void put(uint8_t **pos, uint64_t value, uint8_t octets)
{
	for (uint8_t i = octets; i--; value >>= 8)
		(*pos)[i] = value;
	*pos += octets;
}

void ss_store_encode_key(ss_number imsi, uint8_t *key)
{
	put(&key, imsi, SS_STORE_KEY_LEN);
}

static void put_format_2(uint8_t **pos, const struct ss_subscriber *subscriber)
{
	put(pos, subscriber->numbered, 4);
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		put(pos, subscriber->seen[i], 4);
		put(pos, subscriber->place_flags[i], 1);
	}
	put(pos, subscriber->displaced, 1);
	for (int i = 0; i < SS_MAX_VISITS; i++) {
		put(pos, subscriber->visits[i].network, 4);
		put(pos, subscriber->visits[i].time, 4);
	}
	for (int i = 0; i < subscriber->trail_len; i++)
		put(pos, subscriber->trail_network[i], 4);
}

static void take_format_2(struct ss_span *record, struct ss_subscriber *subscriber)
{
	subscriber->numbered = ss_span_take_be(record, 4);
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		subscriber->seen[i] = ss_span_take_be(record, 4);
		subscriber->place_flags[i] = ss_span_take_be(record, 1);
	}
	subscriber->displaced = ss_span_take_be(record, 1);
	for (int i = 0; i < SS_MAX_VISITS; i++) {
		subscriber->visits[i].network = ss_span_take_be(record, 4);
		subscriber->visits[i].time = ss_span_take_be(record, 4);
	}
	for (int i = 0; i < subscriber->trail_len; i++)
		subscriber->trail_network[i] = ss_span_take_be(record, 4);
}

/* Format 1 knew only of registrations. */
static void complete_format_1(struct ss_subscriber *subscriber)
{
	memcpy(subscriber->seen, subscriber->since, sizeof(subscriber->seen));
	subscriber->numbered = subscriber->msisdn ? ss_subscriber_updated(subscriber) : 0;
}

static size_t length_of(uint8_t flags, size_t trail_len)
{
	size_t len = FIXED_LEN + TRAIL_ENTRY_LEN * trail_len;

	return flags & FLAG_FORMAT_2 ? len + FIXED_LEN_2 + TRAIL_ENTRY_LEN_2 * trail_len : len;
}

size_t ss_store_encode(const struct ss_subscriber *subscriber, uint8_t *record)
{
	uint8_t key[SS_STORE_KEY_LEN];
	uint8_t *pos = record;

	put(&pos, FLAG_FORMAT_2 | (subscriber->is_guest ? FLAG_GUEST : 0), 1);
	put(&pos, subscriber->trail_len, 1);
	put(&pos, subscriber->msisdn, 8);
	put(&pos, subscriber->other_node, 8);
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		put(&pos, subscriber->nodes[i], 8);
		put(&pos, subscriber->since[i], 4);
	}
	for (int i = 0; i < subscriber->trail_len; i++) {
		put(&pos, subscriber->trail_country[i], 2);
		put(&pos, subscriber->trail_time[i], 4);
	}
	put_format_2(&pos, subscriber);
	ss_store_encode_key(subscriber->imsi, key);
	put(&pos, checksum(key, record, pos - record), CHECKSUM_LEN);
	return pos - record;
}

bool ss_store_decode(struct ss_span key, struct ss_span record, struct ss_subscriber *subscriber)
{
	size_t len = record.len - CHECKSUM_LEN;
	uint8_t flags;

	if (key.len != SS_STORE_KEY_LEN || record.len < FIXED_LEN + CHECKSUM_LEN || record.p[1] > SS_TRAIL_LEN ||
	    len != length_of(record.p[0], record.p[1]) || ss_load32be(record.p + len) != checksum(key.p, record.p, len))
		return false;
	memset(subscriber, 0, sizeof(*subscriber));
	subscriber->imsi = ss_span_take_be(&key, SS_STORE_KEY_LEN);
	flags = ss_span_take_be(&record, 1);
	subscriber->is_guest = flags & FLAG_GUEST;
	subscriber->trail_len = ss_span_take_be(&record, 1);
	subscriber->msisdn = ss_span_take_be(&record, 8);
	subscriber->other_node = ss_span_take_be(&record, 8);
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		subscriber->nodes[i] = ss_span_take_be(&record, 8);
		subscriber->since[i] = ss_span_take_be(&record, 4);
	}
	for (int i = 0; i < subscriber->trail_len; i++) {
		subscriber->trail_country[i] = ss_span_take_be(&record, 2);
		subscriber->trail_time[i] = ss_span_take_be(&record, 4);
	}
	if (flags & FLAG_FORMAT_2)
		take_format_2(&record, subscriber);
	else
		complete_format_1(subscriber);
	return true;
}
