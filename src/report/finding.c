/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line: the verdict and why, then who sent what, about whom. */
#include "report/text.h"

static void put_party(struct osmo_strbuf *sb, const struct ss_message *m, const char *preposition,
		      const struct ss_address *address, const struct ss_party *party, const uint32_t *pc)
{
	if (party->number)
		OSMO_STRBUF_PRINTF(*sb, " %s %s (%s)", preposition, SS_NUMBER_STR(party->number),
				   ss_operator_name(party->owner));
	else if (pc)
		OSMO_STRBUF_PRINTF(*sb, " %s PC %s", preposition, SS_POINT_CODE_STR(m->policy->pc_format, *pc));
	if (address->ssn && (party->number || pc))
		OSMO_STRBUF_PRINTF(*sb, " SSN %u", address->ssn);
}

static void put_message(struct osmo_strbuf *sb, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);
	const struct ss_message *m = verdict->message;
	const struct ss_label *label = &m->envelope.label;
	ss_number imsi = ss_verdict_imsi(verdict);

	OSMO_STRBUF_PRINTF(*sb, "%s ", get_value_string(ss_direction_names, m->direction));
	if (invoke && invoke->op)
		OSMO_STRBUF_PRINTF(*sb, "%s", ss_invoke_name(m, invoke));
	else if (invoke)
		OSMO_STRBUF_PRINTF(*sb, "operation %d", invoke->component->code);
	else if (m->tcap.type)
		OSMO_STRBUF_PRINTF(*sb, "TCAP %s", get_value_string(ss_tcap_type_names, m->tcap.type));
	else
		OSMO_STRBUF_PRINTF(*sb, "message");
	put_party(sb, m, "from", &m->envelope.sccp.calling, &m->calling, label->has_opc ? &label->opc : NULL);
	put_party(sb, m, "to", &m->envelope.sccp.called, &m->called, label->has_dpc ? &label->dpc : NULL);
	if (imsi)
		OSMO_STRBUF_PRINTF(*sb, ", IMSI %s", SS_NUMBER_STR(imsi));
	if (invoke && invoke->msisdn)
		OSMO_STRBUF_PRINTF(*sb, ", MSISDN %s", SS_NUMBER_STR(invoke->msisdn));
	if (!m->link->trusted)
		OSMO_STRBUF_PRINTF(*sb, ", interconnect %s", m->link->name);
	if (verdict->input->asp)
		OSMO_STRBUF_PRINTF(*sb, ", ASP %s", verdict->input->asp);
}

/* Nothing in it is text from the wire: numbers are printed from their digits. */
void ss_finding_line(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict)
{
	struct osmo_strbuf sb = { .buf = buf, .len = size };
	const char *separator = "; also ";

	OSMO_STRBUF_PRINTF(sb, "%s", get_value_string(osmo_sigscreen_action_names, verdict->action));
	if (verdict->n_findings)
		OSMO_STRBUF_PRINTF(sb, " %s: %s", ss_rule_at(verdict->rule)->id, verdict->reason.text);
	OSMO_STRBUF_PRINTF(sb, "; ");
	put_message(&sb, verdict);
	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		if (verdict->findings[i].rule == verdict->rule)
			continue;
		OSMO_STRBUF_PRINTF(sb, "%s%s", separator, ss_rule_at(verdict->findings[i].rule)->id);
		separator = ", ";
	}
	if (verdict->answer.len)
		OSMO_STRBUF_PRINTF(sb, "; returned %s", verdict->returned);
}
