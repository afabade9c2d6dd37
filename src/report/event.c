/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/event.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "decode/ber.h"

const struct value_string ss_outcome_names[] = {
	{ SS_PASSED, "passed" },
	{ SS_MONITORED, "passed and monitored" },
	{ SS_BLOCKED_SILENTLY, "blocked silently" },
	{ SS_BLOCKED_WITH_ERROR, "blocked with an error" },
	{ 0, NULL },
};

enum ss_outcome ss_verdict_outcome(const struct osmo_sigscreen_verdict *verdict)
{
	if (verdict->action < OSMO_SIGSCREEN_REJECT)
		return verdict->action == OSMO_SIGSCREEN_PASS ? SS_PASSED : SS_MONITORED;
	return verdict->answer.len ? SS_BLOCKED_WITH_ERROR : SS_BLOCKED_SILENTLY;
}

/* UTC, to the millisecond. */
static void fill_number(char *text, ss_number number)
{
	if (number)
		ss_number_str_buf(text, ss_number_is_local(number) ? ss_number_drop_first(number) : number);
}

static void fill_party(struct ss_event_party *out, const struct ss_address *address, const struct ss_party *party)
{
	if (address->n_digits > SS_NUMBER_DIGITS || ss_number_is_local(party->number))
		osmo_bcd2str(out->gt, sizeof(out->gt), address->bcd, 0, address->n_digits, true);
	else
		fill_number(out->gt, party->number);
	out->ssn = address->ssn;
	out->is_home = ss_is_home(party->owner);
	if (party->owner)
		OSMO_STRLCPY_ARRAY(out->operator_name, party->owner->name);
}

static void fill_link(struct ss_event *event, const struct ss_message *m, const struct osmo_sigscreen_input *input)
{
	const struct ss_label *label = &m->envelope.label;

	event->direction = m->direction;
	if (!m->link->trusted)
		OSMO_STRLCPY_ARRAY(event->interconnect, m->link->name);
	if (input->asp)
		OSMO_STRLCPY_ARRAY(event->asp, input->asp);
	if (input->address_family)
		inet_ntop(input->address_family, input->address, event->remote_ip, sizeof(event->remote_ip));
	if (label->has_opc)
		ss_point_code_str_buf(event->calling.pc, m->policy->pc_format, label->opc);
	if (label->has_dpc)
		ss_point_code_str_buf(event->called.pc, m->policy->pc_format, label->dpc);
}

static void fill_tid(char text[12], ss_tid tid)
{
	if (tid)
		snprintf(text, 12, "%0*x", 2 * (SS_TID_LEN(tid) & 7), SS_TID_VALUE(tid));
}

static void fill_tcap(struct ss_event *event, const struct ss_message *m)
{
	static const char *const protocols[] = { [SS_APP_MAP] = "map", [SS_APP_CAP] = "cap" };
	struct ss_span oid = m->tcap.oid;
	uint8_t inherited[7];

	event->tcap_type = get_value_string(ss_tcap_type_names, m->tcap.type);
	fill_tid(event->otid, m->tcap.otid);
	fill_tid(event->dtid, m->tcap.dtid);
	if (!oid.len)
		oid = (struct ss_span){ inherited, ss_context_to_oid(m->context, inherited) };
	ss_ber_oid_str(event->context, sizeof(event->context), oid);
	for (unsigned int i = 0; i < m->tcap.n_components; i++) {
		const struct ss_component *c = &m->tcap.components[i];

		event->operations[event->n_operations++] = (struct ss_event_operation){
			.protocol = protocols[m->context.application],
			.component = get_value_string(ss_component_type_names, c->type),
			.name = c->operation ? ss_operation_name(c->operation, m->context) : NULL,
			.has_code = c->has_code,
			.is_error = c->type == SS_ERROR,
			.code = c->code,
		};
	}
}

static void fill_what(struct ss_event *event, const struct ss_message *m, const struct ss_invoke *invoke)
{
	if (invoke && invoke->op)
		OSMO_STRLCPY_ARRAY(event->what, ss_invoke_name(m, invoke));
	else if (invoke)
		snprintf(event->what, sizeof(event->what), "operation %d", invoke->component->code);
	else if (event->tcap_type)
		snprintf(event->what, sizeof(event->what), "TCAP %s", event->tcap_type);
	else
		OSMO_STRLCPY_ARRAY(event->what, event->message ? event->message : "message");
}

static void fill_verdict(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	size_t len = 0;

	event->action = verdict->action;
	event->outcome = ss_verdict_outcome(verdict);
	if (!verdict->n_findings)
		return;
	OSMO_STRLCPY_ARRAY(event->rule, osmo_sigscreen_verdict_rule(verdict));
	OSMO_STRLCPY_ARRAY(event->reason, verdict->reason.text);
	event->enforced = verdict->enforced;
	if (ss_event_is_softened(event))
		OSMO_STRLCPY_ARRAY(event->enforced_rule, ss_rule_id(verdict->message->policy, verdict->enforced_rule));
	if (verdict->answer.len)
		OSMO_STRLCPY_ARRAY(event->returned, verdict->returned);
	for (unsigned int i = 0; i < verdict->n_findings && len + SS_RULE_ID_SIZE < sizeof(event->rules); i++)
		len += sprintf(event->rules + len, "%s%s", i ? " " : "",
			       ss_rule_id(verdict->message->policy, verdict->findings[i].rule));
}

void ss_event_fill(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);
	const struct ss_message *m = verdict->message;

	memset(event, 0, offsetof(struct ss_event, operations));
	event->time_us = verdict->input->time_us;
	fill_verdict(event, verdict);
	fill_link(event, m, verdict->input);
	fill_party(&event->calling, &m->envelope.sccp.calling, &m->calling);
	fill_party(&event->called, &m->envelope.sccp.called, &m->called);
	event->message = m->envelope.name;
	event->cic = m->envelope.cic;
	if (m->tcap.type)
		fill_tcap(event, m);
	fill_what(event, m, invoke);
	fill_number(event->imsi, ss_verdict_imsi(verdict));
	if (invoke) {
		event->about = invoke->component - m->tcap.components;
		fill_number(event->msisdn, invoke->msisdn);
	}
	if (m->diameter)
		ss_event_fill_diameter(event, verdict);
	if (m->policy->privacy.has_pseudonyms)
		ss_event_pseudonymise(event, verdict);
}
