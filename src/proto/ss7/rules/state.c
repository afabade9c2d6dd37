/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rules that remember dialogues and subscribers: FS.11 3.3.1.1, 3.4, B.3.1.9 and B.3.3.3. */
#include "proto/ss7/rules/rules.h"

static bool tcap_orphan(const struct ss_message *m, struct ss_reason *reason)
{
	enum ss_sccp_kind kind = ss7(m)->envelope.sccp.kind;

	if (ss7(m)->dialogue || ss7(m)->returns_our_segment)
		return false;
	if (kind == SS_SCCP_RETURNED)
		return ss_because(reason, "a returned message that belongs to no open dialogue");
	if (kind != SS_SCCP_DATA || !ss7(m)->tcap.type || ss_tcap_opens(&ss7(m)->tcap))
		return false;
	return ss_because(reason, "TCAP %s %s", get_value_string(ss_tcap_type_names, ss7(m)->tcap.type),
			  ss7(m)->history ? "from another party than the dialogue's" :
					    "that belongs to no open dialogue");
}

static bool is_its_hlr(const struct ss_subscriber *guest, ss_number gt)
{
	for (int i = 0; i < SS_NUM_DOMAINS; i++) {
		if (guest->nodes[i] == gt)
			return true;
	}
	return guest->other_node == gt;
}

/* A GMLC is no HLR, and in a dialogue that we opened, the HLR is whichever one answers. */
static bool guest_hlr(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->category != SS_CAT_2 || ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION) || ss_we_opened(m))
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_subscriber *guest = ss_record_of(m, invoke->subjects[i], true);

		/* A guest that only an HSS accepted has no HLR on record. */
		if (!guest || !guest->other_node || is_its_hlr(guest, m->calling.number))
			continue;
		reason->imsi = guest->imsi;
		return ss_because(reason, "%s from %s, but HLR %s accepted the guest", invoke->name,
				  SS_NUMBER_STR(m->calling.number), SS_NUMBER_STR(guest->other_node));
	}
	return false;
}

const struct ss_rule ss_rules_state[] = {
	{ "tcap-orphan", 34, SS_DROP, SS_RULE_ANY_MESSAGE | SS_RULE_GRACE | SS_RULE_SHARED, tcap_orphan, NULL,
	  "An answer that belongs to no open dialogue",
	  "An answer came to something that we never asked. Someone may be using our address towards the network that "
	  "answered." },
	{ "guest-hlr", 37, SS_MONITOR, SS_RULE_SHARED, NULL, guest_hlr, "Category 2 from another HLR than the guest's",
	  "An order about a visitor came from the right network, but not from the node that looks after them." },
	{ 0 },
};
