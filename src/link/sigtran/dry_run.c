/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The libraries open sockets and files while they parse a configuration. Under --check, these stand in the way. */
#include <osmocom/netif/stream.h>
#include <osmocom/vty/vty.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/library_command.h"
#include "link/sigtran/stp.h"

static ss_command_cb library_log_file;

static int log_nowhere(struct cmd_element *self, struct vty *vty, int argc, const char *argv[])
{
	return library_log_file(self, vty, 1, (const char *[]){ "/dev/null" });
}

static int do_nothing(struct cmd_element *self, struct vty *vty, int argc, const char *argv[])
{
	return CMD_SUCCESS;
}

bool ss_dry_run_start(void)
{
	library_log_file = ss_library_command_replace(CONFIG_NODE, "log file", log_nowhere);
	return library_log_file && ss_library_command_replace(CONFIG_NODE, "log gsmtap", log_nowhere) &&
	       ss_library_command_replace(CFG_STATS_NODE, "enable", do_nothing);
}

int osmo_stream_srv_link_open(struct osmo_stream_srv_link *link)
{
	if (g_stp.checking && talloc_get_type(talloc_parent(link), struct osmo_xua_server))
		return 0;
	return SS_REAL(osmo_stream_srv_link_open)(link);
}

int osmo_stream_cli_open(struct osmo_stream_cli *cli)
{
	struct ss_connection *c = ss_connection_find(cli);

	if (c && g_stp.checking)
		return 0;
	if (c)
		ss_hook_take_framing(c);
	return SS_REAL(osmo_stream_cli_open)(cli);
}
