/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What kind of node a GT is, by what it sends. */
#include "proto/ss7/ss7.h"
#include "proto/ss7/rules/behaviour.h"

static enum ss_node likely_kind(const struct ss_message *m, const struct ss_invoke *invoke)
{
	unsigned int senders = ss7_invoke(invoke)->sms == SS_SMS_MT ? SS_SMSC : ss7_invoke(invoke)->op->senders;
	enum ss_node claimed = ss_node_of_ssn(ss7(m)->envelope.sccp.calling.ssn);

	return senders & claimed ? claimed : senders & -senders;
}

void ss_learn_profile(struct ss_state *state, const struct ss_message *m)
{
	/* An HLR may answer from the subscriber's number that was dialled. */
	if (!m->policy->settings[SS_SET_NODE_LEARNING] || m->calling.plan != SS_PLAN_E164 ||
	    !ss_number_is_decimal(m->calling.number) ||
	    (ss7(m)->history ? ss7(m)->history->msisdn == m->calling.number : ss7(m)->history_unknown) ||
	    (m->from_dialled && ss7(m)->dialogue->dialled_hlr))
		return;
	ss_for_each_invoke (invoke, m) {
		unsigned int senders = ss_possible_senders(invoke);
		uint32_t now = ss_state_now(state);

		if (senders &&
		    !(senders & ss_profile_kinds(&ss7_state(state)->profiles, m->calling.number, false, now)) &&
		    !(senders & ss_allowed_kinds(m)))
			ss_profile_note(&ss7_state(state)->profiles, ss_message_account(m),
					&(struct ss_profile){ .gt = m->calling.number,
							      .since = now,
							      .kinds = likely_kind(m, invoke),
							      .operation_id = (int16_t)invoke->id });
	}
}
