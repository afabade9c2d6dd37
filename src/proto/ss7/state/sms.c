/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/sms.h"

#include "base/hash.h"

/* The window slides a tenth at a time. */
#define STEPS 10

struct query {
	struct ss_shared_entry shared;
	uint64_t network;
	ss_number msisdn;
};

struct sender {
	struct ss_entry entry;
	uint64_t network;
	struct step {
		uint32_t start;
		struct ss_sms_volume volume;
	} steps[STEPS];
};

void ss_sms_init(struct ss_sms_state *sms, uint64_t secret)
{
	ss_shared_init(&sms->queries, sizeof(struct query), 30 * SS_SECOND);
	sms->senders = (struct ss_table){ .entry_size = sizeof(struct sender), .sweep_period_us = 30 * SS_SECOND };
	sms->secret = secret;
}

void ss_sms_release(struct ss_sms_state *sms)
{
	ss_shared_release(&sms->queries);
	ss_table_release(&sms->senders);
}

static uint32_t hash_of(const struct ss_sms_state *sms, uint64_t network, ss_number msisdn)
{
	return ss_hash(ss_hash(sms->secret, network), msisdn);
}

static struct query *find_query(const struct ss_sms_state *sms, uint64_t network, ss_number msisdn, uint32_t now)
{
	struct query *query;

	ss_table_for_each_hashed (query, &sms->queries.table, hash_of(sms, network, msisdn), now) {
		if (query->network == network && query->msisdn == msisdn)
			break;
	}
	return query;
}

void ss_sms_note_query(struct ss_sms_state *sms, uint64_t account, uint64_t network, ss_number msisdn, uint32_t now)
{
	struct query *query = find_query(sms, network, msisdn, 0);
	uint32_t expires = now + sms->query_lifetime;

	if (query) {
		ss_shared_touch(&sms->queries, &query->shared, expires);
	} else if ((query = ss_shared_add(&sms->queries, account, hash_of(sms, network, msisdn), expires))) {
		query->network = network;
		query->msisdn = msisdn;
	}
}

bool ss_sms_was_queried(const struct ss_sms_state *sms, uint64_t network, ss_number msisdn, uint32_t now)
{
	return find_query(sms, network, msisdn, now);
}

static struct sender *find_sender(const struct ss_sms_state *sms, uint64_t network)
{
	return ss_table_find(&sms->senders, hash_of(sms, network, 0), 0, struct sender, network, network);
}

void ss_sms_count(struct ss_sms_state *sms, uint64_t network, bool is_known, struct ss_sms_volume more, uint32_t now)
{
	uint32_t step_len = (sms->window + STEPS - 1) / STEPS;
	struct sender *sender = find_sender(sms, network);
	struct step *step;

	/* GTs that nobody owns are free to invent, so they leave half of the table to operators. */
	if (!sender && !is_known && sms->senders.used >= sms->senders.limit / 2) {
		sms->senders.refused++;
		return;
	}
	if (!sender)
		sender = ss_table_add(&sms->senders, hash_of(sms, network, 0), now);
	if (!sender)
		return;
	sender->network = network;
	sender->entry.expires = now + sms->window;
	step = &sender->steps[now / step_len % STEPS];
	if (step->start != now - now % step_len)
		*step = (struct step){ .start = now - now % step_len };
	step->volume.queries += more.queries;
	step->volume.deliveries += more.deliveries;
}

struct ss_sms_volume ss_sms_volume(const struct ss_sms_state *sms, uint64_t network, uint32_t now)
{
	const struct sender *sender = find_sender(sms, network);
	struct ss_sms_volume sum = { 0 };

	for (int i = 0; sender && i < STEPS; i++) {
		if (ss_elapsed(now, sender->steps[i].start) < sms->window) {
			sum.queries += sender->steps[i].volume.queries;
			sum.deliveries += sender->steps[i].volume.deliveries;
		}
	}
	return sum;
}
