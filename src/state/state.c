/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "state/state.h"

#include <sys/random.h>

#include "policy/hash.h"

#define SWEEP_US 10000

void ss_state_init(struct ss_state *state)
{
	*state = (struct ss_state){ 0 };
	if (getrandom(&state->secret, sizeof(state->secret), GRND_NONBLOCK) < 0)
		state->secret = (uintptr_t)state;
	ss_dialogues_init(&state->dialogues, state->secret);
	ss_shared_init(&state->reassemblies, sizeof(struct ss_reassembly), SS_SECOND / 10);
	ss_shared_init(&state->sent_segments, sizeof(struct ss_sent_segments), 10 * SS_SECOND);
	ss_subscribers_init(&state->subscribers, state->secret);
	ss_circuits_init(&state->circuits, state->secret);
	ss_requests_init(&state->requests, state->secret);
	ss_rates_init(&state->rates);
	ss_conducts_init(&state->conducts);
	ss_bans_init(&state->bans, state->secret);
	ss_profiles_init(&state->profiles, state->secret);
	/* The rate of queries bounds their number first. */
	state->queries = (struct ss_table){ .entry_size = sizeof(struct ss_query),
					    .limit = 500000,
					    .sweep_period_us = 10 * SS_SECOND };
	ss_sms_init(&state->sms, state->secret);
	state->suggestions =
		(struct ss_table){ .entry_size = sizeof(struct ss_suggestion), .sweep_period_us = 600 * SS_SECOND };
}

void ss_state_release(struct ss_state *state)
{
	struct ss_reassembly *reassembly;

	ss_table_for_each (reassembly, &state->reassemblies.table, 0)
		ss_reassembly_empty(reassembly);
	ss_dialogues_release(&state->dialogues);
	ss_shared_release(&state->reassemblies);
	ss_shared_release(&state->sent_segments);
	ss_subscribers_release(&state->subscribers);
	ss_circuits_release(&state->circuits);
	ss_requests_release(&state->requests);
	ss_shared_release(&state->rates);
	ss_shared_release(&state->conducts.all);
	ss_table_release(&state->bans.all);
	ss_profiles_release(&state->profiles);
	ss_table_release(&state->queries);
	ss_sms_release(&state->sms);
	ss_table_release(&state->suggestions);
}

/* A lower cap removes nothing: the table shrinks as entries end. */
void ss_state_configure(struct ss_state *state, const uint32_t *settings)
{
	state->dialogues.all.table.limit = settings[SS_SET_MAX_DIALOGUES];
	state->reassemblies.table.limit = settings[SS_SET_MAX_REASSEMBLIES];
	state->sent_segments.table.limit = settings[SS_SET_MAX_SENT_SEGMENTS];
	state->subscribers.all.limit = settings[SS_SET_MAX_SUBSCRIBERS];
	state->sms.queries.table.limit = settings[SS_SET_MAX_SMS_QUERIES];
	state->sms.senders.limit = settings[SS_SET_MAX_SMS_SENDERS];
	state->suggestions.limit = settings[SS_SET_MAX_SUGGESTIONS];
	state->circuits.all.table.limit = settings[SS_SET_MAX_CIRCUITS];
	state->requests.all.table.limit = settings[SS_SET_MAX_REQUESTS];
	state->rates.table.limit = settings[SS_SET_MAX_RATES];
	state->conducts.all.table.limit = settings[SS_SET_MAX_SENDERS];
	state->bans.all.limit = settings[SS_SET_MAX_BANS];
	state->profiles.approved.limit = settings[SS_SET_MAX_NODES];
	state->profiles.changes.table.limit = settings[SS_SET_MAX_NODE_CHANGES];
	state->waiters.table.limit = settings[SS_SET_MAX_WAITERS];
	state->conducts.window = settings[SS_SET_SCAN_WINDOW];
	state->subscribers.lifetime = settings[SS_SET_SUBSCRIBER_DAYS] * SS_DAY_SECONDS;
	state->subscribers.displaced_window = settings[SS_SET_VELOCITY_DISPLACED];
	state->sms.query_lifetime = settings[SS_SET_SMS_SEQUENCE_WINDOW];
	state->sms.window = settings[SS_SET_HARVEST_WINDOW];
}

