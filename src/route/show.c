/* SPDX-License-Identifier: GPL-2.0-or-later */
/* `show routing` and `drain`. */
#include <inttypes.h>
#include <unistd.h>

#include "base/pause.h"
#include "route/route_private.h"
#include "vty/vty.h"

#define SHOW_ROUTING_STR SHOW_STR "Routes and global title translation\n"
#define DRAIN_STR "Turn the neighbours away, and let the messages that are here finish\n"
#define PATIENCE_US (2 * SS_SECOND)

static const char *const states[] = { [SS_LINKSET_DOWN] = "down",
				      [SS_LINKSET_PENDING] = "pending",
				      [SS_LINKSET_STANDBY] = "standby",
				      [SS_LINKSET_ACTIVE] = "active" };
static const char *const levels[] = {
	[SS_UNAVAILABLE] = "unavailable", [SS_RESTRICTED] = "restricted", [SS_AVAILABLE] = "available"
};

static void show_heading(struct vty *vty, const struct ss_router *router)
{
	SS_VTY_LINE(vty, "cs7 instance %u, point code %s", router->instance,
		    router->point.pcs[0] == SS_NO_PC ? "none" : SS_PC_STR(router, router->point.pcs[0]));
}

static void show_drain(struct vty *vty)
{
	const char *remainder = g_routing.drained_us ? ss_drain_remainder() : NULL;

	if (remainder)
		SS_VTY_LINE(vty, "Draining: %s", remainder);
	else
		SS_VTY_LINE(vty, "%s", g_routing.drained_us ? "Drained: it is safe to stop" : "In service");
}

struct table {
	struct vty *vty;
	struct ss_router *router;
	unsigned int n_dests, n_reachable;
};

static const char *state_of(const struct ss_way *way)
{
	const struct ss_linkset *set = ss_way_linkset(way);

	if (set->is.state != SS_LINKSET_ACTIVE)
		return states[set->is.state];
	if (way->reported == SS_UNAVAILABLE)
		return "prohibited by the neighbour";
	if (way->reported == SS_RESTRICTED)
		return way->is_used ? "in use, restricted" : "restricted";
	return way->is_used ? "in use" : "ready";
}

static void show_destination(void *priv, ss_dest *d, struct ss_affected block)
{
	struct table *t = priv;
	const char *name = SS_ROUTE_STR(t->router, ((struct ss_point_codes){ block.pc, UINT32_MAX << block.wild }));

	if (!d->n_ways || t->n_dests++ >= 10 * SS_LINES_SHOWN)
		return;
	ss_for_each_way (way, d) {
		const struct ss_linkset *set = ss_way_linkset(way);

		SS_VTY_LINE(t->vty, "%-16s %-12s %-16s %4u %-16s %s%s", way == d->ways ? name : "",
			    way == d->ways ? levels[d->level] : "", SS_ROUTE_STR(t->router, way->route->given.codes),
			    way->route->given.priority, set->name, state_of(way),
			    ss_congestion_of(set, block) ? ", congested" : "");
	}
}

DEFUN(show_routes, show_routes_cmd, "show routing routes",
      SHOW_ROUTING_STR "Each destination, and the state of its routes\n")
{
	ss_routing_settle();
	ss_for_each_router (router) {
		struct table t = { .vty = vty, .router = router };

		show_heading(vty, router);
		SS_VTY_LINE(vty, "%-16s %-12s %-16s %4s %-16s %s", "Destination", "State", "Route", "Prio", "Via",
			    "Route's state");
		ss_dests_visit(router, (struct ss_search_filter){ .within = ss_all_of(router) }, show_destination, &t);
		if (t.n_dests > 10 * SS_LINES_SHOWN)
			SS_VTY_LINE(vty, "and %u more destinations", t.n_dests - 10 * SS_LINES_SHOWN);
	}
	return CMD_SUCCESS;
}

