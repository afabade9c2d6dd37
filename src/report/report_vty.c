/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Show commands for what has been counted and learnt. */
#include <inttypes.h>

#include "report/report.h"
#include "vty/vty.h"

static struct ss_report *g_report;

static void show_headings(struct vty *vty, const char *first)
{
	vty_out(vty, " %10s %10s %10s %10s", first, "monitor", "reject", "drop");
	if (ss_report_shows_would(g_report))
		vty_out(vty, " %12s %12s", "would-reject", "would-drop");
	vty_out(vty, "%s", VTY_NEWLINE);
}

static void show_counts(struct vty *vty, struct rate_ctr_group *group, unsigned int would)
{
	for (unsigned int i = 0; i < SS_ACTIONS; i++)
		vty_out(vty, " %10" PRIu64, ss_counter(group, i));
	if (ss_report_shows_would(g_report))
		vty_out(vty, " %12" PRIu64 " %12" PRIu64, ss_counter(group, would), ss_counter(group, would + 1));
	vty_out(vty, "%s", VTY_NEWLINE);
}

static unsigned int count_blocks(const struct ss_config *config, enum ss_block_kind kind)
{
	const struct ss_block *block;
	unsigned int n = 0;

	llist_for_each_entry (block, &config->blocks, list)
		n += block->kind == kind;
	return n;
}

DEFUN(show_summary, show_summary_cmd, "show screening", SS_SHOW_STR)
{
	const struct ss_state *state = ss_engine_state(g_report->engine);
	const struct ss_policy *policy = ss_engine_policy(g_report->engine);
	uint32_t grace =
		ss_elapsed(policy->settings[SS_SET_STARTUP_GRACE], ss_seconds(state->now_us - state->started_us));
	struct rate_ctr_group *totals = g_report->totals;

	if (!policy->screens)
		SS_VTY_LINE(vty, "Mode: off (there is no 'screening' node)");
	else
		SS_VTY_LINE(vty, "Mode: %s", policy->settings[SS_SET_MONITOR] ? "monitor" : "enforce");
	if (policy->screens && grace)
		SS_VTY_LINE(vty, "Start-up grace: %u s left", grace);
	SS_VTY_LINE(vty, "Policy: %u operators, %u groups, %u GT sets, %u interconnects",
		    count_blocks(policy->config, SS_BLOCK_OPERATOR), count_blocks(policy->config, SS_BLOCK_GROUP),
		    count_blocks(policy->config, SS_BLOCK_GT_SET), count_blocks(policy->config, SS_BLOCK_INTERCONNECT));
	SS_VTY_LINE(vty, "Messages: %" PRIu64 " inbound, %" PRIu64 " outbound, %" PRIu64 " internal",
		    ss_counter(totals, SS_CTR_DIRECTION + SS_INBOUND),
		    ss_counter(totals, SS_CTR_DIRECTION + SS_OUTBOUND),
		    ss_counter(totals, SS_CTR_DIRECTION + SS_INTERNAL));
	if (ss_report_shows_would(g_report))
		SS_VTY_LINE(vty, "Enforce would stop: %" PRIu64 " of the monitored messages",
			    ss_report_would_stop(g_report));
	vty_out(vty, "%-28s", "Verdicts");
	show_headings(vty, "pass");
	vty_out(vty, "%-28s", "all");
	show_counts(vty, totals, SS_CTR_WOULD);
	for (unsigned int i = 0; i < g_report->interconnects.n; i++) {
		vty_out(vty, "interconnect %-15s", g_report->interconnects.all[i].name);
		show_counts(vty, g_report->interconnects.all[i].group, SS_NAMED_CTR_WOULD);
	}
	return CMD_SUCCESS;
}

ALIAS(show_summary, show_summary_named_cmd, "show screening summary", SS_SHOW_STR "The mode, and verdicts so far\n")

DEFUN(show_rules, show_rules_cmd, "show screening rules",
      SS_SHOW_STR "Each rule's action for everyone, and its counters\n")
{
	vty_out(vty, "%-20s %-7s", "Rule", "Action");
	show_headings(vty, "matched");
	for (unsigned int i = 0; i < g_report->rules.n; i++) {
		const struct ss_policy *policy = ss_engine_policy(g_report->engine);
		int action = ss_action_for(policy, i, &(struct ss_party){ 0 }, NULL).value;

		vty_out(vty, "%-20s %-7s", g_report->rules.all[i].name,
			ss_action_name(action < 0 ? (int)ss_default_action(policy, i) : action));
		show_counts(vty, g_report->rules.all[i].group, SS_NAMED_CTR_WOULD);
	}
	return CMD_SUCCESS;
}

void ss_report_vty_init(struct ss_report *report)
{
	g_report = report;
	install_element_ve(&show_summary_cmd);
	install_element_ve(&show_summary_named_cmd);
	install_element_ve(&show_rules_cmd);
	ss_report_vty_init_events(report);
}
