/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands for the temporary blacklist. */
#include <stdlib.h>

#include "vty/vty_private.h"

DEFUN(show_bans, show_bans_cmd, "show screening blacklist", SS_SHOW_STR "GTs that are blacklisted for a time\n")
{
	const struct ss_ban *ban;
	unsigned int n = 0;

	ss_table_for_each (ban, &ss_engine_state(ss_vty_engine)->bans.all, ss_vty_now()) {
		if (n++ < SS_LINES_SHOWN)
			SS_VTY_LINE(vty, "%s (%s): %u s left, by %s", SS_NUMBER_STR(ban->gt),
				    ss_operator_name(ss_owner(ss_engine_policy(ss_vty_engine), ban->gt)),
				    ban->entry.expires - ss_vty_now(), ban->cause);
	}
	SS_VTY_LINE(vty, "%u of %u GTs", OSMO_MIN(n, SS_LINES_SHOWN), n);
	return CMD_SUCCESS;
}

DEFUN(impose_ban, impose_ban_cmd, "screening blacklist gt DIGITS <1-604800>",
      SS_SCREENING_STR "Blacklist for a time\n" SS_GT_STR "Seconds\n")
{
	ss_number gt;

	if (!ss_vty_digits(vty, argv[0], &gt))
		return CMD_WARNING;
	if (ss_ban_impose(&ss_engine_state(ss_vty_engine)->bans, gt, "command",
			  ss_vty_now() + strtoul(argv[1], NULL, 10)))
		return CMD_SUCCESS;
	SS_VTY_LINE(vty, "%% There is no room; see 'state limit blacklist'");
	return CMD_WARNING;
}

DEFUN(lift_ban, lift_ban_cmd, "clear screening blacklist gt DIGITS",
      "Erase\n" SS_SCREENING_STR "An entry of the temporary blacklist\n" SS_GT_STR)
{
	struct ss_ban *ban;
	ss_number gt;

	if (!ss_vty_digits(vty, argv[0], &gt))
		return CMD_WARNING;
	ban = ss_ban_find(&ss_engine_state(ss_vty_engine)->bans, gt, ss_vty_now());
	if (!ban) {
		SS_VTY_LINE(vty, "%% %s is not on the temporary blacklist", SS_NUMBER_STR(gt));
		return CMD_WARNING;
	}
	ss_ban_lift(&ss_engine_state(ss_vty_engine)->bans, ban);
	return CMD_SUCCESS;
}

void ss_vty_install_bans(void)
{
	install_element_ve(&show_bans_cmd);
	install_element(ENABLE_NODE, &impose_ban_cmd);
	install_element(ENABLE_NODE, &lift_ban_cmd);
}
