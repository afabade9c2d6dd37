/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Messages that wait while the shared store, our HLR or their sender is asked. A held message keeps only its bytes and
 * its progress: whenever there is news it is decoded and judged again, by the policy and the state as they are then. */
#pragma once

#include <osmocom/core/hashtable.h>

#include "encode/writer.h"
#include "engine/verdict.h"
#include "rules/presence.h"

#define SS_MAX_TOPICS 6
#define SS_MILLISECOND 1000ULL

/* Something that a message can wait for news of. */
struct ss_topic {
	enum ss_topic_kind {
		SS_TOPIC_DIALOGUES, /* the opener's address and id */
		SS_TOPIC_ANSWERER, /* its address and id, and the opener's address */
		SS_TOPIC_SUBSCRIBER, /* the IMSI */
		SS_TOPIC_MSISDN,
		SS_TOPIC_SEGMENTS, /* the sender's address, the reference plus 1, and the address that they went to */
		SS_TOPIC_QUERY, /* to the HLR: the IMSI or MSISDN */
		SS_TOPIC_REPLY, /* from the store: the held message's id */
	} kind;
	uint64_t words[3];
};

struct ss_progress {
	uint64_t id;
	uint64_t arrived_us, started_us; /* it starts when those before it in its dialogue have gone */
	uint64_t until_us; /* when to look again without news */
	bool is_final; /* it cannot wait any longer */
	unsigned int n_topics;
	uint64_t topics[SS_MAX_TOPICS];

	/* The store */
	unsigned int asked, ever_asked, n_replies_due;
	bool asked_again, store_done, guessing;
	/* The HLR */
	bool hlr_done, hlr_silent;
	ss_number located, located_at;
	/* The sender */
	ss_tid challenge_tid;
	uint64_t challenged_us;
	bool awaits_id; /* our node's, for which the time-out of the store starts anew with each piece of news */
};

/* The shared store, as the engine sees it. What is fetched goes into the engine's own tables. */
struct ss_sharing {
	bool (*is_up)(void);
	/* Whether every other node has been heard from since then, so that all that it knew is in the store. */
	bool (*is_current)(uint64_t since_us);
	bool (*has_peers)(void);
	/* Drops the local copies that the store has reported as changed. */
	void (*refresh)(void);
	/* If true, ss_hold_reply() follows. With `claims`, the other nodes drop their copies of a dialogue. */
	bool (*fetch)(const struct ss_topic *topic, uint64_t id, bool claims);
	void (*expect_move)(ss_number imsi);
	void (*cancelled)(ss_number imsi, enum ss_domain domain, struct ss_cancel cancel);
	void (*segments_sent)(const struct ss_topic *topic, uint32_t seconds);
	void (*dialogue_changed)(struct ss_dialogue *dialogue);
	void (*ban_changed)(const struct ss_ban *ban, bool lifted);
};

enum ss_check_counter {
	SS_HELD,
	SS_HELD_CUT_SHORT,
	SS_GUESSED,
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

struct ss_holds {
	DECLARE_HASHTABLE(by_topic, 14);
	struct llist_head ready;
	struct ss_waiter *resuming;
	uint64_t last_id, next_us;
	size_t bytes;
	uint64_t counters[SS_NUM_CHECK_COUNTERS];
};

static inline bool ss_is_returned_segment(const struct ss_message *m)
{
	return m->envelope.sccp.kind == SS_SCCP_RETURNED && m->envelope.sccp.segment.present;
}

static inline bool ss_may_need_state(const struct ss_message *m)
{
	return m->tcap.type || m->is_request || ss_is_returned_segment(m);
}

void ss_holds_init(struct osmo_sigscreen *engine);
void ss_holds_release(struct osmo_sigscreen *engine);
/* True if the message now waits. If not, the verdict is final. */
bool ss_hold(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
	     const struct osmo_sigscreen_input *const *inputs, unsigned int n_inputs);
/* These only mark messages; ss_holds_run() judges them. */
void ss_hold_wake(struct osmo_sigscreen *engine, const struct ss_topic *topic);
void ss_hold_reply(struct osmo_sigscreen *engine, uint64_t id, bool failed);
void ss_hold_expect(struct osmo_sigscreen *engine, uint64_t id); /* one reply more */
void ss_holds_run(struct osmo_sigscreen *engine);
void ss_holds_flush(struct osmo_sigscreen *engine);
uint64_t ss_topic_hash(const struct ss_state *state, const struct ss_topic *topic);

/* The stages, in order. Each returns ss_wait() or false, and judges again if it has learnt something. */
bool ss_ask_store(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		  struct ss_progress *p);
bool ss_ask_hlr(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		struct ss_progress *p);
bool ss_ask_sender(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		   struct ss_progress *p);
void ss_watch(const struct ss_state *state, struct ss_progress *p, const struct ss_topic *topic);
bool ss_wait(const struct ss_state *state, struct ss_progress *p, uint64_t until_us);
enum osmo_sigscreen_action ss_strictest(const struct osmo_sigscreen_verdict *verdict, unsigned int flag, bool with_it);

/* Also if there are none. */
bool ss_mates_are_in_step(const struct osmo_sigscreen *engine);
/* True if it was an answer to a query of ours. */
bool ss_take_hlr_answer(struct osmo_sigscreen *engine, const struct ss_message *m);
/* What to forward in place of one of a challenged dialogue's n inputs; empty to leave it as it is. */
struct ss_span ss_map_ids(const struct ss_message *m, const struct osmo_sigscreen_input *input, unsigned int index,
			  unsigned int n, struct ss_writer *w);
