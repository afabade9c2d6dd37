/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/summary.h"

#include <osmocom/core/talloc.h>

#include "audit/account.h"
#include "proto/ss7/state/state.h"

#define VOLUME(n) SS_VOLUME_STR(scan->privacy, n)

void ss_summary_add(struct ss_summary *summary, const struct ss_scan *scan,
		    const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event *example;

	summary->messages++;
	summary->verdicts[verdict->action]++;
	summary->enforced[verdict->enforced]++;
	summary->directions[verdict->message->direction]++;
	for (const struct ss_finding *f = verdict->findings; f < verdict->findings + verdict->n_findings; f++) {
		summary->rules[f->rule].actions[f->action]++;
		summary->rules[f->rule].enforced[f->enforced]++;
	}
	if (!verdict->n_findings || summary->rules[verdict->rule].example)
		return;
	example = talloc(scan->ctx, struct ss_event);
	OSMO_ASSERT(example);
	ss_scan_event(example, scan, verdict);
	summary->rules[verdict->rule].example = example;
}

static void print_rules(FILE *out, const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_policy *policy = ss_engine_policy(scan->engine);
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

static void print_stopped(FILE *out, const uint64_t *actions, const struct ss_scan *scan)
{
	fprintf(out, "%s would be stopped", VOLUME(ss_count_stopped(actions)));
	if (ss_count_stopped(actions))
		fprintf(out, " (%s reject, %s drop)", VOLUME(actions[OSMO_SIGSCREEN_REJECT]),
			VOLUME(actions[OSMO_SIGSCREEN_DROP]));
	fputc('\n', out);
}

/* No line begins with a rule's name, which scripts take for a row of the table above. */
static void print_enforced_rules(FILE *out, const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_policy *policy = ss_engine_policy(scan->engine);

	fputs("\nWhat mode enforce would stop (one message can break several rules):\n", out);
	for (unsigned int i = 0; i < ss_rule_total(policy); i++) {
		if (!ss_count_stopped(summary->rules[i].enforced))
			continue;
		fprintf(out, "  by %-20s ", ss_rule_id(policy, i));
		print_stopped(out, summary->rules[i].enforced, scan);
	}
}

static void print_tables(FILE *out, const struct ss_scan *scan)
{
	ss_for_each_named_table (t, ss_engine_state(scan->engine)) {
		const struct ss_table *table = t->table;

		if (table->evicted || table->refused)
			fprintf(out, "Table %s was short of room: %s entries replaced, %s refused\n", t->name,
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
	bool only_monitors = ss_engine_policy(scan->engine)->settings[SS_SET_MONITOR];

	fprintf(out, "Frames:   %s (%s without SS7, %s not read)\n", VOLUME(capture->frames),
		VOLUME(ss_capture_others(capture)), VOLUME(ss_capture_unread(capture)));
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
	if (only_monitors) {
		fputs("With mode enforce, ", out);
		print_stopped(out, summary->enforced, scan);
	}
	ss_account_others(out, capture, scan->privacy);
	ss_account_unread(out, capture, scan->privacy);
	ss_account_nothing_found(out, capture);
	if (capture->messages && !summary->messages)
		fputs("No signalling messages were found but link management, which passed.\n", out);
	print_tables(out, scan);
	if (ss_count_findings(summary->verdicts))
		print_rules(out, summary, scan);
	if (only_monitors && ss_count_stopped(summary->enforced))
		print_enforced_rules(out, summary, scan);
	/* These name networks and give counts. */
	if (scan->privacy->omit)
		return;
	if (ss_list_circuits(scan->engine, print_nothing, NULL))
		ss_list_circuits(scan->engine, print_line, &(struct section){ out, "Use of ISUP circuits:" });
	ss_list_suggestions(scan->engine, print_line,
			    &(struct section){ out, "Suggested corrections to the numbering plan:" });
}
