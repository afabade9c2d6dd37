/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "state/requests.h"

#include "state/clock.h"

void ss_requests_init(struct ss_requests *requests, uint64_t secret)
{
	ss_shared_init(&requests->all, sizeof(struct ss_shared_entry), 10 * SS_SECOND);
}

void ss_requests_release(struct ss_requests *requests)
{
	ss_shared_release(&requests->all);
}

void ss_requests_advance(struct ss_requests *requests, uint64_t now_us)
{
	ss_table_sweep(&requests->all.table, now_us);
}
