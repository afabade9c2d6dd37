/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The state of one circuit, as seen from between its two exchanges: Q.764 clause 2. They are sides 0 and 1. */
#pragma once

#include "proto/ss7/decode/isup.h"

enum ss_call_phase {
	SS_CALL_IDLE,
	SS_CALL_TESTING, /* a continuity check or a reservation, with no call */
	SS_CALL_SEIZED,
	SS_CALL_ALERTING,
	SS_CALL_ANSWERED,
};

enum ss_call_request {
	SS_ASKED_RELEASE,
	SS_ASKED_BLOCK,
	SS_ASKED_UNBLOCK,
	SS_ASKED_GROUP_BLOCK,
	SS_ASKED_GROUP_UNBLOCK,
	SS_ASKED_GROUP_RESET,
	SS_ASKED_QUERY,
	SS_NUM_CALL_REQUESTS
};

/* The two messages of each. */
extern const struct ss_call_exchange {
	uint8_t asks, acknowledges;
} ss_call_exchanges[SS_NUM_CALL_REQUESTS];

struct ss_call_side {
	bool heard; /* its messages come this way */
	bool calls; /* both do in a dual seizure */
	bool owes_continuity;
	bool releases; /* and waits for the RLC */
	bool has_released; /* since the last seizure, so it may repeat its REL */
	bool clears_group; /* by a group message that is not acknowledged yet */
	uint8_t suspends; /* a bit for the user, and one for the network */
	uint8_t blocks, acknowledged_blocks; /* a bit for maintenance, and one for hardware */
	uint8_t strays; /* objections since the other side was last heard */
	uint8_t asked[SS_NUM_CALL_REQUESTS]; /* and not acknowledged yet */
};

/* All zero when first seen. */
struct ss_call {
	uint8_t phase;
	bool is_known; /* the phase is: we have seen how it came about */
	bool was_alerted;
	bool has_seen_request;
	struct ss_call_side sides[2];
};

/* NULL, or why the message does not fit. */
const char *ss_call_objection(const struct ss_call *call, bool side, const struct ss_isup *isup);
void ss_call_note_stray(struct ss_call *call, bool side);
/* On the circuit in the message's label. */
void ss_call_follow(struct ss_call *call, bool side, const struct ss_isup *isup);
/* On each circuit of a group message, the first included. */
void ss_call_follow_group(struct ss_call *call, bool side, const struct ss_isup *isup, bool status);

static inline bool ss_call_is_releasing(const struct ss_call *call)
{
	return call->sides[0].releases || call->sides[1].releases;
}

static inline bool ss_call_is_talking(const struct ss_call *call)
{
	return call->phase == SS_CALL_ANSWERED && !ss_call_is_releasing(call);
}
