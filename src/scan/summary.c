/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "scan/summary.h"

#include <inttypes.h>

void ss_summary_add(struct ss_summary *summary, const struct osmo_sigscreen_verdict *verdict, const char *capture)
{
	struct ss_rule_summary *deciding = &summary->rules[verdict->rule];

	summary->messages++;
	summary->verdicts[verdict->action]++;
	summary->directions[verdict->message->direction]++;
	for (unsigned int i = 0; i < verdict->n_findings; i++)
		summary->rules[verdict->findings[i].rule].actions[verdict->findings[i].action]++;
	if (verdict->n_findings && !deciding->example_frame) {
		deciding->example_frame = verdict->input->user[0];
		deciding->example_capture = capture;
		OSMO_STRLCPY_ARRAY(deciding->example, verdict->reason.text);
	}
}

void ss_summary_print_unread(FILE *out, const struct ss_capture *capture)
{
	for (int i = 0; i < SS_NUM_UNREAD; i++) {
		if (capture->unread[i])
			fprintf(out, "%" PRIu64 " frame%s could not be read: %s\n", capture->unread[i],
				capture->unread[i] == 1 ? "" : "s", get_value_string(ss_unread_names, i));
	}
}

static void print_rules(FILE *out, const struct ss_summary *summary)
{
	fprintf(out, "\n%-20s %9s %9s %9s  %s\n", "Rule", "monitor", "reject", "drop", "First verdict that it gave");
	for (unsigned int i = 0; i < ss_rule_count(); i++) {
		const struct ss_rule_summary *rule = &summary->rules[i];

		if (!(rule->actions[OSMO_SIGSCREEN_MONITOR] | rule->actions[OSMO_SIGSCREEN_REJECT] |
		      rule->actions[OSMO_SIGSCREEN_DROP]))
			continue;
		fprintf(out, "%-20s", ss_rule_at(i)->id);
		for (int action = OSMO_SIGSCREEN_MONITOR; action < SS_SUMMARY_ACTIONS; action++)
			fprintf(out, " %9" PRIu64, rule->actions[action]);
		if (rule->example_frame)
			fprintf(out, "  %s%sframe %" PRIu64 ": %s",
				rule->example_capture ? osmo_escape_str(rule->example_capture, -1) : "",
				rule->example_capture ? " " : "", rule->example_frame, rule->example);
		fputc('\n', out);
	}
}

static void print_tables(FILE *out, const struct osmo_sigscreen *engine)
{
	struct ss_table_info tables[SS_TABLES];

	ss_state_tables(&engine->state, tables);
	for (int i = 0; i < SS_TABLES; i++) {
		const struct ss_table *table = tables[i].table;

		if (table->evicted || table->refused)
			fprintf(out, "Table %s was short of room: %" PRIu64 " entries replaced, %" PRIu64 " refused\n",
				tables[i].name, table->evicted, table->refused);
	}
}

static void print_nothing(void *out, const char *line)
{
}

static void print_line(void *out, const char *line)
{
	fprintf(out, "%s\n", line);
}

void ss_summary_print(FILE *out, const struct ss_summary *summary, const struct ss_capture *capture,
		      const struct osmo_sigscreen *engine)
{
	fprintf(out, "Frames:   %" PRIu64 " (%" PRIu64 " without SS7, %" PRIu64 " not read)\n", capture->frames,
		capture->other_frames, ss_capture_unread(capture));
	fprintf(out, "Messages: %" PRIu64 " (%" PRIu64 " inbound, %" PRIu64 " outbound, %" PRIu64 " internal)\n",
		summary->messages, summary->directions[SS_INBOUND], summary->directions[SS_OUTBOUND],
		summary->directions[SS_INTERNAL]);
	if (capture->retransmissions || summary->second_legs)
		fprintf(out, "Skipped:  %" PRIu64 " retransmissions, %" PRIu64 " second legs\n",
			capture->retransmissions, summary->second_legs);
	fprintf(out, "Verdicts:");
	for (int action = 0; action < SS_SUMMARY_ACTIONS; action++)
		fprintf(out, "%s %" PRIu64 " %s", action ? "," : "", summary->verdicts[action],
			get_value_string(osmo_sigscreen_action_names, action));
	fputc('\n', out);
	ss_summary_print_unread(out, capture);
	print_tables(out, engine);
	if (summary->messages > summary->verdicts[OSMO_SIGSCREEN_PASS])
		print_rules(out, summary);
	if (ss_list_suggestions(engine, print_nothing, NULL)) {
		fprintf(out, "\nSuggested corrections to the numbering plan:\n");
		ss_list_suggestions(engine, print_line, out);
	}
}
