/* SPDX-License-Identifier: GPL-2.0-or-later */
/* freeDiameter gives up a request at the first answer with its hop-by-hop id. If that answer does not use the request
 * up, it waits here for the true one. All of this runs on the screening thread. */
#pragma once

#include "link/freediameter/backlog.h"

void ss_unanswered_init(void *ctx);
void ss_unanswered_sweep(void);
void ss_unanswered_finish(void);

/* Each takes any message, and acts only on an answer that has its request. */
void ss_unanswered_keep(struct ss_arrived *stopped);
void ss_unanswered_keep_way_back(struct ss_arrived *forwarded);
/* If an unmatched answer's request waits here, makes it an answer like any other. If not, frees its msg. */
void ss_unanswered_match(struct ss_arrived *a);
unsigned int ss_unanswered_used(void);