void ss_state_advance(struct ss_state *state, uint64_t now_us)
{
	if (!state->running)
		state->started_us = now_us;
	state->running = true;
	state->now_us = now_us;
	if (now_us - state->swept_us < SWEEP_US)
		return;
	state->swept_us = now_us;
	ss_table_sweep(&state->reassemblies.table, now_us);
	ss_table_sweep(&state->sent_segments.table, now_us);
	ss_table_sweep(&state->dialogues.all.table, now_us);
	ss_table_sweep(&state->subscribers.all, now_us);
	ss_table_sweep(&state->sms.queries.table, now_us);
	ss_table_sweep(&state->sms.senders, now_us);
	ss_table_sweep(&state->suggestions, now_us);
	ss_table_sweep(&state->rates.table, now_us);
	ss_table_sweep(&state->conducts.all.table, now_us);
	ss_table_sweep(&state->bans.all, now_us);
	ss_table_sweep(&state->profiles.changes.table, now_us);
	ss_table_sweep(&state->queries, now_us);
	ss_requests_advance(&state->requests, now_us);
	ss_circuits_advance(&state->circuits, now_us);
}

static struct ss_table_info describe(const char *name, const struct ss_table *table, const struct ss_table *index)
{
	return (struct ss_table_info){ name, table, ss_table_bytes(table) + (index ? ss_table_bytes(index) : 0) };
}

void ss_state_tables(const struct ss_state *state, struct ss_table_info info[SS_TABLES])
{
	info[0] = describe("dialogues", &state->dialogues.all.table, &state->dialogues.aliases);
	info[1] = describe("subscribers", &state->subscribers.all, &state->subscribers.by_msisdn);
	info[2] = describe("reassemblies", &state->reassemblies.table, NULL);
	info[3] = describe("sms-queries", &state->sms.queries.table, NULL);
	info[4] = describe("sms-senders", &state->sms.senders, NULL);
	info[5] = describe("suggestions", &state->suggestions, NULL);
	info[6] = describe("circuits", &state->circuits.all.table, NULL);
	info[7] = describe("requests", &state->requests.all.table, NULL);
	info[8] = describe("rates", &state->rates.table, NULL);
	info[9] = describe("senders", &state->conducts.all.table, NULL);
	info[10] = describe("blacklist", &state->bans.all, NULL);
	info[11] = describe("nodes", &state->profiles.approved, NULL);
	info[12] = describe("node-changes", &state->profiles.changes.table, NULL);
	info[13] = describe("held", &state->waiters.table, NULL);
	info[14] = describe("sent-segments", &state->sent_segments.table, NULL);
}

/* One entry for each HLR and five-digit IMSI prefix. */
void ss_state_suggest(struct ss_state *state, ss_number imsi, ss_number hlr)
{
	ss_number network = ss_number_prefix(imsi, 5);
	uint32_t hash = ss_hash(ss_hash(state->secret, network), hlr);
	struct ss_suggestion *s;

	ss_table_for_each_hashed (s, &state->suggestions, hash, 0) {
		if (s->hlr == hlr && ss_number_starts_with(s->imsi, network))
			break;
	}
	if (!s) {
		s = ss_table_add(&state->suggestions, hash, 1);
		if (!s)
			return;
		s->hlr = hlr;
		s->imsi_prefix = ss_number_prefix(imsi, OSMO_MIN(ss_number_len(imsi), 6));
	}
	if (!ss_number_starts_with(imsi, s->imsi_prefix))
		s->imsi_prefix = network;
	s->imsi = imsi;
	s->registrations++;
	s->entry.expires = ss_state_now(state) + state->subscribers.lifetime;
}
