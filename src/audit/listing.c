/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/listing.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "base/csv.h"
#include "capture/progress.h"
#include "event/json.h"

static const char csv_header[] =
	"time,capture,frame,direction,interconnect,verdict,rule,rules,reason,returned,"
	"opc,calling_gt,calling_ssn,calling_realm,calling_host,calling_operator,"
	"dpc,called_gt,called_ssn,called_realm,called_host,called_operator,"
	"message,cic,tcap_type,otid,dtid,context,protocol,component,opcode,error,operation,imsi,msisdn";
static const char csv_header_before[] = ",before_verdict,before_rule,before_rules,before_reason,before_returned";
/* Last, so that the others keep their places. */
static const char csv_header_enforce[] = ",enforce_verdict,enforce_rule";

static char line[2 * SS_EVENT_JSON_SIZE];
static bool to_terminal;

void ss_scan_event(struct ss_event *event, const struct ss_scan *scan, const struct osmo_sigscreen_verdict *verdict)
{
	ss_event_fill(event, verdict);
	event->capture = scan->options.n_paths > 1 ? scan->options.paths[verdict->input->user[1]] : NULL;
	event->frame = verdict->input->user[0];
	ss_event_redact(event, verdict);
}

void ss_scan_trial_event(struct ss_event *event, const struct ss_scan *scan,
			 const struct osmo_sigscreen_verdict *verdict, unsigned int rule, const struct ss_trial *trial)
{
	struct osmo_sigscreen_verdict alone = {
		.input = verdict->input,
		.message = verdict->message,
		.action = trial->action,
		.n_findings = 1,
		.rule = rule,
		.invoke = trial->invoke,
		.findings = &(struct ss_finding){ .rule = rule, .action = trial->action, .enforced = trial->action },
		.reason = trial->reason,
	};

	ss_scan_event(event, scan, &alone);
}

const char *ss_place_str_buf(char *buf, const struct ss_event *event)
{
	struct osmo_strbuf sb = { .buf = buf, .len = SS_PLACE_SIZE };

	*buf = '\0';
	if (event->capture)
		OSMO_STRBUF_PRINTF(sb, "%.900s%s", osmo_escape_str(event->capture, -1), event->frame ? " " : ": ");
	if (event->frame)
		OSMO_STRBUF_PRINTF(sb, "frame %" PRIu64 ": ", event->frame);
	return buf;
}

static void list_text(const struct ss_event *event, const struct ss_event *before)
{
	ss_finding_line(line, sizeof(line), event);
	printf("%s%s%s%s", SS_PLACE_STR(event), before ? ss_action_name(before->action) : "", before ? " -> " : "",
	       line);
	if (before && *before->rule)
		printf("; before, %s: %s", before->rule, before->reason);
	putchar('\n');
}

static void list_json(const struct ss_event *event, const struct ss_event *before)
{
	struct ss_json json = { .buf = line, .size = sizeof(line) };

	ss_json_open(&json, NULL, '{');
	ss_event_put(&json, event);
	if (before) {
		ss_json_open(&json, "before", '{');
		ss_event_put_verdict(&json, before);
		ss_json_close(&json, '}');
	}
	ss_json_close(&json, '}');
	puts(line);
}

static void put_verdict(struct osmo_strbuf *row, const struct ss_event *event)
{
	ss_csv_text(row, ss_action_name(event->action));
	ss_csv_text(row, event->rule);
	ss_csv_text(row, event->rules);
	ss_csv_text(row, event->reason);
	ss_csv_text(row, event->returned);
}

static void put_party(struct osmo_strbuf *row, const struct ss_event_party *party)
{
	ss_csv_text(row, party->pc);
	ss_csv_text(row, party->gt);
	ss_csv_integer(row, party->ssn, party->ssn);
	ss_csv_text(row, party->realm);
	ss_csv_text(row, party->host);
	ss_csv_text(row, party->operator_name);
}

static void list_csv(const struct ss_event *event, const struct ss_event *before)
{
	struct ss_event_operation op =
		event->n_operations ? event->operations[event->about] : (struct ss_event_operation){ 0 };
	struct osmo_strbuf row = { .buf = line, .len = sizeof(line) };

	ss_csv_text(&row, SS_TIME_STR(event->time_us));
	ss_csv_text(&row, event->capture);
	ss_csv_integer(&row, event->frame, (int64_t)event->frame);
	ss_csv_text(&row, get_value_string(ss_direction_names, event->direction));
	ss_csv_text(&row, event->interconnect);
	put_verdict(&row, event);
	put_party(&row, &event->calling);
	put_party(&row, &event->called);
	ss_csv_text(&row, event->message);
	ss_csv_integer(&row, event->cic >= 0, event->cic);
	ss_csv_text(&row, event->tcap_type);
	ss_csv_text(&row, event->otid);
	ss_csv_text(&row, event->dtid);
	ss_csv_text(&row, event->context);
	ss_csv_text(&row, op.protocol);
	ss_csv_text(&row, op.component);
	ss_csv_integer(&row, op.has_code && !op.is_error, op.code);
	ss_csv_integer(&row, op.has_code && op.is_error, op.code);
	ss_csv_text(&row, op.name);
	ss_csv_text(&row, event->imsi);
	ss_csv_text(&row, event->msisdn);
	if (before)
		put_verdict(&row, before);
	ss_csv_text(&row, ss_event_enforce_verdict(event));
	ss_csv_text(&row, ss_event_enforce_rule(event));
	ss_csv_end(&row);
	fputs(line, stdout);
}

void ss_list_start(const struct ss_scan *scan)
{
	to_terminal = isatty(STDOUT_FILENO);
	if (scan->options.format == SS_FORMAT_CSV)
		printf("%s%s%s\r\n", csv_header, scan->options.compare ? csv_header_before : "", csv_header_enforce);
}

void ss_list_event(const struct ss_scan *scan, const struct ss_event *event, const struct ss_event *before)
{
	if (to_terminal)
		ss_progress_clear();
	if (scan->options.format == SS_FORMAT_JSON)
		list_json(event, before);
	else if (scan->options.format == SS_FORMAT_CSV)
		list_csv(event, before);
	else
		list_text(event, before);
}
