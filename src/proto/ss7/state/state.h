/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that is remembered of SS7. */
#pragma once

#include "proto/ss7/policy.h"
#include "proto/ss7/state/circuits.h"
#include "proto/ss7/state/conduct.h"
#include "proto/ss7/state/dialogues.h"
#include "proto/ss7/state/profiles.h"
#include "proto/ss7/state/segments.h"
#include "proto/ss7/state/sms.h"

/* An HLR that accepted guests whom the numbering plan does not give to its owner. */
struct ss_suggestion {
	struct ss_entry entry;
	uint32_t registrations;
	ss_number hlr;
	ss_number imsi; /* the latest guest's, to look its owner up */
	ss_number imsi_prefix; /* what all of them had in common, up to six digits */
};

/* A query to our HLR, kept for a while after its answer. */
struct ss_query {
	struct ss_entry entry;
	bool by_msisdn, in_gprs, is_over;
	uint32_t id; /* of its transaction */
	ss_number number, node;
	uint64_t until_us;
};

/* What a message can wait for news of, by the letter of its key in the shared store. */
enum {
	SS_TOPIC_DIALOGUES = 'd', /* the opener's address and id */
	SS_TOPIC_ANSWERER = 'a', /* its address and id, and the opener's address */
	SS_TOPIC_SEGMENTS = 'g', /* the sender's address, the reference plus 1, and the address that they went to */
	SS_TOPIC_QUERY = 'q', /* to the HLR: the IMSI or MSISDN; never stored */
};

enum ss_check_counter {
	SS_HLR_ASKED,
	SS_HLR_ANSWERED,
	SS_HLR_SILENT,
	SS_HLR_LIMITED,
	SS_CHALLENGE_SENT,
	SS_CHALLENGE_DISOWNED,
	SS_CHALLENGE_RELEASED,
	SS_CHALLENGE_LIMITED,
	SS_NUM_CHECK_COUNTERS
};

struct ss7_state {
	struct osmo_sigscreen *engine;
	struct ss_dialogues dialogues;
	struct ss_shared_table reassemblies, sent_segments;
	struct ss_sms_state sms;
	struct ss_table suggestions;
	struct ss_circuits circuits;
	struct ss_conducts conducts;
	struct ss_profiles profiles;
	struct ss_table queries; /* hashed by the number asked about */
	struct ss_table query_ids; /* the same again, hashed by their ids, and with nothing but the number */
	uint32_t last_query_id;
	struct ss_bucket originated[2]; /* challenges; queries */
	uint64_t counters[SS_NUM_CHECK_COUNTERS];
	unsigned int node_profile, gt_challenge; /* the places of two rules that many messages need */
};

static inline struct ss7_state *ss7_state(const struct ss_state *state)
{
	return ss_protocol_state(state, &ss_ss7);
}

void *ss7_start(struct osmo_sigscreen *engine);
void ss7_configure(void *own, const uint32_t *settings);
void ss7_flush(void *own);
void ss7_stop(void *own);
void ss_state_suggest(struct ss_state *state, ss_number imsi, ss_number hlr);
void ss_note_ending(struct osmo_sigscreen *engine, const struct ss_dialogue *d, enum ss_ending ending);
/* For people to read. Each returns how many items it has listed. */
unsigned int ss_list_circuits(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
			      void *priv);
unsigned int ss_list_suggestions(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
				 void *priv);
