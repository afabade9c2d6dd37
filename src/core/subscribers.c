/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/subscribers.h"

#include <string.h>

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/utils.h>

#include "base/hash.h"
#include "core/host_node.h"

struct msisdn_entry {
	struct ss_entry entry;
	ss_ref subscriber;
};

static uint32_t hash_of(const struct ss_subscribers *subscribers, ss_number number)
{
	return ss_hash(subscribers->secret, number);
}

/* At time 0 nothing has expired, which counts all that are in the chain. */
unsigned int ss_subscribers_by_msisdn(const struct ss_subscribers *subscribers, ss_number msisdn, uint32_t now,
				      struct ss_subscriber *found[SS_MAX_PER_MSISDN])
{
	const struct msisdn_entry *entry;
	unsigned int n = 0;

	ss_table_for_each_hashed (entry, &subscribers->by_msisdn, hash_of(subscribers, msisdn), now) {
		struct ss_subscriber *subscriber = ss_table_at(&subscribers->all, entry->subscriber);

		if (subscriber->msisdn == msisdn && subscriber->entry.expires >= now && n < SS_MAX_PER_MSISDN)
			found[n++] = subscriber;
	}
	return n;
}

unsigned int ss_holders_of_msisdn(const struct ss_subscribers *subscribers, ss_number msisdn, bool is_guest,
				  uint32_t now, struct ss_subscriber *found[SS_MAX_PER_MSISDN])
{
	unsigned int n = 0;

	for (unsigned int i = 0, all = ss_subscribers_by_msisdn(subscribers, msisdn, now, found); i < all; i++) {
		if (found[i]->is_guest == is_guest)
			found[n++] = found[i];
	}
	return n;
}

static void unindex(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber)
{
	if (subscriber->by_msisdn)
		ss_table_remove(&subscribers->by_msisdn, ss_table_at(&subscribers->by_msisdn, subscriber->by_msisdn));
	subscriber->by_msisdn = 0;
}

/* Several SIMs may share a number, and machines a dummy one by the million, so only the first few are indexed. */
static void set_msisdn(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber, ss_number msisdn)
{
	struct ss_subscriber *others[SS_MAX_PER_MSISDN];
	struct msisdn_entry *entry;

	unindex(subscribers, subscriber);
	subscriber->msisdn = msisdn;
	if (!msisdn)
		return;
	if (ss_subscribers_by_msisdn(subscribers, msisdn, 0, others) == SS_MAX_PER_MSISDN) {
		/* Another network must not crowd out our own subscriber. */
		if (subscriber->is_guest || !ss_holders_of_msisdn(subscribers, msisdn, true, 0, others))
			return;
		unindex(subscribers, others[0]);
	}
	entry = ss_table_add(&subscribers->by_msisdn, hash_of(subscribers, msisdn), SS_NEVER);
	if (!entry)
		return;
	entry->subscriber = ss_table_ref(&subscribers->all, subscriber);
	subscriber->by_msisdn = ss_table_ref(&subscribers->by_msisdn, entry);
}

static void on_remove(struct ss_table *all, void *subscriber)
{
	struct ss_subscribers *subscribers = container_of(all, struct ss_subscribers, all);

	set_msisdn(subscribers, subscriber, 0);
	if (subscribers->on_change)
		subscribers->on_change(subscribers->priv, subscriber, true);
}

void ss_subscribers_init(struct ss_subscribers *subscribers, uint64_t secret)
{
	*subscribers = (struct ss_subscribers){
		.all = { .entry_size = sizeof(struct ss_subscriber),
			 .sweep_period_us = 600 * SS_SECOND,
			 .on_remove = on_remove },
		.by_msisdn = { .entry_size = sizeof(struct msisdn_entry), .limit = INT32_MAX },
		.secret = secret,
		.epoch = 1,
	};
}

void ss_subscribers_release(struct ss_subscribers *subscribers)
{
	ss_table_release(&subscribers->all);
	ss_table_release(&subscribers->by_msisdn);
}

struct ss_subscriber *ss_subscriber_find(const struct ss_subscribers *subscribers, ss_number imsi, uint32_t now)
{
	return ss_table_find(&subscribers->all, hash_of(subscribers, imsi), now, struct ss_subscriber, imsi, imsi);
}

void ss_subscriber_prefetch(const struct ss_subscribers *subscribers, ss_number imsi, enum ss_prefetch step)
{
	ss_table_prefetch(&subscribers->all, hash_of(subscribers, imsi), step);
}

