/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What we send ourselves, and should not: a sign of a leased or hijacked GT. FS.11 2.2.2 and 3.3.1. */
#include "proto/ss7/rules/rules.h"

static bool is_ported_out_query(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return (ss_is_map(invoke, SS_MAP_ROUTING_INFO) || ss_is_map(invoke, SS_MAP_ROUTING_INFO_FOR_SM) ||
		ss_is_map(invoke, SS_MAP_DELIVERY_STATUS)) &&
	       ss_is_home_number(m->policy, invoke->msisdn);
}

/* Whether its sender opened this very dialogue towards us. */
static bool came_in(const struct ss_message *m)
{
	struct ss_dialogue_walk walk = ss_dialogues_opened_by(&ss7_state(m->state)->dialogues, m->calling.number,
							      ss7(m)->tcap.otid, ss_state_now(m->state));
	const struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->opener.address == m->calling.number && d->opener.tid == ss7(m)->tcap.otid &&
		    !d->opener.trusted && d->dialled_hlr)
			return true;
	}
	return false;
}

/* A relay for number portability keeps the calling address, so that the answer goes straight back: TS 23.066. */
static bool is_relayed(const struct ss_message *m)
{
	/* The handshake before a query shows the number only as its address. */
	bool all_ported_out =
		m->n_invokes || (ss7(m)->context.application == SS_APP_MAP &&
				 ss7(m)->context.family == SS_MAP_SMS_GATEWAY && ss_is_home(m->called.owner));

	if (ss7(m)->tcap.type != SS_TCAP_BEGIN)
		return false;
	ss_for_each_invoke (invoke, m) {
		if (!ss_has_flag(invoke, SS_OP_BY_MSISDN))
			return false;
		all_ported_out &= is_ported_out_query(m, invoke);
	}
	return all_ported_out || came_in(m);
}

/* Our HLR too may answer from the number that it was reached by, which may have been ported in. */
static bool answers_from_dialled(const struct ss_message *m)
{
	return ss7(m)->dialogue && !ss7(m)->from_opener && m->calling.number == ss7(m)->dialogue->dialled;
}

static bool outbound_message(const struct ss_message *m, struct ss_reason *reason)
{
	return m->calling.number && !ss_is_home(m->calling.owner) && !answers_from_dialled(m) && !is_relayed(m) &&
	       ss_because(reason, "we send with a calling GT of %s", ss_sender_name(m));
}

static bool is_ours(const struct ss_message *m, const struct ss_operator *owner)
{
	return ss_is_home(owner) || ss_same(owner, m->policy->home_operator);
}

static bool names_others_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number reference = ss_as_dialled(m->policy, ss7(m)->tcap.origination_reference);
	struct ss_serving_walk walk = ss_serving_walk(m, invoke);
	struct ss_serving_name name;

	while (ss_serving_next(&walk, &name)) {
		if (!is_ours(m, name.owner) && (name.owner || !name.is_further))
			return ss_because_of_name(reason, m, invoke, &name);
	}
	name = (struct ss_serving_name){ .kind = "origination reference",
					 .number = reference,
					 .owner = ss_owner(m->policy, reference) };
	return reference && !is_ours(m, name.owner) && ss_because_of_name(reason, m, invoke, &name);
}

static bool outbound_invoke(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	switch (invoke->category) {
	case SS_CAT_1:
		return !is_ported_out_query(m, invoke) &&
		       ss_because(reason, "we send %s, which is internal to a network, to %s", invoke->name,
				  ss_operator_name(m->called.owner));
	case SS_CAT_2:
		return ss_check_subjects_are_home(m, invoke, reason);
	case SS_CAT_3:
		return names_others_node(m, invoke, reason);
	default:
		return false;
	}
}

const struct ss_rule ss_rules_outbound[] = {
	{ "map-outbound", 26, SS_MONITOR, SS_RULE_OUTBOUND, outbound_message, outbound_invoke,
	  "We send in another's name, or about another's subscriber",
	  "Our own network sent in another's name, or about another's subscriber. One of our nodes or customers may be "
	  "misused." },
	{ 0 },
};
