/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/message.h"

#include "base/hash.h"

const struct value_string ss_direction_names[] = {
	{ SS_INBOUND, "inbound" },
	{ SS_OUTBOUND, "outbound" },
	{ SS_INTERNAL, "internal" },
	{ 0, NULL },
};

/* The far network's, on this interconnect and in this direction. Senders that nobody owns have one share between them,
 * since they can invent addresses. */
uint64_t ss_message_account(const struct ss_message *m)
{
	const struct ss_operator *far = m->direction == SS_INBOUND ? m->calling.owner : m->called.owner;

	return ss_hash(far ? far->network : 0, m->link->index * SS_NUM_DIRECTIONS + m->direction);
}

bool ss_in_startup_grace(const struct ss_message *m)
{
	uint64_t grace_us = m->policy->settings[SS_SET_STARTUP_GRACE] * SS_SECOND;

	return grace_us && m->state->now_us < m->state->started_us + grace_us;
}
