/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a protocol gives the core, which knows none. doc/contributing.md walks through it, and tests/unit/toy.c is a
 * whole example. Only the name, the transports and `screen` are needed. */
#pragma once

#include "base/writer.h"
#include "core/presence.h"
#include "core/verdict.h"

struct osmo_sigscreen;
struct ss_event;
struct ss_progress;
struct ss_search;

struct ss_protocol {
	const char *name;
	uint32_t transports; /* a bit for each that it reads */
	struct ss_part part;
	const struct ss_rule *const *rules; /* its families, and then NULL */

	/* Its state, which ss_protocol_state() then gives. Its tables go to ss_state_add_table(). */
	void *(*start)(struct osmo_sigscreen *engine);
	void (*configure)(void *own, const uint32_t *settings);
	void (*flush)(void *own); /* at the end of the input */
	void (*stop)(void *own);

	/* Decodes, finds the context, and calls ss_conclude() now or later. `read` is NULL, or what a front end has had
	 * the protocol read of this input already. False if it needs no verdict. */
	bool (*screen)(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input,
		       struct ss_message *read);
	/* The same again for a message that has waited, if it can be in several pieces. */
	void (*resume)(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *const *inputs, unsigned int n);
	/* Writes the answer to a message that is rejected, and describes it in verdict->returned. False if none is due.
	 */
	bool (*refuse)(struct osmo_sigscreen_verdict *verdict, struct ss_writer *w);
	/* What to forward in place of one of its n inputs; empty to leave it as it is. */
	struct ss_span (*rewrite)(const struct ss_message *m, const struct osmo_sigscreen_input *input,
				  unsigned int index, unsigned int n, struct ss_writer *w);
	void (*observe)(struct osmo_sigscreen *engine,
			const struct osmo_sigscreen_verdict *verdict); /* every verdict */
	void (*remember)(struct osmo_sigscreen *engine, const struct ss_message *m); /* only what was forwarded */

	/* What the core's rules ask. `site` is needed by invokes that have traits. */
	struct ss_site (*site)(const struct ss_message *m, const struct ss_invoke *invoke);
	bool (*next_name)(struct ss_serving_walk *walk, struct ss_serving_name *name);
	/* The flags that hold for a rule's match on this message. */
	unsigned int (*qualify)(const struct ss_message *m, unsigned int flags);
	/* Tokens of a rate, given how many of its invokes it covers; by default that many. */
	uint32_t (*cost)(const struct ss_message *m, bool of_any_operation, uint32_t n_invokes);
	/* Tells senders apart that have neither a number nor an owner. */
	uint32_t (*source)(const struct ss_message *m);
	/* A condition of an operator's own rule that the core does not know, on one part of the message. */
	bool (*holds)(const struct ss_condition *condition, const struct ss_message *m, unsigned int part);

	/* Waiting: see hold.h. Messages with the same order, unless that is 0, do not overtake each other. */
	uint64_t (*order)(const struct ss_message *m);
	bool (*ask_for_exchange)(struct osmo_sigscreen *engine, const struct ss_message *m,
				 struct ss_progress *p); /* true if it lacks one */
	void (*ask_for_subscribers)(const struct ss_search *search, const struct ss_message *m);
	bool (*check)(struct osmo_sigscreen *engine, struct ss_message *m, struct osmo_sigscreen_verdict *verdict,
		      struct ss_progress *p);
	bool (*takes_answer)(struct osmo_sigscreen *engine, const struct ss_message *m); /* to a check of its own */
	bool answers_may_pass_mate; /* so a mate that is out of step would miss a registration's result */

	/* Reports */
	void (*describe)(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);
	bool (*names_node)(const struct ss_message *m, ss_number number); /* so that it needs no pseudonym */
	const char *(*operation_of)(const struct osmo_sigscreen_verdict *verdict, char *buf,
				    size_t size); /* in the summary */
	uint64_t (*hash_sender)(uint64_t hash, const struct ss_message *m);
	void (*install_vty)(void);
};

extern const struct ss_protocol *ss_protocols[SS_MAX_PARTS + 1]; /* ends with NULL */

/* Before the first engine is made. */
void ss_protocol_register(struct ss_protocol *protocol);

static inline void *ss_protocol_state(const struct ss_state *state, const struct ss_protocol *protocol)
{
	return state->protocols[protocol->part.slot];
}
