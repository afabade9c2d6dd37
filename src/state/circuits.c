/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "state/circuits.h"

#include "state/clock.h"

void ss_circuits_init(struct ss_circuits *circuits, uint64_t secret)
{
	ss_shared_init(&circuits->all, sizeof(struct ss_shared_entry), 600 * SS_SECOND);
}

void ss_circuits_release(struct ss_circuits *circuits)
{
	ss_shared_release(&circuits->all);
}

void ss_circuits_advance(struct ss_circuits *circuits, uint64_t now_us)
{
	ss_table_sweep(&circuits->all.table, now_us);
}
