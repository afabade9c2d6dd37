/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Redis server within the fuzzer, which says what the input has told it to. Spans must last until the reset. */
#pragma once

#include "base/span.h"

/* Chooses the key that the next two are about. For a command that has no key, it is the command's name; or INFO or
 * SLOTS. */
void server_select(struct ss_span key);
/* Adds a name or a value to its hash. */
void server_add_word(struct ss_span word);
/* These octets are sent, once, in place of the next reply. */
void server_set_reply(struct ss_span octets);

/* On each connection that has subscribed. */
void server_push(struct ss_span octets);
void server_invalidate(struct ss_span key);

/* Answers what has arrived. False if there was nothing. */
bool server_run(void);
void server_reset(void);
