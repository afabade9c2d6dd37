/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libosmovty 1.7 calls sync() after `write`, which waits for every disk. Routing does not wait with it. */
#include <unistd.h>

#include "policy/pause.h"
#include "stp/hook.h"

static void sync_for_real(void *data)
{
	SS_REAL(sync)();
}

void sync(void)
{
	ss_run_aside(sync_for_real, NULL);
}
