/* SPDX-License-Identifier: GPL-2.0-or-later */
/* `no asp` and `no as` refuse what libosmo-sigtran would not survive deleting: an ASP that has ever accepted a
 * connection, and in 2.3 an AS with a configured route that repeats the one that its routing key implies.
 * Nor may an AS go while the `routing` node names it, since `write` would then save a file that does not load. */
#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>
#include <osmocom/vty/vty.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/library_command.h"

/* A talloc child of its ASP, so it goes when that does. */
struct accepted {
	struct llist_head list;
	const void *asp;
};

static LLIST_HEAD(all_accepted);
static ss_command_cb library_no_asp, library_no_as;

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

void ss_guard_note_accepted(struct osmo_ss7_asp *asp)
{
	struct accepted *entry;

	if (has_accepted(asp))
		return;
	entry = talloc(asp, struct accepted);
	OSMO_ASSERT(entry);
	entry->asp = asp;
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

struct routes_of {
	const struct osmo_ss7_as *as;
	struct ss_given_route *routes;
	unsigned int n;
	bool has_twin;
};

/* The library would delete one of the two, and leave the other pointing to the AS. */
static void note_route(void *priv, struct ss_given_route route, const struct osmo_ss7_as *as)
{
	struct routes_of *of = priv;

	if (as != of->as)
		return;
	for (const struct ss_given_route *other = of->routes; other && other < of->routes + of->n; other++)
		of->has_twin |= other->is_implied != route.is_implied && other->codes.value == route.codes.value &&
				other->codes.mask == route.codes.mask;
	SS_APPEND(OTC_SELECT, of->routes, of->n, route);
}

static int no_as(struct cmd_element *self, struct vty *vty, int argc, const char *argv[])
{
	struct routes_of of = { .as = osmo_ss7_as_find_by_name(vty->index, argv[0]) };

	if (of.as && vty->index == osmo_ss7_instance_find(0) && ss_routing_names(argv[0])) {
		vty_out(vty, "%% First remove the lines of the 'routing' node that name this AS.%s", VTY_NEWLINE);
		return CMD_WARNING;
	}
	if (of.as)
		ss_hook_routes(vty->index, note_route, &of);
	if (!of.has_twin)
		return library_no_as(self, vty, argc, argv);
	vty_out(vty, "%% First remove the route to this AS's routing key, or libosmo-sigtran would crash.%s",
		VTY_NEWLINE);
	return CMD_WARNING;
}

bool ss_guard_no_asp_start(void)
{
	library_no_asp = ss_library_command_replace(L_CS7_NODE, "no asp", no_asp);
	library_no_as = ss_library_command_replace(L_CS7_NODE, "no as", no_as);
	return library_no_asp && library_no_as;
}
