/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "scan/summary.h"

#include <osmocom/core/talloc.h>

#define VOLUME(n) SS_VOLUME_STR(scan->privacy, n)

void ss_summary_add(struct ss_summary *summary, const struct ss_scan *scan,
		    const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event *example;

	summary->messages++;
	summary->verdicts[verdict->action]++;
	summary->directions[verdict->message->direction]++;
	for (unsigned int i = 0; i < verdict->n_findings; i++)
		summary->rules[verdict->findings[i].rule].actions[verdict->findings[i].action]++;
	if (!verdict->n_findings || summary->rules[verdict->rule].example)
		return;
	example = talloc(scan->ctx, struct ss_event);
	OSMO_ASSERT(example);
	ss_scan_event(example, scan, verdict);
	summary->rules[verdict->rule].example = example;
}

void ss_summary_print_unread(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy)
{
	for (int i = 0; i < SS_NUM_UNREAD; i++) {
		if (capture->unread[i])
			fprintf(out, "%s frame%s could not be read: %s\n", SS_VOLUME_STR(privacy, capture->unread[i]),
				capture->unread[i] == 1 && !(privacy->omit & SS_OMIT_VOLUMES) ? "" : "s",
				get_value_string(ss_unread_names, i));
	}
}

static void print_rules(FILE *out, const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_policy *policy = scan->engine->policy;
	int width = scan->privacy->omit & SS_OMIT_VOLUMES ? 16 : 9;

	fprintf(out, "\n%-20s %*s %*s %*s  %s\n", "Rule", width, "monitor", width, "reject", width, "drop",
		"First verdict that it gave");
	for (unsigned int i = 0; i < ss_rule_total(policy); i++) {
		const struct ss_rule_summary *rule = &summary->rules[i];

		if (!ss_count_findings(rule->actions))
			continue;
		fprintf(out, "%-20s", ss_rule_id(policy, i));
		for (int action = OSMO_SIGSCREEN_MONITOR; action < SS_SUMMARY_ACTIONS; action++)
			fprintf(out, " %*s", width, VOLUME(rule->actions[action]));
		if (rule->example)
			fprintf(out, "  %s%s", SS_PLACE_STR(rule->example), rule->example->reason);
		fputc('\n', out);
	}
}

static void print_tables(FILE *out, const struct ss_scan *scan)
{
	struct ss_table_info tables[SS_TABLES];

	ss_state_tables(&scan->engine->state, tables);
	for (int i = 0; i < SS_TABLES; i++) {
		const struct ss_table *table = tables[i].table;

		if (table->evicted || table->refused)
			fprintf(out, "Table %s was short of room: %s entries replaced, %s refused\n", tables[i].name,
				VOLUME(table->evicted), VOLUME(table->refused));
	}
}

struct section {
	FILE *out;
	const char *heading; /* NULL once it is printed */
};

static void print_line(void *priv, const char *line)
{
	struct section *section = priv;

	if (section->heading)
		fprintf(section->out, "\n%s\n", section->heading);
	section->heading = NULL;
	fprintf(section->out, "%s\n", line);
}

static void print_nothing(void *priv, const char *line)
{
}

void ss_summary_print(FILE *out, const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_capture *capture = scan->capture;

	fprintf(out, "Frames:   %s (%s without SS7, %s not read)\n", VOLUME(capture->frames),
		VOLUME(capture->other_frames), VOLUME(ss_capture_unread(capture)));
	fprintf(out, "Messages: %s (%s inbound, %s outbound, %s internal)\n", VOLUME(summary->messages),
		VOLUME(summary->directions[SS_INBOUND]), VOLUME(summary->directions[SS_OUTBOUND]),
		VOLUME(summary->directions[SS_INTERNAL]));
	if (capture->retransmissions || scan->second_legs)
		fprintf(out, "Skipped:  %s retransmissions, %s second legs\n", VOLUME(capture->retransmissions),
			VOLUME(scan->second_legs));
	fprintf(out, "Verdicts:");
	for (int action = 0; action < SS_SUMMARY_ACTIONS; action++)
		fprintf(out, "%s %s %s", action ? "," : "", VOLUME(summary->verdicts[action]),
			get_value_string(osmo_sigscreen_action_names, action));
	fputc('\n', out);
	ss_summary_print_unread(out, capture, scan->privacy);
	print_tables(out, scan);
	if (ss_count_findings(summary->verdicts))
		print_rules(out, summary, scan);
	/* These name networks and give counts. */
	if (scan->privacy->omit)
		return;
	if (ss_list_circuits(scan->engine, print_nothing, NULL))
		ss_list_circuits(scan->engine, print_line, &(struct section){ out, "Use of ISUP circuits:" });
	ss_list_suggestions(scan->engine, print_line,
			    &(struct section){ out, "Suggested corrections to the numbering plan:" });
}
