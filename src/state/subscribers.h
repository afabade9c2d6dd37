/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where our subscribers are and have been, and which HLR accepted each guest. */
#pragma once

#include "decode/number.h"
#include "policy/country.h"
#include "state/table.h"

#define SS_TRAIL_LEN 8
#define SS_MAX_PER_MSISDN 8

enum ss_domain {
	SS_DOMAIN_CIRCUIT,
	SS_DOMAIN_GPRS,
	SS_DOMAIN_EPS,
	SS_NUM_DOMAINS
};

/* Laid out to stay within 160 bytes, with its share of both hashes. */
struct ss_subscriber {
	struct ss_entry entry;
	uint32_t since[SS_NUM_DOMAINS];
	ss_number imsi, msisdn;
	/* The VLR or SGSN; for a guest, the number that its HLR gave. Over Diameter, see diameter_node.h. */
	ss_number nodes[SS_NUM_DOMAINS];
	ss_number other_node; /* the MSC; for a guest, the GT that its HLR answered from */
	/* The last registration in each country, newest first. */
	uint32_t trail_time[SS_TRAIL_LEN];
	ss_country_id trail_country[SS_TRAIL_LEN];
	ss_ref by_msisdn;
	uint8_t trail_len;
	bool is_guest;
	uint16_t epoch; /* the table's, while the shared store would report a change; else 0 or older */
};

struct ss_arrival {
	ss_number imsi, msisdn;
	bool is_guest;
	enum ss_domain domain;
	ss_number node, other_node;
	ss_country_id country;
};

struct ss_subscribers {
	struct ss_table all; /* hashed by IMSI */
	struct ss_table by_msisdn;
	uint64_t secret;
	uint32_t lifetime; /* seconds after the last registration */
	/* Told of each change and removal. May be NULL. */
	void (*on_change)(void *priv, const struct ss_subscriber *subscriber, bool removed);
	void *priv;
	/* With a shared store the table is its cache, and these tell it what this node does. */
	void (*on_register)(const struct ss_subscriber *subscriber, const struct ss_arrival *arrival);
	void (*on_erase)(ss_number imsi, ss_number msisdn);
	uint16_t epoch;
	ss_ref next_to_go;
};

void ss_subscribers_init(struct ss_subscribers *subscribers, uint64_t secret);
void ss_subscribers_release(struct ss_subscribers *subscribers);
struct ss_subscriber *ss_subscriber_find(const struct ss_subscribers *subscribers, ss_number imsi, uint32_t now);
void ss_subscriber_prefetch(const struct ss_subscribers *subscribers, ss_number imsi, enum ss_prefetch step);
unsigned int ss_subscribers_by_msisdn(const struct ss_subscribers *subscribers, ss_number msisdn, uint32_t now,
				      struct ss_subscriber *found[SS_MAX_PER_MSISDN]);
void ss_subscriber_register(struct ss_subscribers *subscribers, const struct ss_arrival *arrival, uint32_t now);
void ss_subscriber_restore(struct ss_subscribers *subscribers, const struct ss_subscriber *stored);
void ss_subscriber_replace(struct ss_subscribers *subscribers, const struct ss_subscriber *shared);
void ss_subscriber_erase(struct ss_subscribers *subscribers, ss_number imsi);
uint32_t ss_subscriber_updated(const struct ss_subscriber *subscriber);
