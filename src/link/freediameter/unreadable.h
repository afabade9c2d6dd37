/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps from freeDiameter's parser what it would disconnect for, or not survive. */
#pragma once

#include <osmocom/sigscreen/input.h>

struct fd_cnx_rcvdata;
struct msg;

bool ss_unreadable_init(void);
/* If the message does not hold together, replaces it with a sound one that carries it. */
void ss_wrap_unreadable(struct fd_cnx_rcvdata *received);
/* If the input is such a wrapper, makes it the message inside, and refused. */
bool ss_unwrap(struct osmo_sigscreen_input *input);
/* Whether freeDiameter could make an error answer to this request. It shuts down when it cannot. */
bool ss_is_answerable(struct msg *request, const struct osmo_sigscreen_input *input);
