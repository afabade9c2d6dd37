/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands for node profiles. */
#include "base/time_text.h"
#include "proto/ss7/ss7.h"
#include "vty/vty.h"

static struct ss_profiles *all_profiles(void)
{
	return &ss7_state(ss_engine_state(ss_vty_engine))->profiles;
}

static void show_profile(struct vty *vty, const struct ss_profile *profile, bool is_change)
{
	const struct ss_policy *policy = ss_engine_policy(ss_vty_engine);
	const struct ss_operator *owner = ss_owner(policy, profile->gt);
	const char *operation = ss_operation_id_name(profile->operation_id);
	unsigned int known =
		ss_provisioned_kinds(policy, profile->gt) | ss_profile_kinds(all_profiles(), profile->gt, true, 0);

	vty_out(vty, "%s (%s%s): ", SS_NUMBER_STR(profile->gt), ss_operator_name(owner),
		ss_is_home(owner) ? ", home" : "");
	if (!is_change)
		SS_VTY_LINE(vty, "%s", SS_KINDS_STR(known));
	else
		SS_VTY_LINE(vty, "%s%s%s, by %s at %s", known ? SS_KINDS_STR(known) : "new ", known ? ", and now " : "",
			    SS_KINDS_STR(profile->kinds), operation ? operation : "an operation",
			    SS_TIME_STR(profile->since * SS_SECOND));
}

DEFUN(show_nodes, show_nodes_cmd, "show screening nodes (changes|approved) [DIGITS]",
      SS_SHOW_STR "Node profiles that were learnt\nNew and changed nodes, which wait for approval\n"
		  "Those in force\nOnly GTs with this prefix\n")
{
	const struct ss_profiles *profiles = all_profiles();
	bool is_change = argv[0][0] == 'c';
	const struct ss_profile *profile;
	ss_number prefix = 0;
	unsigned int n = 0;

	if (argc > 1 && !ss_vty_digits(vty, argv[1], &prefix))
		return CMD_WARNING;
	ss_table_for_each (profile, is_change ? &profiles->changes.table : &profiles->approved, ss_vty_now()) {
		if ((!prefix || ss_number_starts_with(profile->gt, prefix)) && n++ < SS_LINES_SHOWN)
			show_profile(vty, profile, is_change);
	}
	SS_VTY_LINE(vty, "%u of %u %s", OSMO_MIN(n, SS_LINES_SHOWN), n, is_change ? "changes" : "approved nodes");
	return CMD_SUCCESS;
}

DEFUN(decide_nodes, decide_nodes_cmd, "screening nodes (approve|dismiss) (gt|prefix) DIGITS",
      SS_SCREENING_STR "Changes to node profiles\nPut them in force\nDiscard them\n"
		       "Of one global title\nOf every GT with a prefix\n1 to 15 digits\n")
{
	struct ss_profiles *profiles = all_profiles();
	bool approves = argv[0][0] == 'a';
	const struct ss_profile *change;
	unsigned int n = 0, done = 0;
	ss_number number = 0;

	if (argc > 1 && !ss_vty_digits(vty, argv[2], &number))
		return CMD_WARNING;
	ss_table_for_each (change, &profiles->changes.table, ss_vty_now()) {
		if (number && (argv[1][0] == 'g' ? change->gt != number : !ss_number_starts_with(change->gt, number)))
			continue;
		n++;
		done += approves ? ss_profile_approve(profiles, change->gt) :
				   ss_profile_forget(profiles, change->gt, false);
	}
	SS_VTY_LINE(vty, "%s %u", approves ? "Approved" : "Dismissed", done);
	if (done < n)
		SS_VTY_LINE(vty, "%% %u more are past 'state limit nodes'", n - done);
	return done && done == n ? CMD_SUCCESS : CMD_WARNING;
}

ALIAS(decide_nodes, decide_all_nodes_cmd, "screening nodes (approve|dismiss) all",
      SS_SCREENING_STR "Changes to node profiles\nPut them in force\nDiscard them\nEvery one\n")

DEFUN(clear_node, clear_node_cmd, "clear screening node gt DIGITS",
      "Erase\n" SS_SCREENING_STR "All that was learnt and approved about a node\n" SS_GT_STR)
{
	ss_number gt;

	if (!ss_vty_digits(vty, argv[0], &gt))
		return CMD_WARNING;
	if (ss_profile_forget(all_profiles(), gt, true))
		return CMD_SUCCESS;
	SS_VTY_LINE(vty, "%% Nothing was learnt about %s", SS_NUMBER_STR(gt));
	return CMD_WARNING;
}

void ss7_install_nodes_vty(void)
{
	install_element_ve(&show_nodes_cmd);
	install_element(ENABLE_NODE, &decide_nodes_cmd);
	install_element(ENABLE_NODE, &decide_all_nodes_cmd);
	install_element(ENABLE_NODE, &clear_node_cmd);
}
