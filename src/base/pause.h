/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps long work, such as loading a large policy, from holding up routing. Where no loop is running, or from inside
 * one of its callbacks, the work is simply done. */
#pragma once

#include <stdbool.h>

struct ss_pauser {
	void (*pause)(void);
	void (*run_aside)(void (*run)(void *data), void *data);
};

/* Set while this thread does such work between two turns of its loop. */
extern __thread const struct ss_pauser *ss_pauser;
/* Set while that work waits, and the loop's callbacks run. The work may hold pointers into the policy, so the policy
 * cannot be exchanged or loaded then: a callback that wants to queues the change with ss_between_turns(). */
extern __thread bool ss_is_paused;
#define SS_PAUSED_FAULT "another command is still at work"

/* Call it often. Messages may be screened meanwhile, and OTC_SELECT freed. The policy stays. */
void ss_pause(void);

/* One long pause, while another thread calls `run`. That may use only talloc trees that have no parent. */
void ss_run_aside(void (*run)(void *data), void *data);
void ss_free_aside(void *tree);
