/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that the engine remembers. It holds no pointer into a policy, so it outlives every change of one. */
#pragma once

#include "policy/settings.h"
#include "state/bans.h"
#include "state/circuits.h"
#include "state/conduct.h"
#include "state/dialogues.h"
#include "state/profiles.h"
#include "state/rates.h"
#include "state/requests.h"
#include "state/segments.h"
#include "state/sms.h"
#include "state/subscribers.h"

/* An HLR that accepted guests whom the numbering plan does not give to its owner. */
struct ss_suggestion {
	struct ss_entry entry;
	uint32_t registrations;
	ss_number hlr;
	ss_number imsi; /* the latest guest's, to look its owner up */
	ss_number imsi_prefix; /* what all of them had in common, up to six digits */
};

/* A query to our HLR, kept for a while after its answer. Its hash is its transaction id. */
struct ss_query {
	struct ss_entry entry;
	bool by_msisdn, in_gprs, is_over;
	ss_number number, node;
	uint64_t until_us;
};

struct ss_state {
	struct ss_dialogues dialogues;
	struct ss_shared_table reassemblies, sent_segments;
	struct ss_subscribers subscribers;
	struct ss_sms_state sms;
	struct ss_table suggestions;
	struct ss_circuits circuits;
	struct ss_requests requests;
	struct ss_shared_table rates;
	struct ss_conducts conducts;
	struct ss_bans bans;
	struct ss_profiles profiles;
	struct ss_shared_table waiters; /* the engine's held messages */
	struct ss_table queries;
	struct ss_bucket originated[2]; /* challenges; queries */
	uint64_t secret;
	uint64_t started_us, now_us, swept_us;
	bool running;
};

struct ss_table_info {
	const char *name;
	const struct ss_table *table;
	size_t bytes;
};

#define SS_TABLES 15

void ss_state_init(struct ss_state *state);
void ss_state_release(struct ss_state *state);
void ss_state_configure(struct ss_state *state, const uint32_t *settings);
void ss_state_advance(struct ss_state *state, uint64_t now_us);
void ss_state_tables(const struct ss_state *state, struct ss_table_info info[SS_TABLES]);
void ss_state_suggest(struct ss_state *state, ss_number imsi, ss_number hlr);

static inline uint32_t ss_state_now(const struct ss_state *state)
{
	return ss_seconds(state->now_us);
}
