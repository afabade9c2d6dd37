/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands for what has happened: the summary, findings, senders, alarms, exports and stopped messages. */
#include <inttypes.h>
#include <stdlib.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/talloc.h>

#include "base/job.h"
#include "event/text.h"
#include "report/report.h"
#include "vty/vty.h"

#define SHOWN 20
#define MOST_SHOWN 1000

static struct ss_report *g_report;
static char *last_save;

static const char *or_dash(const char *text)
{
	return *text ? text : "-";
}

static unsigned int how_many(int argc, const char **argv)
{
	unsigned long most = argc ? strtoul(argv[0], NULL, 10) : SHOWN;

	return OSMO_MIN(most, MOST_SHOWN);
}

/* Findings first, and then the most frequent. */
static int compare_rows(const void *pa, const void *pb)
{
	const struct ss_period_row *a = *(const struct ss_period_row *const *)pa;
	const struct ss_period_row *b = *(const struct ss_period_row *const *)pb;
	int order = (a->outcome == SS_PASSED) - (b->outcome == SS_PASSED);

	order = order ? order : OSMO_CMP(b->count, a->count);
	order = order ? order : strcmp(a->calling, b->calling);
	return order ? order : strcmp(a->operation, b->operation);
}

static void show_row(struct vty *vty, const struct ss_period_row *row)
{
	vty_out(vty, "%-20s %-21s %-28s %-21s %10" PRIu64, or_dash(row->rule),
		get_value_string(ss_outcome_names, row->outcome), row->operation, or_dash(row->calling), row->count);
	if (row->enforced)
		vty_out(vty, "  %s by %s", ss_period_enforce_verdict(row), row->enforced_rule);
	vty_out(vty, "%s", VTY_NEWLINE);
}

DEFUN(show_period, show_period_cmd, "show screening period [previous]",
      SS_SHOW_STR "This period's messages by rule, outcome, operation and calling GT\nThe last whole period's\n")
{
	const struct ss_period *period = argc ? g_report->periods.previous : g_report->periods.current;
	const struct ss_period_row **rows = period ? ss_period_sorted(period, compare_rows) : NULL;

	if (!rows) {
		SS_VTY_LINE(vty, "%s", period ? "% Out of memory" : "No period has ended yet");
		return period ? CMD_WARNING : CMD_SUCCESS;
	}
	SS_VTY_LINE(vty, "Period from %s to %s", SS_TIME_STR(period->start_us), SS_TIME_STR(period->end_us));
	for (unsigned int i = 0; i < SS_NUM_OUTCOMES; i++)
		vty_out(vty, "%s %" PRIu64 " %s", i ? "," : "Messages:", period->totals[i],
			get_value_string(ss_outcome_names, i));
	vty_out(vty, "%s", VTY_NEWLINE);
	if (period->would_stop || ss_engine_policy(g_report->engine)->settings[SS_SET_MONITOR])
		SS_VTY_LINE(vty, "Enforce would stop: %" PRIu64 " of the monitored messages", period->would_stop);
	SS_VTY_LINE(vty, "%-20s %-21s %-28s %-21s %10s%s", "Rule", "Outcome", "Operation", "Calling GT", "Count",
		    period->would_stop ? "  Enforce would" : "");
	for (unsigned int i = 0; rows[i] && i < MOST_SHOWN; i++)
		show_row(vty, rows[i]);
	if (period->rows.used > MOST_SHOWN)
		SS_VTY_LINE(vty, "%u of %u rows; 'export summary file' has all", MOST_SHOWN, period->rows.used);
	free(rows);
	return CMD_SUCCESS;
}

DEFUN(show_findings, show_findings_cmd, "show screening findings [<1-1000>]",
      SS_SHOW_STR "The latest findings, oldest first\nThe most to list; 20 by default\n")
{
	const struct ss_latest *latest = g_report->latest;
	uint64_t most = how_many(argc, argv), n = OSMO_MIN(most, latest->n_findings);
	char line[SS_LINE_SIZE];

	for (uint64_t i = latest->n_findings - n; i < latest->n_findings; i++) {
		const struct ss_event *event = &latest->findings[i % SS_LATEST_FINDINGS];

		ss_finding_line(line, sizeof(line), event);
		SS_VTY_LINE(vty, "%s %s", SS_TIME_STR(event->time_us), line);
	}
	SS_VTY_LINE(vty, "%" PRIu64 " of %" PRIu64 " findings", n, latest->n_findings);
	return CMD_SUCCESS;
}