uint32_t ss_subscriber_updated(const struct ss_subscriber *subscriber)
{
	uint32_t latest = subscriber->numbered;

	for (int i = 0; i < SS_NUM_DOMAINS; i++)
		latest = OSMO_MAX(latest, subscriber->seen[i]);
	return latest;
}

/* Only the last time in a country matters: whatever is out of reach of an earlier one is out of reach of that. */
static void extend_trail(struct ss_subscriber *subscriber, const struct ss_arrival *arrival, uint32_t now)
{
	unsigned int i = 0;

	while (i < subscriber->trail_len && i < SS_TRAIL_LEN - 1 && subscriber->trail_country[i] != arrival->country)
		i++;
	subscriber->trail_len = OSMO_MAX(subscriber->trail_len, i + 1);
	for (; i; i--) {
		subscriber->trail_country[i] = subscriber->trail_country[i - 1];
		subscriber->trail_network[i] = subscriber->trail_network[i - 1];
		subscriber->trail_time[i] = subscriber->trail_time[i - 1];
	}
	subscriber->trail_country[0] = arrival->country;
	subscriber->trail_network[0] = arrival->network;
	subscriber->trail_time[0] = now;
}

const struct ss_visit *ss_subscriber_visit(const struct ss_subscriber *subscriber, ss_network_id network)
{
	for (int i = 0; network && i < SS_MAX_VISITS; i++) {
		if (subscriber->visits[i].network == network)
			return &subscriber->visits[i];
	}
	return NULL;
}

/* Whether a foreign network displaced it so lately that either registration may be the false one. */
bool ss_visit_may_return(const struct ss_subscribers *subscribers, const struct ss_subscriber *subscriber,
			 const struct ss_visit *visit, uint32_t now)
{
	return visit && subscriber->displaced >> (visit - subscriber->visits) & 1 &&
	       ss_elapsed(now, visit->time) < subscribers->displaced_window;
}

/* The oldest that cannot return. If all can, the newest: a hijacker must not push its victim out by hopping on. */
static const struct ss_visit *least_needed(const struct ss_subscribers *subscribers,
					   const struct ss_subscriber *subscriber, uint32_t now)
{
	const struct ss_visit *oldest = NULL, *newest = subscriber->visits;

	for (const struct ss_visit *v = subscriber->visits; v < subscriber->visits + SS_MAX_VISITS; v++) {
		if (!ss_visit_may_return(subscribers, subscriber, v, now) && (!oldest || v->time < oldest->time))
			oldest = v;
		if (v->time >= newest->time)
			newest = v;
	}
	return oldest ? oldest : newest;
}

/* In the order of time. */
void ss_subscriber_note_visit(const struct ss_subscribers *subscribers, struct ss_subscriber *subscriber,
			      struct ss_visit visit, bool is_displaced)
{
	const struct ss_visit *old = ss_subscriber_visit(subscriber, visit.network);
	size_t i;

	if (!visit.network || (!is_displaced && ss_visit_may_return(subscribers, subscriber, old, visit.time)))
		return;
	i = (old ? old : least_needed(subscribers, subscriber, visit.time)) - subscriber->visits;
	subscriber->visits[i] = visit;
	subscriber->displaced = (subscriber->displaced & ~(1U << i)) | (unsigned int)is_displaced << i;
}

/* A cache that is full lets its records go in turn. */
static struct ss_subscriber *add(struct ss_subscribers *subscribers, ss_number imsi, uint32_t expires)
{
	struct ss_table *all = &subscribers->all;

	for (int i = 0; i < 2 && subscribers->on_register && all->used >= all->limit; i++) {
		struct ss_subscriber *old = ss_table_next(all, &subscribers->next_to_go, 0);

		if (old)
			ss_table_remove(all, old);
		else
			subscribers->next_to_go = 0;
	}
	return ss_table_add(all, hash_of(subscribers, imsi), expires);
}

static void changed(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber)
{
	subscriber->entry.expires = ss_subscriber_updated(subscriber) + subscribers->lifetime;
	if (subscribers->on_change)
		subscribers->on_change(subscribers->priv, subscriber, false);
}

static void set_place(struct ss_subscriber *subscriber, const struct ss_arrival *arrival, uint32_t now)
{
	subscriber->nodes[arrival->domain] = arrival->node;
	subscriber->since[arrival->domain] = now;
	subscriber->place_flags[arrival->domain] = arrival->move.is_unplaced ? SS_PLACE_UNPLACED : 0;
	if (arrival->is_guest ? !ss_is_host_node(arrival->node) : arrival->domain == SS_DOMAIN_CIRCUIT)
		subscriber->other_node = arrival->other_node;
}

