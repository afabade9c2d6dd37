/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The event record. What a message lacks is left out. */
#include <stdio.h>
#include <time.h>

#include "report/json.h"

static void put_time(struct ss_json *json, uint64_t time_us)
{
	time_t seconds = (time_t)(time_us / SS_SECOND);
	char text[48];
	struct tm tm;
	size_t len;

	if (!gmtime_r(&seconds, &tm))
		return;
	len = strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%S", &tm);
	snprintf(text + len, sizeof(text) - len, ".%03uZ", (unsigned int)(time_us % SS_SECOND / 1000));
	ss_json_string(json, "time", text);
}

static void put_number(struct ss_json *json, const char *key, ss_number number)
{
	if (number)
		ss_json_string(json, key,
			       SS_NUMBER_STR(ss_number_is_local(number) ? ss_number_drop_first(number) : number));
}

static void put_party(struct ss_json *json, const char *key, const struct ss_address *address,
		      const struct ss_party *party)
{
	char digits[SS_GT_MAX_DIGITS + 1];

	if (!address->n_digits && !address->ssn)
		return;
	ss_json_open(json, key, '{');
	if (address->n_digits > SS_NUMBER_DIGITS || ss_number_is_local(party->number)) {
		osmo_bcd2str(digits, sizeof(digits), address->bcd, 0, address->n_digits, true);
		ss_json_string(json, "gt", digits);
	} else {
		put_number(json, "gt", party->number);
	}
	if (address->ssn)
		ss_json_integer(json, "ssn", address->ssn);
	ss_json_string(json, "operator", party->owner ? party->owner->name : NULL);
	ss_json_close(json, '}');
}

static void put_tid(struct ss_json *json, const char *key, ss_tid tid)
{
	char text[12];

	snprintf(text, sizeof(text), "%0*x", 2 * (SS_TID_LEN(tid) & 7), SS_TID_VALUE(tid));
	ss_json_string(json, key, tid ? text : NULL);
}

static void put_tcap(struct ss_json *json, const struct ss_message *m)
{
	struct ss_span oid = m->tcap.oid;
	uint8_t inherited[7];
	char text[160];

	if (!m->tcap.type)
		return;
	ss_json_open(json, "tcap", '{');
	ss_json_string(json, "type", get_value_string(ss_tcap_type_names, m->tcap.type));
	put_tid(json, "otid", m->tcap.otid);
	put_tid(json, "dtid", m->tcap.dtid);
	if (!oid.len)
		oid = (struct ss_span){ inherited, ss_context_to_oid(m->context, inherited) };
	ss_ber_oid_str(text, sizeof(text), oid);
	ss_json_string(json, "context", oid.len ? text : NULL);
	ss_json_close(json, '}');
}

static void put_operations(struct ss_json *json, const struct ss_message *m)
{
	static const char *const protocols[] = { [SS_APP_MAP] = "map", [SS_APP_CAP] = "cap" };

	if (!m->tcap.n_components)
		return;
	ss_json_open(json, "operations", '[');
	for (unsigned int i = 0; i < m->tcap.n_components; i++) {
		const struct ss_component *c = &m->tcap.components[i];

		ss_json_open(json, NULL, '{');
		ss_json_string(json, "protocol", protocols[m->context.application]);
		ss_json_string(json, "component", get_value_string(ss_component_type_names, c->type));
		if (c->has_code)
			ss_json_integer(json, c->type == SS_ERROR ? "error" : "opcode", c->code);
		ss_json_string(json, "name", c->operation ? ss_operation_name(c->operation, m->context) : NULL);
		ss_json_close(json, '}');
	}
	ss_json_close(json, ']');
}

static void put_verdict(struct ss_json *json, const struct osmo_sigscreen_verdict *verdict)
{
	ss_json_string(json, "verdict", get_value_string(osmo_sigscreen_action_names, verdict->action));
	ss_json_string(json, "rule", osmo_sigscreen_verdict_rule(verdict));
	ss_json_open(json, "rules", '[');
	for (unsigned int i = 0; i < verdict->n_findings; i++)
		ss_json_string(json, NULL, ss_rule_at(verdict->findings[i].rule)->id);
	ss_json_close(json, ']');
	ss_json_string(json, "reason", osmo_sigscreen_verdict_reason(verdict));
	ss_json_string(json, "returned", verdict->answer.len ? verdict->returned : NULL);
}

int ss_event_json(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict, const char *capture,
		  uint64_t frame)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);
	const struct ss_message *m = verdict->message;
	const struct ss_label *label = &m->envelope.label;
	struct ss_json json = { .buf = buf, .size = size };

	ss_json_open(&json, NULL, '{');
	put_time(&json, verdict->input->time_us);
	ss_json_string(&json, "capture", capture);
	if (frame)
		ss_json_integer(&json, "frame", (int64_t)frame);
	ss_json_string(&json, "direction", get_value_string(ss_direction_names, m->direction));
	ss_json_string(&json, "interconnect", m->link->trusted ? NULL : m->link->name);
	put_verdict(&json, verdict);
	ss_json_string(&json, "opc", label->has_opc ? SS_POINT_CODE_STR(m->policy->pc_format, label->opc) : NULL);
	ss_json_string(&json, "dpc", label->has_dpc ? SS_POINT_CODE_STR(m->policy->pc_format, label->dpc) : NULL);
	put_party(&json, "calling", &m->envelope.sccp.calling, &m->calling);
	put_party(&json, "called", &m->envelope.sccp.called, &m->called);
	put_tcap(&json, m);
	put_operations(&json, m);
	put_number(&json, "imsi", ss_verdict_imsi(verdict));
	put_number(&json, "msisdn", invoke ? invoke->msisdn : 0);
	ss_json_close(&json, '}');
	return (int)json.len;
}

int osmo_sigscreen_verdict_json(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict)
{
	return ss_event_json(buf, size, verdict, NULL, 0);
}
