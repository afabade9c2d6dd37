/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Messages that wait while the shared store, our HLR or their sender is asked. A held message keeps only its bytes and
 * its progress: whenever there is news it is decoded and judged again, by the policy and the state as they are then. */
#pragma once

#include "core/engine.h"

#define SS_MAX_PIECES 16 /* of one message */
#define SS_MAX_TOPICS 6
#define SS_MILLISECOND 1000ULL

/* Something that a message can wait for news of. */
struct ss_topic {
	char kind; /* the letter of its key in the shared store; a protocol has more */
	uint64_t words[3];
};

enum {
	SS_TOPIC_SUBSCRIBER = 's', /* the IMSI */
	SS_TOPIC_MSISDN = 'm',
	SS_TOPIC_REPLY = 'r', /* from the store: the held message's id; never stored */
};

/* A copy of an input that owes nothing to the link, which may close meanwhile. */
struct ss_held {
	struct osmo_sigscreen_input input; /* points into `copy` */
	uint8_t copy[];
};

struct ss_progress {
	uint64_t id;
	uint64_t arrived_us, started_us; /* it starts when those before it in its exchange have gone */
	uint64_t until_us; /* when to look again without news */
	bool is_final; /* it cannot wait any longer */
	unsigned int n_topics;
	uint64_t topics[SS_MAX_TOPICS];

	/* The store */
	unsigned int asked, ever_asked, n_replies_due;
	bool asked_again, store_done, guessing;
	bool is_patient; /* the store's time-out starts anew with each piece of news */
	uint64_t own[5]; /* the protocol's; 0 at first */
};

/* The shared store, as the engine sees it. What is fetched goes into the engine's own tables. */
struct ss_sharing {
	bool (*is_up)(void);
	/* Whether every other node has been heard from since then, so that all that it knew is in the store. */
	bool (*is_current)(uint64_t since_us);
	bool (*has_peers)(void);
	/* Drops the local copies that the store has reported as changed. */
	void (*refresh)(void);
	/* If true, ss_hold_reply() follows. With `claims`, the other nodes drop their copies of an exchange. */
	bool (*fetch)(const struct ss_topic *topic, uint64_t id, bool claims);
	void (*expect_move)(ss_number imsi);
	void (*cancelled)(ss_number imsi, enum ss_domain domain, struct ss_cancel cancel);
	void (*changed)(const struct ss_topic *topic, void *entry); /* of a protocol's own topic */
	void (*ban_changed)(const struct ss_ban *ban, bool lifted);
};

enum ss_hold_counter {
	SS_HELD,
	SS_HELD_CUT_SHORT,
	SS_GUESSED,
	SS_NUM_HOLD_COUNTERS
};

const uint64_t *ss_hold_counters(const struct osmo_sigscreen *engine);
bool ss_holds_are_ready(const struct osmo_sigscreen *engine); /* for osmo_sigscreen_tick() */
/* These only mark messages, for the next message or tick to judge. */
void ss_hold_wake(struct osmo_sigscreen *engine, const struct ss_topic *topic);
void ss_hold_reply(struct osmo_sigscreen *engine, uint64_t id, bool failed);
void ss_hold_expect(struct osmo_sigscreen *engine, uint64_t id); /* one reply more */
uint64_t ss_topic_hash(const struct ss_state *state, const struct ss_topic *topic);
struct ss_held *ss_held_copy(const struct osmo_sigscreen_input *input); /* for free() */
/* Also if there are none. */
bool ss_mates_are_in_step(const struct osmo_sigscreen *engine);

/* For a protocol's `check`, which returns ss_wait() or false, and judges again if it has learnt something. */
void ss_watch(const struct ss_state *state, struct ss_progress *p, const struct ss_topic *topic);
bool ss_wait(const struct ss_state *state, struct ss_progress *p, uint64_t until_us);
enum osmo_sigscreen_action ss_strictest(const struct osmo_sigscreen_verdict *verdict, unsigned int flag, bool with_it);

/* For its `ask_for_exchange`. A question is a bit, from this one on, and is asked once until there is news. */
#define SS_FIRST_OWN_QUESTION 4
bool ss_is_new_question(struct ss_progress *p, unsigned int question);
void ss_fetch(struct osmo_sigscreen *engine, struct ss_progress *p, const struct ss_topic *topic, bool claims);

/* For its `ask_for_subscribers`. */
struct ss_search {
	struct osmo_sigscreen *engine;
	struct ss_progress *progress;
	bool asks, doubts;
};

const struct ss_subscriber *ss_want_subscriber(const struct ss_search *s, ss_number imsi);
void ss_want_msisdn(const struct ss_search *s, ss_number msisdn, bool all);
void ss_want_ported_in(const struct ss_search *s, const struct ss_message *m, ss_number msisdn);
