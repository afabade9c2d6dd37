/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The pipeline: unwrap, decode, context, rules, verdict, remember, wrap. */
#pragma once

#include <osmocom/sigscreen/sigscreen.h>

#include "core/protocol.h"

struct ss_sharing;

/* What a front end may add to its callback. Each may be NULL. */
struct ss_engine_hooks {
	void (*on_policy)(void *priv); /* after a change */
	/* Turns the active checks on. The message goes back the way that `cause` came, in its transport; or is routed.
	 */
	void (*send)(void *priv, const struct osmo_sigscreen_input *cause, struct ss_span message, bool is_routed);
	const struct ss_sharing *sharing;
	bool reports_route_management; /* it gets a verdict even if it passes */
};

/* A protection of messages on their way between two nodes, such as a signature. Each returns what is to take the
 * message's place, in `w` or within the message itself. */
struct ss_wrapping {
	/* Before decoding. With `refused` set to a static text, the message is dropped. */
	struct ss_span (*unwrap)(const struct osmo_sigscreen_input *input, struct ss_writer *w, const char **refused);
	/* Of what is forwarded. Empty to leave it as it is. */
	struct ss_span (*wrap)(const struct osmo_sigscreen_verdict *verdict, struct ss_span message,
			       struct ss_writer *w);
};

struct osmo_sigscreen *ss_engine_alloc(void *ctx, osmo_sigscreen_verdict_cb cb, void *priv);
bool ss_engine_configure(struct osmo_sigscreen *engine, struct ss_config *config, struct ss_error *error);
const struct ss_policy *ss_engine_policy(const struct osmo_sigscreen *engine); /* never NULL */
struct ss_state *ss_engine_state(const struct osmo_sigscreen *engine);
struct ss_engine_hooks *ss_engine_hooks(const struct osmo_sigscreen *engine);
void ss_engine_set_wrapping(struct osmo_sigscreen *engine, const struct ss_wrapping *wrapping);
/* osmo_sigscreen_submit(), for a front end that has had the protocol read the start of the message. */
bool ss_engine_submit(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input, struct ss_message *read);

static inline const struct ss_sharing *ss_engine_sharing(const struct osmo_sigscreen *engine)
{
	return ss_engine_hooks(engine)->sharing;
}

/* For protocols. The first sets what every message has, in a structure that is cleared. */
void ss_message_start(struct ss_message *m, const struct ss_protocol *protocol, const struct osmo_sigscreen *engine,
		      const struct osmo_sigscreen_input *input);
bool ss_conclude(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *const *inputs,
		 unsigned int n_inputs);
void ss_engine_send(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *cause, struct ss_span message,
		    bool is_routed);
