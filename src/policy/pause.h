/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Keeps long work, such as loading a large policy, from holding up routing. Where no loop is running, or from inside
 * one of its callbacks, the work is simply done. */
#pragma once

struct ss_pauser {
	void (*pause)(void);
	void (*run_aside)(void (*run)(void *data), void *data);
};

/* Set while this thread does such work between two turns of its loop. */
extern __thread const struct ss_pauser *ss_pauser;

/* Call it often. Messages may be screened meanwhile, and OTC_SELECT freed; no VTY command runs. */
static inline void ss_pause(void)
{
	if (ss_pauser)
		ss_pauser->pause();
}

/* One long pause, while another thread calls `run`. That may use only talloc trees that have no parent. */
void ss_run_aside(void (*run)(void *data), void *data);
void ss_free_aside(void *tree);
