/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Commands that only a running engine has. */
#include "service/service.h"
#include "vty/vty.h"

DEFUN(screening_reload, screening_reload_cmd, "screening reload",
      "Signalling screening\nTake the policy from the configuration file again, all or nothing\n")
{
	bool had_changes = ss_vty_has_unsaved_changes;
	char error[1024];

	if (ss_service_reload(error, sizeof(error))) {
		SS_VTY_LINE(vty, "Reloaded the screening policy");
		if (ss_engine_policy(g_service.engine)->warning)
			SS_VTY_LINE(vty, "Warning: %s", ss_engine_policy(g_service.engine)->warning);
		if (had_changes)
			SS_VTY_LINE(vty, SS_UNSAVED_CHANGES_LOST);
		return CMD_SUCCESS;
	}
	SS_VTY_LINE(vty, "%% %s", error);
	SS_VTY_LINE(vty, "%% The old policy stays in force");
	return CMD_WARNING;
}

DEFUN(show_store, show_store_cmd, "show screening store", SS_SHOW_STR "Whether locations are being kept on disk\n")
{
	SS_VTY_LINE(vty, "State store: %s",
		    g_service.store ? ss_store_status(g_service.store) : "none; see 'state directory'");
	return CMD_SUCCESS;
}

void ss_service_vty_init(void)
{
	install_element(ENABLE_NODE, &screening_reload_cmd);
	install_element_ve(&show_store_cmd);
}
