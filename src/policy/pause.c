/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/pause.h"

#include <osmocom/core/talloc.h>

__thread const struct ss_pauser *ss_pauser;

void ss_run_aside(void (*run)(void *data), void *data)
{
	if (ss_pauser)
		ss_pauser->run_aside(run, data);
	else
		run(data);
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
