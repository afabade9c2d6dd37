/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The message's form and addresses. */
#include "proto/ss7/rules/rules.h"

static bool lacks_needed_field(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	bool is_read = invoke->category == SS_CAT_2 || invoke->category == SS_CAT_3 ||
		       (!invoke->category && ss_has_flag(invoke, SS_OP_SMS | SS_OP_INITIAL_DP));

	return is_read && ss7_invoke(invoke)->component->lacks &&
	       ss_because(reason, "%s: %s", invoke->name, ss7_invoke(invoke)->component->lacks);
}

static bool mtp_opc(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_label *label = &ss7(m)->envelope.label;

	if (!label->has_opc)
		return false;
	if (ss_is_home_point_code(m->policy, label->opc))
		return ss_because(reason, "OPC %s is home's", SS_POINT_CODE_STR(m->policy->pc_format, label->opc));
	if (!ss_may_originate(m->link, m->input, label->opc))
		return ss_because(reason, "OPC %s belongs on another link of interconnect %s",
				  SS_POINT_CODE_STR(m->policy->pc_format, label->opc), m->link->name);
	return m->link->n_point_codes && !ss_has_point_code(m->link, label->opc) &&
	       ss_because(reason, "OPC %s is not among those of interconnect %s",
			  SS_POINT_CODE_STR(m->policy->pc_format, label->opc), m->link->name);
}

static bool sccp_address(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;
	const uint32_t *settings = m->link->settings;

	if (!sccp->calling.n_digits)
		return ss_because(reason, "calling address has no global title");
	if (m->calling.plan != SS_PLAN_E164 || sccp->calling.n_digits > SS_NUMBER_DIGITS ||
	    !ss_number_is_decimal(m->calling.number))
		return ss_because(reason, "calling address is no international E.164 number");
	if (!sccp->called.format)
		return false;
	if (!m->called.plan || (m->called.plan == SS_PLAN_E212 && !settings[SS_SET_ALLOW_E212]))
		return ss_because(reason, "called address is no international E.164 or E.214 number");
	return !settings[SS_SET_ALLOW_TRANSIT] && !ss_in_home_country(m->policy, &m->called) &&
	       ss_because(reason, "called GT %s is not in a home country", SS_NUMBER_STR(m->called.number));
}

static bool sccp_connection(const struct ss_message *m, struct ss_reason *reason)
{
	return ss7(m)->envelope.sccp.kind == SS_SCCP_CONNECTION && ss_because(reason, "connection-oriented SCCP");
}

static bool sccp_segment(const struct ss_message *m, struct ss_reason *reason)
{
	return ss7(m)->segment_fault && ss_because(reason, "%s", ss7(m)->segment_fault);
}

const struct ss_rule ss_rules_form[] = {
	{ "malformed", .message = ss_is_malformed, .invoke = lacks_needed_field },
	{ "mtp-opc", 1, SS_DROP, SS_RULE_ANY_MESSAGE | SS_RULE_BY_SENDER | SS_RULE_SHOWS_FORGERY, mtp_opc, NULL,
	  "OPC is home's, or not the interconnect's",
	  "The message claims to come from one of our own signalling points, or from one that is not behind this "
	  "interconnect. Its origin is forged or misrouted." },
	{ "sccp-address", 2, SS_DROP, SS_RULE_BY_SENDER | SS_RULE_UNLESS_DIALLED, sccp_address, NULL,
	  "Calling or called address is not fit for an interconnect",
	  "The sender does not identify itself by an international number, or the message is not meant for our "
	  "country." },
	{ "sccp-connection", 3, SS_DROP, SS_RULE_ANY_MESSAGE, sccp_connection, NULL, "Connection-oriented SCCP",
	  "Roaming needs no signalling connections. They belong between a radio network and its core, and from outside "
	  "are a way to reach it." },
	{ "sccp-segment", 4, SS_DROP, 0, sccp_segment, NULL, "Segments out of order, repeated or incomplete",
	  "A long message arrived in pieces that do not fit together. Pieces can be used to slip content past "
	  "inspection." },
	{ 0 },
};