static void note_presence(const struct ss_subscribers *subscribers, struct ss_subscriber *subscriber,
			  const struct ss_arrival *arrival, uint32_t now)
{
	subscriber->seen[arrival->domain] = now;
	if (arrival->country)
		extend_trail(subscriber, arrival, now);
	for (size_t i = 0; i < ARRAY_SIZE(arrival->move.displaced); i++)
		ss_subscriber_note_visit(subscribers, subscriber, (struct ss_visit){ arrival->move.displaced[i], now },
					 true);
	ss_subscriber_note_visit(subscribers, subscriber, (struct ss_visit){ arrival->network, now }, false);
}

void ss_subscriber_register(struct ss_subscribers *subscribers, const struct ss_arrival *arrival, uint32_t now)
{
	struct ss_subscriber *subscriber = ss_subscriber_find(subscribers, arrival->imsi, 0);

	if (subscriber && (subscriber->entry.expires < now || subscriber->is_guest != arrival->is_guest)) {
		ss_table_remove(&subscribers->all, subscriber);
		subscriber = NULL;
	}
	if (!subscriber)
		subscriber = add(subscribers, arrival->imsi, now);
	if (!subscriber)
		return;
	subscriber->imsi = arrival->imsi;
	subscriber->is_guest = arrival->is_guest;
	if (arrival->news == SS_REGISTERED)
		set_place(subscriber, arrival, now);
	if (arrival->news != SS_NUMBERED)
		note_presence(subscribers, subscriber, arrival, now);
	if (arrival->msisdn)
		subscriber->numbered = now;
	if (arrival->msisdn && arrival->msisdn != subscriber->msisdn)
		set_msisdn(subscribers, subscriber, arrival->msisdn);
	changed(subscribers, subscriber);
	if (subscribers->on_register)
		subscribers->on_register(subscriber, arrival);
}

/* The node stays on record, so that its purge is known to be late and not hostile. */
void ss_subscriber_end_place(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber,
			     enum ss_domain domain, uint32_t now)
{
	subscriber->place_flags[domain] |= SS_PLACE_ENDED;
	subscriber->seen[domain] = now;
	changed(subscribers, subscriber);
}

static void copy(struct ss_subscribers *subscribers, struct ss_subscriber *subscriber, const struct ss_subscriber *from)
{
	struct ss_entry entry = subscriber->entry;

	set_msisdn(subscribers, subscriber, 0);
	*subscriber = *from;
	subscriber->entry = entry;
	subscriber->entry.expires = ss_subscriber_updated(from) + subscribers->lifetime;
	subscriber->by_msisdn = subscriber->epoch = 0;
	set_msisdn(subscribers, subscriber, from->msisdn);
}

/* What is in memory is newer than what was stored. */
void ss_subscriber_restore(struct ss_subscribers *subscribers, const struct ss_subscriber *stored)
{
	struct ss_subscriber *subscriber;

	if (ss_subscriber_find(subscribers, stored->imsi, 0))
		return;
	subscriber = ss_table_add(&subscribers->all, hash_of(subscribers, stored->imsi), 1);
	if (subscriber)
		copy(subscribers, subscriber, stored);
}

/* By what the shared store has just given. That may be no registration at all. */
void ss_subscriber_replace(struct ss_subscribers *subscribers, const struct ss_subscriber *shared)
{
	struct ss_subscriber *subscriber = ss_subscriber_find(subscribers, shared->imsi, 0);
	bool is_news = !subscriber ||
		       memcmp(subscriber->since, shared->since,
			      offsetof(struct ss_subscriber, by_msisdn) - offsetof(struct ss_subscriber, since)) != 0;

	if (!ss_subscriber_updated(shared)) {
		if (subscriber)
			ss_table_remove(&subscribers->all, subscriber);
		return;
	}
	if (!subscriber && !(subscriber = add(subscribers, shared->imsi, 1)))
		return;
	copy(subscribers, subscriber, shared);
	subscriber->epoch = subscribers->epoch;
	if (is_news && subscribers->on_change)
		subscribers->on_change(subscribers->priv, subscriber, false);
}

/* Here and, if there is a shared store, everywhere. */
void ss_subscriber_erase(struct ss_subscribers *subscribers, ss_number imsi)
{
	struct ss_subscriber *subscriber = ss_subscriber_find(subscribers, imsi, 0);

	if (subscribers->on_erase)
		subscribers->on_erase(imsi, subscriber ? subscriber->msisdn : 0);
	if (subscriber)
		ss_table_remove(&subscribers->all, subscriber);
}
