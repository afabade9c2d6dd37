/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/pause.h"

#include <osmocom/core/talloc.h>

__thread const struct ss_pauser *ss_pauser;
__thread bool ss_is_paused;

void ss_pause(void)
{
	if (!ss_pauser || ss_is_paused)
		return;
	ss_is_paused = true;
	ss_pauser->pause();
	ss_is_paused = false;
}

void ss_run_aside(void (*run)(void *data), void *data)
{
	if (!ss_pauser || ss_is_paused) {
		run(data);
		return;
	}
	ss_is_paused = true;
	ss_pauser->run_aside(run, data);
	ss_is_paused = false;
}

static void free_tree(void *tree)
{
	talloc_free(tree);
}

void ss_free_aside(void *tree)
{
	if (tree)
		ss_run_aside(free_tree, talloc_steal(NULL, tree));
}
