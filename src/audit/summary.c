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
	summary->setups += verdict->input->transport == OSMO_SIGSCREEN_SETUP;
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

static void print_rules(const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_policy *policy = ss_engine_policy(scan->engine);
	int width = scan->privacy->omit & SS_OMIT_VOLUMES ? 16 : 9;

	printf("\n%-20s %*s %*s %*s  %s\n", "Rule", width, "monitor", width, "reject", width, "drop",
	       "First verdict that it gave");
	for (unsigned int i = 0; i < ss_rule_total(policy); i++) {
		const struct ss_rule_summary *rule = &summary->rules[i];

		if (!ss_count_findings(rule->actions))
			continue;
		printf("%-20s", ss_rule_id(policy, i));
		for (int action = OSMO_SIGSCREEN_MONITOR; action < SS_ACTIONS; action++)
			printf(" %*s", width, VOLUME(rule->actions[action]));
		if (rule->example)
			printf("  %s%s", SS_PLACE_STR(rule->example), rule->example->reason);
		putchar('\n');
	}
}

static void print_stopped(const uint64_t *actions, const struct ss_scan *scan)
{
	printf("%s would be stopped", VOLUME(ss_count_stopped(actions)));
	if (ss_count_stopped(actions))
		printf(" (%s reject, %s drop)", VOLUME(actions[OSMO_SIGSCREEN_REJECT]),
		       VOLUME(actions[OSMO_SIGSCREEN_DROP]));
	putchar('\n');
}

/* No line begins with a rule's name, which scripts take for a row of the table above. */
static void print_enforced_rules(const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_policy *policy = ss_engine_policy(scan->engine);

	fputs("\nWhat mode enforce would stop (one message can break several rules):\n", stdout);
	for (unsigned int i = 0; i < ss_rule_total(policy); i++) {
		if (!ss_count_stopped(summary->rules[i].enforced))
			continue;
		printf("  by %-20s ", ss_rule_id(policy, i));
		print_stopped(summary->rules[i].enforced, scan);
	}
}

static void print_tables(const struct ss_scan *scan)
{
	ss_for_each_named_table (t, ss_engine_state(scan->engine)) {
		const struct ss_table *table = t->table;

		if (table->evicted || table->refused)
			printf("Table %s was short of room: %s entries replaced, %s refused\n", t->name,
			       VOLUME(table->evicted), VOLUME(table->refused));
	}
}

/* priv points to the section's heading, which is NULL once it is printed. */
static void print_line(void *priv, const char *line)
{
	const char **heading = priv;

	if (*heading)
		printf("\n%s\n", *heading);
	*heading = NULL;
	puts(line);
}

void ss_summary_print_management(const struct ss_summary *summary, const struct ss_scan *scan)
{
	uint64_t accounted = summary->messages - summary->setups + scan->second_legs;

	if (scan->capture->messages > accounted)
		printf("Link management, such as heartbeats and Diameter watchdogs, needed no verdict: %s\n",
		       VOLUME(scan->capture->messages - accounted));
}

void ss_summary_print(const struct ss_summary *summary, const struct ss_scan *scan)
{
	const struct ss_capture *capture = scan->capture;
	bool only_monitors = ss_engine_policy(scan->engine)->settings[SS_SET_MONITOR];

	printf("Frames:   %s (%s without signalling, %s not read)\n", VOLUME(capture->frames),
	       VOLUME(ss_capture_others(capture)), VOLUME(ss_capture_unread(capture)));
	printf("Messages: %s (%s inbound, %s outbound, %s internal)\n", VOLUME(summary->messages),
	       VOLUME(summary->directions[SS_INBOUND]), VOLUME(summary->directions[SS_OUTBOUND]),
	       VOLUME(summary->directions[SS_INTERNAL]));
	if (capture->retransmissions || scan->second_legs)
		printf("Skipped:  %s retransmissions, %s second legs\n", VOLUME(capture->retransmissions),
		       VOLUME(scan->second_legs));
	printf("Verdicts:");
	for (int action = 0; action < SS_ACTIONS; action++)
		printf("%s %s %s", action ? "," : "", VOLUME(summary->verdicts[action]), ss_action_name(action));
	putchar('\n');
	if (only_monitors) {
		fputs("With mode enforce, ", stdout);
		print_stopped(summary->enforced, scan);
	}
	ss_summary_print_management(summary, scan);
	ss_account_others(stdout, capture, scan->privacy);
	ss_account_unread(stdout, capture, scan->privacy);
	ss_account_nothing_found(stdout, capture);
	if (capture->messages && !summary->messages)
		fputs("No signalling messages were found but link management, which passed.\n", stdout);
	if (summary->messages > summary->setups && !summary->directions[SS_OUTBOUND])
		puts("No message was outbound. If the capture has both directions, check 'trusted remote-ip' in "
		     "'home'.");
	print_tables(scan);
	if (ss_count_findings(summary->verdicts))
		print_rules(summary, scan);
	if (only_monitors && ss_count_stopped(summary->enforced))
		print_enforced_rules(summary, scan);
	/* These name networks and give counts. */
	if (scan->privacy->omit)
		return;
	ss_list_circuits(scan->engine, print_line, &(const char *){ "Use of ISUP circuits:" });
	ss_list_suggestions(scan->engine, print_line,
			    &(const char *){ "Suggested corrections to the numbering plan:" });
}
