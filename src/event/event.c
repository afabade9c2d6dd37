/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "event/event.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "core/protocol.h"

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

void ss_event_number(char *text, ss_number number)
{
	if (number)
		ss_number_str_buf(text, ss_number_is_local(number) ? ss_number_drop_first(number) : number);
}

static void fill_party(struct ss_event_party *out, const struct ss_party *party)
{
	ss_event_number(out->gt, party->number);
	out->is_home = ss_is_home(party->owner);
	if (party->owner)
		OSMO_STRLCPY_ARRAY(out->operator_name, party->owner->name);
}

static void fill_link(struct ss_event *event, const struct ss_message *m, const struct osmo_sigscreen_input *input)
{
	event->direction = m->direction;
	if (!m->link->trusted)
		OSMO_STRLCPY_ARRAY(event->interconnect, m->link->name);
	if (input->asp)
		OSMO_STRLCPY_ARRAY(event->asp, input->asp);
	if (input->address_family)
		inet_ntop(input->address_family, input->address, event->remote_ip, sizeof(event->remote_ip));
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
	fill_party(&event->calling, &m->calling);
	fill_party(&event->called, &m->called);
	event->cic = -1;
	OSMO_STRLCPY_ARRAY(event->what, invoke ? invoke->name : "message");
	ss_event_number(event->imsi, ss_verdict_imsi(verdict));
	if (invoke) {
		event->about = invoke->part;
		ss_event_number(event->msisdn, invoke->msisdn);
	}
	if (m->protocol->describe)
		m->protocol->describe(event, verdict);
	if (m->policy->privacy.has_pseudonyms)
		ss_event_pseudonymise(event, verdict);
}