DEFUN(show_senders, show_senders_cmd, "show screening senders [<1-1000>]",
      SS_SHOW_STR "The senders with the most findings\nThe most to list; 20 by default\n")
{
	const struct ss_top_entry *list[MOST_SHOWN];
	unsigned int n = ss_top_list(g_report->latest->senders, list, how_many(argc, argv));
	bool shows_would = ss_report_shows_would(g_report);
	int rule_width = shows_would ? 20 : 0;

	SS_VTY_LINE(vty, "%-21s %-12s %10s %10s  %-*s%s", "Sender", "Operator", "Findings", "Stopped", rule_width,
		    "Latest rule", shows_would ? " Would stop" : "");
	for (unsigned int i = 0; i < n; i++) {
		int rule_len = (int)strcspn(list[i]->detail, " ");

		vty_out(vty, "%-21s %-12s %10" PRIu64 " %10" PRIu64 "  %-*.*s", or_dash(list[i]->name),
			or_dash(list[i]->detail + rule_len + 1), list[i]->count, list[i]->stopped, rule_width, rule_len,
			list[i]->detail);
		if (shows_would)
			vty_out(vty, " %10" PRIu64, list[i]->would_stop);
		vty_out(vty, "%s", VTY_NEWLINE);
	}
	if (g_report->latest->senders->replaced)
		SS_VTY_LINE(vty, "There were more senders than are kept, so counts may be too low");
	return CMD_SUCCESS;
}

DEFUN(show_alarms, show_alarms_cmd, "show screening alarms", SS_SHOW_STR "The alarms that are raised now\n")
{
	const struct ss_alarm *alarm;

	ss_table_for_each (alarm, &g_report->alarms.table, 0) {
		if (alarm->is_active)
			SS_VTY_LINE(vty, "%s since %s: %s", alarm->name, SS_TIME_STR(alarm->since_us), alarm->text);
	}
	if (!g_report->alarms.n_active)
		SS_VTY_LINE(vty, "No alarms");
	return CMD_SUCCESS;
}

static void show_export(struct vty *vty, const struct ss_export *export)
{
	const struct ss_target *target = &export->target;
	unsigned int waiting = export->sink ? ss_sink_collect(export->sink) : 0;

	vty_out(vty, "%s: %s", export->name, *target->name ? target->name : "off");
	if (*target->port)
		vty_out(vty, " port %s over %s", target->port, target->is_tcp ? "TCP" : "UDP");
	SS_VTY_LINE(vty, "%s%s", *export->fault ? "; " : "", export->fault);
	SS_VTY_LINE(vty,
		    "  %" PRIu64 " written, %u waiting; lost: %" PRIu64 " at a full queue, %" PRIu64
		    " by faults, %" PRIu64 " by the rate",
		    ss_counter(export->counters, SS_EXPORT_WRITTEN), waiting,
		    ss_counter(export->counters, SS_EXPORT_QUEUE_FULL), ss_counter(export->counters, SS_EXPORT_FAILED),
		    ss_counter(export->counters, SS_EXPORT_RATE));
}

DEFUN(show_exports, show_exports_cmd, "show screening exports",
      SS_SHOW_STR "Each export's state, and what it has written and lost\n")
{
	for (unsigned int i = 0; i < SS_NUM_EXPORTS; i++)
		show_export(vty, &g_report->exports[i]);
	if (last_save)
		SS_VTY_LINE(vty, "%s", last_save);
	return CMD_SUCCESS;
}

static void on_saved(void *priv, const char *path, int error)
{
	talloc_free(last_save);
	if (error)
		last_save = talloc_asprintf(g_report, "Cannot save stopped messages to %s: %s", path, strerror(error));
	else
		last_save = talloc_asprintf(g_report, "Saved stopped messages to %s", path);
	LOGP(g_report->log_category, error ? LOGL_ERROR : LOGL_NOTICE, "%s\n", last_save);
}

DEFUN(save_stopped, save_stopped_cmd, "screening save stopped PATH",
      "Signalling screening\nWrite a file\nThe latest messages that were dropped or rejected, as a pcap\n"
      "A file that does not exist yet\n")
{
	const struct ss_latest *latest = g_report->latest;
	uint8_t *file;
	int error;

	if (ss_engine_policy(g_report->engine)->privacy.has_pseudonyms) {
		SS_VTY_LINE(vty, "%% Pseudonyms are on, and a capture would show the real numbers");
		return CMD_WARNING;
	}
	if (latest->first_stopped == latest->next_stopped) {
		SS_VTY_LINE(vty, "%% No message has been stopped");
		return CMD_WARNING;
	}
	file = ss_latest_pcap(latest);
	error = ss_job_write_file(argv[0], SS_WRITE_NEW, file, talloc_get_size(file), on_saved, NULL);
	if (error) {
		SS_VTY_LINE(vty, "%% Cannot start writing: %s", strerror(error));
		return CMD_WARNING;
	}
	SS_VTY_LINE(vty, "Saving %" PRIu64 " messages; the log and 'show screening exports' will have the result",
		    latest->next_stopped - latest->first_stopped);
	if (ss_report_would_stop(g_report))
		SS_VTY_LINE(vty, "Those that enforce would have stopped count as stopped");
	return CMD_SUCCESS;
}

void ss_report_vty_init_events(struct ss_report *report)
{
	g_report = report;
	install_element_ve(&show_period_cmd);
	install_element_ve(&show_findings_cmd);
	install_element_ve(&show_senders_cmd);
	install_element_ve(&show_alarms_cmd);
	install_element_ve(&show_exports_cmd);
	install_element(ENABLE_NODE, &save_stopped_cmd);
}
