/* SPDX-License-Identifier: GPL-2.0-or-later */
/*! \file sigscreen.h
 * The screening engine. Use each engine from one thread. Call osmo_init_logging2() first. */
#pragma once

#include <osmocom/sigscreen/input.h>
#include <osmocom/sigscreen/verdict.h>

struct osmo_sigscreen;

/*! Called once for each user message submitted: at once, or later for a segment that is held. It must not call
 * back into the engine. */
typedef void (*osmo_sigscreen_verdict_cb)(const struct osmo_sigscreen_verdict *verdict, void *priv);

/*! An engine without a policy, which passes everything. \param ctx is a talloc context. */
struct osmo_sigscreen *osmo_sigscreen_alloc(void *ctx, osmo_sigscreen_verdict_cb cb, void *priv);

/*! Messages still held get no verdict; see osmo_sigscreen_flush(). */
void osmo_sigscreen_free(struct osmo_sigscreen *engine);

/*! Take the policy from the `screening` node of a configuration file, all or nothing. Other nodes are skipped.
 * This calls vty_init() if the program has not. A program that keeps its own nodes in the file calls it first.
 * \returns 0, or a negative errno with "FILE:LINE: cause" in error. */
int osmo_sigscreen_load(struct osmo_sigscreen *engine, const char *path, char *error, size_t error_size);

/*! \returns false, without a callback, for a message that only manages the link or its routes, and
 * matches no rule. Let that one through. */
bool osmo_sigscreen_submit(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input);

/*! Let time pass without a message, so that state expires. Call it about ten times a second. */
void osmo_sigscreen_tick(struct osmo_sigscreen *engine, uint64_t time_us);

/*! At the end of the input: give every message still held its verdict. */
void osmo_sigscreen_flush(struct osmo_sigscreen *engine);
