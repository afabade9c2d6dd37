/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where our subscribers are and have been, and which HLR accepted each guest. */
#pragma once

#include "base/number.h"
#include "base/table.h"
#include "core/move.h"
#include "policy/country.h"

#define SS_TRAIL_LEN 8
#define SS_MAX_VISITS 4
#define SS_MAX_PER_MSISDN 8

enum ss_place_flag {
	SS_PLACE_ENDED = 1 << 0, /* home has cancelled it */
	SS_PLACE_UNPLACED = 1 << 1, /* `velocity` did not judge its sender, so it has no position */
};

/* A network that has held the subscriber. */
struct ss_visit {
	ss_network_id network;
	uint32_t time; /* of its registration, or of the one that displaced it */
};

/* Its size is paid ten million times over. */
struct ss_subscriber {
	struct ss_entry entry;
	uint32_t since[SS_NUM_DOMAINS]; /* the registration */
	ss_number imsi, msisdn;
	/* The VLR or SGSN; for a guest, the number that its HLR gave. See also host_node.h. */
	ss_number nodes[SS_NUM_DOMAINS];
	ss_number other_node; /* the MSC; for a guest, the GT that its HLR answered from */
	uint32_t seen[SS_NUM_DOMAINS]; /* the latest of the registration, its renewal and its end */
	uint32_t numbered; /* when it was given the MSISDN */
	/* The last sign of the subscriber in each country, newest first. The first release noted no network. */
	uint32_t trail_time[SS_TRAIL_LEN];
	ss_network_id trail_network[SS_TRAIL_LEN];
	ss_country_id trail_country[SS_TRAIL_LEN];
	struct ss_visit visits[SS_MAX_VISITS]; /* in no order */
	uint8_t displaced; /* a bit for each visit that a foreign network ended */
	uint8_t place_flags[SS_NUM_DOMAINS];
	ss_ref by_msisdn;
	uint8_t trail_len;
	bool is_guest;
	uint16_t epoch; /* the table's, while the shared store would report a change; else 0 or older */
};

enum ss_news {
	SS_REGISTERED,
	SS_RENEWED, /* the phone has been heard where the record has it */
	SS_NUMBERED, /* only the MSISDN */
};

struct ss_arrival {
	enum ss_news news;
	ss_number imsi, msisdn;
	bool is_guest;
	enum ss_domain domain;
	ss_number node, other_node;
	ss_country_id country; /* 0 if it has no position */
	ss_network_id network; /* 0 for a guest */
	struct ss_move move;
};

struct ss_subscribers {
	struct ss_table all; /* hashed by IMSI */
	struct ss_table by_msisdn;
	uint64_t secret;
	uint32_t lifetime; /* of a place, after it was last seen */
	uint32_t displaced_window;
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
/* Of those, only home's or only guests. */
unsigned int ss_holders_of_msisdn(const struct ss_subscribers *subscribers, ss_number msisdn, bool is_guest,
				  uint32_t now, struct ss_subscriber *found[SS_MAX_PER_MSISDN]);
void ss_subscriber_end_place(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber,
			     enum ss_domain domain, uint32_t now);
void ss_subscriber_register(struct ss_subscribers *subscribers, const struct ss_arrival *arrival, uint32_t now);
void ss_subscriber_restore(struct ss_subscribers *subscribers, const struct ss_subscriber *stored);
void ss_subscriber_replace(struct ss_subscribers *subscribers, const struct ss_subscriber *shared);
void ss_subscriber_erase(struct ss_subscribers *subscribers, ss_number imsi);
uint32_t ss_subscriber_updated(const struct ss_subscriber *subscriber);
void ss_subscriber_note_visit(const struct ss_subscribers *subscribers, struct ss_subscriber *subscriber,
			      struct ss_visit visit, bool is_displaced);
const struct ss_visit *ss_subscriber_visit(const struct ss_subscriber *subscriber, ss_network_id network);
bool ss_visit_may_return(const struct ss_subscribers *subscribers, const struct ss_subscriber *subscriber,
			 const struct ss_visit *visit, uint32_t now);

/* A record may have no more than an MSISDN. */
static inline bool ss_subscriber_has_places(const struct ss_subscriber *subscriber)
{
	return subscriber->nodes[SS_DOMAIN_CIRCUIT] || subscriber->nodes[SS_DOMAIN_GPRS] ||
	       subscriber->nodes[SS_DOMAIN_EPS];
}

/* Whether that domain's node still speaks for the subscriber. */
static inline bool ss_place_holds(const struct ss_subscribers *subscribers, const struct ss_subscriber *subscriber,
				  enum ss_domain domain, uint32_t now)
{
	return subscriber->nodes[domain] && !(subscriber->place_flags[domain] & SS_PLACE_ENDED) &&
	       ss_elapsed(now, subscriber->seen[domain]) <= subscribers->lifetime;
}
