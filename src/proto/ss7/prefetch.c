/* SPDX-License-Identifier: GPL-2.0-or-later */
/* With thousands of partners' nodes and millions of subscribers, what is known of one is seldom in the processor's
 * cache. The pipeline asks for it early, and goes on with other work. None of this changes a verdict. */
#include "proto/ss7/rules/behaviour.h"
#include "proto/ss7/ss7.h"

#define FEW_SENDERS 256

void ss_prefetch_far_end(const struct ss_message *m, enum ss_prefetch step)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;
	const struct ss7_state *state = ss7_state(m->state);
	ss_number gt = m->link->trusted ? sccp->called.digits : sccp->calling.digits;

	if (step == SS_PREFETCH_BUCKET)
		ss_index_prefetch(&m->policy->owners, gt);
	if (state->conducts.all.table.used < FEW_SENDERS)
		return;
	ss_table_prefetch(&state->conducts.all.table, ss_conduct_key_of_gt(m->state, gt), step);
	if (!m->link->trusted)
		ss_profile_prefetch(&state->profiles, gt, step);
}

/* Whom the rules will ask about, or whose registration this may accept. */
void ss_prefetch_subscriber(struct ss_message *m)
{
	ss_number imsi =
		ss7(m)->history && !ss7(m)->from_opener && !m->n_invokes ? ss7(m)->history->registration.imsi : 0;

	if (m->n_invokes && m->invokes[0].n_subjects && m->direction == SS_INBOUND && !ss_we_opened(m))
		imsi = m->invokes[0].subjects[0];
	if (imsi)
		ss_subscriber_prefetch(&m->state->subscribers, imsi, SS_PREFETCH_BUCKET);
	m->prefetched = imsi;
}
