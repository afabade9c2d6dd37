/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a forwarded ISUP message does to its circuits. */
#include "proto/ss7/ss7.h"

void ss_follow_circuits(struct ss_state *state, const struct ss_message *m)
{
	const struct ss_envelope *e = &ss7(m)->envelope;

	if (e->cic < 0 || !e->isup.is_read || m->direction == SS_INTERNAL)
		return;
	ss_circuits_follow(&ss7_state(state)->circuits,
			   &(struct ss_isup_passage){ .label = &e->label,
						      .isup = &e->isup,
						      .account = ss_message_account(m),
						      .now_us = state->now_us,
						      .rate = m->link->settings[SS_SET_ISUP_MAINTENANCE_RATE],
						      .is_trusted = m->link->trusted });
}
