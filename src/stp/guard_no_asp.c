/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libosmo-sigtran crashes when it deletes an ASP that has ever accepted a connection, so `no asp` refuses those. */
#include <string.h>

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>
#include <osmocom/netif/stream.h>
#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#include "stp/hook.h"

/* A talloc child of its ASP, so it goes when that does. */
struct accepted {
	struct llist_head list;
	const void *asp;
};

static LLIST_HEAD(all_accepted);
static int (*library_no_asp)(struct cmd_element *, struct vty *, int, const char *[]);

static bool has_accepted(const void *asp)
{
	const struct accepted *entry;

	llist_for_each_entry (entry, &all_accepted, list) {
		if (entry->asp == asp)
			return true;
	}
	return false;
}

static int forget(struct accepted *entry)
{
	llist_del(&entry->list);
	return 0;
}

void osmo_stream_srv_set_data(struct osmo_stream_srv *conn, void *data)
{
	struct accepted *entry;

	SS_REAL(osmo_stream_srv_set_data)(conn, data);
	if (!data || has_accepted(data))
		return;
	entry = talloc(data, struct accepted);
	OSMO_ASSERT(entry);
	entry->asp = data;
	llist_add(&entry->list, &all_accepted);
	talloc_set_destructor(entry, forget);
}

static int no_asp(struct cmd_element *self, struct vty *vty, int argc, const char *argv[])
{
	if (!has_accepted(osmo_ss7_asp_find_by_name(vty->index, argv[0])))
		return library_no_asp(self, vty, argc, argv);
	vty_out(vty, "%% This ASP has accepted a connection, and libosmo-sigtran would crash deleting it.%s",
		VTY_NEWLINE);
	vty_out(vty, "%% Take it out of its AS now, and out of the configuration file before the next start.%s",
		VTY_NEWLINE);
	return CMD_WARNING;
}

void install_lib_element(int node_type, struct cmd_element *cmd)
{
	if (node_type == L_CS7_NODE && !strcmp(cmd->string, "no asp NAME")) {
		library_no_asp = cmd->func;
		cmd->func = no_asp;
	}
	SS_REAL(install_lib_element)(node_type, cmd);
}
