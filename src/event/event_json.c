/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The event record. What a message lacks is left out. */
#include <string.h>

#include "event/json.h"

static void put_text(struct ss_json *json, const char *key, const char *text)
{
	ss_json_string(json, key, *text ? text : NULL);
}

static void put_party(struct ss_json *json, const char *key, const struct ss_event_party *party)
{
	if (!*party->gt && !party->ssn && !*party->realm && !*party->host)
		return;
	ss_json_open(json, key, '{');
	put_text(json, "gt", party->gt);
	if (party->ssn)
		ss_json_integer(json, "ssn", party->ssn);
	put_text(json, "realm", party->realm);
	put_text(json, "host", party->host);
	put_text(json, "operator", party->operator_name);
	ss_json_close(json, '}');
}

static void put_tcap(struct ss_json *json, const struct ss_event *event)
{
	if (!event->tcap_type)
		return;
	ss_json_open(json, "tcap", '{');
	ss_json_string(json, "type", event->tcap_type);
	put_text(json, "otid", event->otid);
	put_text(json, "dtid", event->dtid);
	put_text(json, "context", event->context);
	ss_json_close(json, '}');
}

static void put_operations(struct ss_json *json, const struct ss_event *event)
{
	if (!event->n_operations)
		return;
	ss_json_open(json, "operations", '[');
	for (unsigned int i = 0; i < event->n_operations; i++) {
		const struct ss_event_operation *op = &event->operations[i];

		ss_json_open(json, NULL, '{');
		ss_json_string(json, "protocol", op->protocol);
		ss_json_string(json, "component", op->component);
		if (op->has_code)
			ss_json_integer(json, op->is_error ? "error" : "opcode", op->code);
		ss_json_string(json, "name", op->name);
		ss_json_close(json, '}');
	}
	ss_json_close(json, ']');
}

void ss_event_put_verdict(struct ss_json *json, const struct ss_event *event)
{
	char rules[sizeof(event->rules)], *rest = rules;
	const char *rule;

	ss_json_string(json, "verdict", ss_action_name(event->action));
	put_text(json, "rule", event->rule);
	ss_json_open(json, "rules", '[');
	OSMO_STRLCPY_ARRAY(rules, event->rules);
	while ((rule = strsep(&rest, " ")))
		put_text(json, NULL, rule);
	ss_json_close(json, ']');
	put_text(json, "reason", event->reason);
	put_text(json, "returned", event->returned);
	put_text(json, "enforce_verdict", ss_event_enforce_verdict(event));
	put_text(json, "enforce_rule", ss_event_enforce_rule(event));
}

void ss_event_put(struct ss_json *json, const struct ss_event *event)
{
	ss_json_string(json, "time", SS_TIME_STR(event->time_us));
	ss_json_string(json, "capture", event->capture);
	if (event->frame)
		ss_json_integer(json, "frame", (int64_t)event->frame);
	ss_json_string(json, "direction", get_value_string(ss_direction_names, event->direction));
	put_text(json, "interconnect", event->interconnect);
	/* In a capture, the frame leads to the link. */
	if (*event->asp) {
		ss_json_string(json, "asp", event->asp);
		put_text(json, "remote_ip", event->remote_ip);
	}
	ss_event_put_verdict(json, event);
	put_text(json, "opc", event->calling.pc);
	put_text(json, "dpc", event->called.pc);
	put_party(json, "calling", &event->calling);
	put_party(json, "called", &event->called);
	ss_json_string(json, "message", event->message);
	if (event->cic >= 0)
		ss_json_integer(json, "cic", event->cic);
	put_tcap(json, event);
	put_operations(json, event);
	put_text(json, "imsi", event->imsi);
	put_text(json, "msisdn", event->msisdn);
	for (unsigned int i = 0; i < event->n_extras; i++)
		put_text(json, event->extras[i].name, event->extras[i].value);
}

int ss_event_json(char *buf, size_t size, const struct ss_event *event)
{
	struct ss_json json = { .buf = buf, .size = size };

	ss_json_open(&json, NULL, '{');
	ss_event_put(&json, event);
	ss_json_close(&json, '}');
	return (int)json.len;
}

int osmo_sigscreen_verdict_json(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event event;

	ss_event_fill(&event, verdict);
	ss_event_redact(&event, verdict);
	return ss_event_json(buf, size, &event);
}
