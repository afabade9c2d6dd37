/* SPDX-License-Identifier: GPL-2.0-or-later */
/*! \file verdict.h
 * The engine's decision on one message. A verdict, and all that it points to, is valid only during the callback. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include <osmocom/core/utils.h>

struct osmo_sigscreen_input;
struct osmo_sigscreen_verdict;

/*! In rising order of strictness. From reject on, the message must not be forwarded. */
enum osmo_sigscreen_action {
	OSMO_SIGSCREEN_PASS,
	OSMO_SIGSCREEN_MONITOR,
	OSMO_SIGSCREEN_REJECT,
	OSMO_SIGSCREEN_DROP,
};

extern const struct value_string osmo_sigscreen_action_names[];

enum osmo_sigscreen_action osmo_sigscreen_verdict_action(const struct osmo_sigscreen_verdict *verdict);

/*! The message as it was submitted; for one that was held, a copy. */
const struct osmo_sigscreen_input *osmo_sigscreen_verdict_input(const struct osmo_sigscreen_verdict *verdict);

/*! The id of the rule that gave the action, or NULL if none matched. */
const char *osmo_sigscreen_verdict_rule(const struct osmo_sigscreen_verdict *verdict);

/*! Why that rule matched, or NULL. */
const char *osmo_sigscreen_verdict_reason(const struct osmo_sigscreen_verdict *verdict);

/*! What to send back on the link that the message came from, in its transport (for M2PA, as bare MTP3); NULL if
 * nothing. */
const uint8_t *osmo_sigscreen_verdict_answer(const struct osmo_sigscreen_verdict *verdict, size_t *len);

/*! The event record, as one line of JSON without a newline.
 * \returns the length needed, as snprintf() does. */
int osmo_sigscreen_verdict_json(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict);
