/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <osmocom/core/hashtable.h>

#include "core/hold.h"

struct ss_holds {
	DECLARE_HASHTABLE(by_topic, 14);
	struct llist_head ready;
	struct ss_waiter *resuming;
	uint64_t last_id, next_us;
	size_t bytes;
	uint64_t counters[SS_NUM_HOLD_COUNTERS];
};

struct osmo_sigscreen {
	struct ss_policy *policy; /* published with RCU */
	struct ss_state state;
	struct ss_bucket answers;
	osmo_sigscreen_verdict_cb on_verdict;
	void *priv;
	struct ss_engine_hooks hooks;
	const struct ss_wrapping *wrapping;
	uint8_t *wrapping_room; /* for a message that is unwrapped, and one that is wrapped */
	struct ss_holds holds;
};

void ss_holds_init(struct osmo_sigscreen *engine);
void ss_holds_release(struct osmo_sigscreen *engine);
/* True if the message waits, or has had its verdict. If not, this verdict is final. */
bool ss_hold(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
	     const struct osmo_sigscreen_input *const *inputs, unsigned int n_inputs);
void ss_holds_run(struct osmo_sigscreen *engine);
void ss_holds_flush(struct osmo_sigscreen *engine);
bool ss_ask_store(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		  struct ss_progress *p);
void ss_announce_registrations(struct osmo_sigscreen *engine, const struct ss_message *m);