static void show_link(struct vty *vty, const struct ss_linkset *set, unsigned int place)
{
	const struct ss_link *link = set->is.links[place];

	vty_out(vty, "  link %-16s %-10s %6" PRIu64 " queued; ", link->name,
		link->state == SS_LINK_CONGESTED ? "congested" : "active", link->n_taken - link->n_done);
	vty_out(vty, "%s",
		set->is.mode == SS_BY_SLS  ? "SLS" :
		set->is.mode == SS_IN_TURN ? "in turn" :
					     "every message");
	for (unsigned int sls = 0; set->is.mode == SS_BY_SLS && sls < 16; sls++) {
		if (set->by_sls[sls] == place)
			vty_out(vty, " %u", sls);
	}
	vty_out(vty, "%s", VTY_NEWLINE);
}

DEFUN(show_linksets, show_linksets_cmd, "show routing linksets",
      SHOW_ROUTING_STR "Each neighbour, and its active links\n")
{
	const struct ss_linkset *set;

	ss_routing_end_turn();
	ss_for_each_router (router) {
		show_heading(vty, router);
		llist_for_each_entry (set, &router->linksets, list) {
			vty_out(vty, "%-23s %s", set->name,
				set->is.max_len ? states[set->is.state] : "carries nothing, since SUA is not routed");
			if (set->is.state == SS_LINKSET_STANDBY)
				vty_out(vty, ", since %s",
					ss_drain_leaves(set) ? "we are draining" :
					set->can_deliver     ? "it has yet to answer" :
							       "we can deliver nothing that it would send");
			if (set->waiting_use.total)
				vty_out(vty, "; %u messages wait for it", set->waiting_use.total);
			vty_out(vty, "%s", VTY_NEWLINE);
			for (unsigned int i = 0; i < SS_MAX_LINKS; i++) {
				if (set->is.links[i])
					show_link(vty, set, i);
			}
		}
	}
	return CMD_SUCCESS;
}

static void count_destination(void *priv, ss_dest *d, struct ss_affected block)
{
	struct table *t = priv;

	t->n_dests += !!d->n_ways;
	t->n_reachable += !!d->n_used;
}

DEFUN(show_routing, show_routing_cmd, "show routing", SHOW_ROUTING_STR)
{
	const struct ss_linkset *set;

	ss_routing_settle();
	show_drain(vty);
	ss_for_each_router (router) {
		struct table t = { .vty = vty };
		unsigned int n_active = 0;

		ss_dests_visit(router, (struct ss_search_filter){ .within = ss_all_of(router) }, count_destination, &t);
		llist_for_each_entry (set, &router->linksets, list)
			n_active += set->is.state == SS_LINKSET_ACTIVE;
		show_heading(vty, router);
		SS_VTY_LINE(vty, "  %u of %u linksets are active, and %u of %u destinations can be reached", n_active,
			    llist_count(&router->linksets), t.n_reachable, t.n_dests);
	}
	return CMD_SUCCESS;
}

static void nap(void *data)
{
	usleep(50000);
}

DEFUN(drain, drain_cmd, "drain", DRAIN_STR)
{
	ss_drain_start(false);
	ss_routing_end_turn();
	while (ss_drain_remainder() && ss_service_now() < g_routing.drained_us + PATIENCE_US)
		ss_run_aside(nap, NULL);
	show_drain(vty);
	if (ss_drain_remainder())
		SS_VTY_LINE(vty, "'show routing' and the log say when it is done");
	return CMD_SUCCESS;
}

DEFUN(no_drain, no_drain_cmd, "no drain", NO_STR DRAIN_STR)
{
	ss_drain_end();
	show_drain(vty);
	return CMD_SUCCESS;
}

void ss_routing_vty_init(void)
{
	install_element_ve(&show_routing_cmd);
	install_element_ve(&show_routes_cmd);
	install_element_ve(&show_linksets_cmd);
	install_element(ENABLE_NODE, &drain_cmd);
	install_element(ENABLE_NODE, &no_drain_cmd);
}
