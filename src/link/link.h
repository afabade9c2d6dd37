/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What every kind of link is to the rest: it delivers messages, takes them, and says whether it is up, down or
 * congested. tests/unit/pipe.c is the smallest. */
#pragma once

#include <osmocom/core/linuxlist.h>

#include "core/engine.h"

enum ss_link_state {
	SS_LINK_DOWN,
	SS_LINK_UP,
	SS_LINK_CONGESTED, /* it still takes messages, but may soon shed them */
};

struct ss_link;

struct ss_link_kind {
	/* Sends a message in the link's own transport. It must not block. */
	void (*take)(struct ss_link *link, struct ss_span message);
	/* Of a message that such a link has delivered. `link` is NULL if it has gone down while the message was held.
	 */
	void (*judged)(struct ss_link *link, const struct osmo_sigscreen_verdict *verdict);
	/* Has a message of our own routed. It is M3UA DATA, and `cause` came from such a link. May be NULL. */
	void (*route)(const struct osmo_sigscreen_input *cause, struct ss_span message);
};

/* A kind embeds it in its own structure, cleared but for `kind`. */
struct ss_link {
	const struct ss_link_kind *kind;
	uint64_t id; /* new each time that it comes up, and never used again */
	enum ss_link_state state;
	const char *name; /* for people */
	uint64_t n_taken, n_done; /* messages that have entered its send queue, and that have left it */
	struct hlist_node by_id;
};

/* Of an input's `user`, this word is taken. The others are the kind's. */
#define SS_USER_LINK 0

void ss_link_set_state(struct ss_link *link, enum ss_link_state state);
/* NULL unless it is still up, and has been all the time. */
struct ss_link *ss_link_by_id(uint64_t id);
/* Has a message screened. False, and no `judged`, for management that needs no verdict. */
bool ss_link_deliver(struct ss_link *link, struct osmo_sigscreen_input *input);

/* For the program: which engine screens, and who is told of each change of state. `on_state` may be NULL. The engine's
 * callback passes each verdict to ss_link_verdict(). */
void ss_links_init(struct osmo_sigscreen *engine, void (*on_state)(struct ss_link *link));
void ss_link_verdict(const struct osmo_sigscreen_verdict *verdict);
