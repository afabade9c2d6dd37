/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Alarms for linksets and destinations that are lost, and for translations that lead nowhere. */
#include <stdio.h>
#include <string.h>

#include "route/route_private.h"

/* Until then, what has never been up may still be connecting. */
#define GRACE_US (60 * SS_SECOND)

const char *ss_route_str_buf(char *buf, const struct ss_router *router, struct ss_point_codes codes)
{
	uint32_t wild = ~codes.mask & ((1U << router->width) - 1);
	int len = sprintf(buf, "%s", SS_PC_STR(router, codes.value));

	if (wild & (wild + 1))
		sprintf(buf + len, "/%s", SS_PC_STR(router, codes.mask));
	else if (wild)
		sprintf(buf + len, "/%u", router->width - __builtin_popcount(wild));
	return buf;
}

static void set_alarm(const struct ss_router *router, const char *kind, const char *what, const char *text)
{
	ss_service_alarm(router->instance ? talloc_asprintf(OTC_SELECT, "%s:%u:%s", kind, router->instance, what) :
					    talloc_asprintf(OTC_SELECT, "%s:%s", kind, what),
			 text);
}

void ss_linkset_alarm(struct ss_linkset *set, bool is_raised)
{
	if (is_raised != set->has_alarm)
		set_alarm(set->router, "linkset", set->name,
			  is_raised ? talloc_asprintf(OTC_SELECT, "AS %s has no active link", set->name) : NULL);
	set->has_alarm = is_raised;
}

static const char *describe_loss(const struct ss_router *router, const struct ss_route *route, const char *codes)
{
	if (!route->is_in_use)
		return talloc_asprintf(OTC_SELECT, "%s has no usable route", codes);
	return talloc_asprintf(OTC_SELECT, "a part of %s has no usable route, starting with %s", codes,
			       SS_ROUTE_STR(router, route->first_lost));
}

static void route_alarm(const struct ss_router *router, struct ss_route *route, bool is_raised)
{
	const char *codes = is_raised != route->has_alarm ? SS_ROUTE_STR(router, route->given.codes) : NULL;

	if (codes)
		set_alarm(router, "destination", codes, is_raised ? describe_loss(router, route, codes) : NULL);
	route->has_alarm = is_raised;
}

void ss_route_alarms_clear(struct ss_router *router)
{
	for (unsigned int i = 0; i < router->n_routes; i++)
		route_alarm(router, &router->routes[i], false);
}

/* A destination is known by its best route. One that we have let go ourselves is not lost. */
static void note_state(void *priv, ss_dest *d, struct ss_affected block)
{
	const struct ss_linkset *awaited = d->n_used ? NULL : ss_dest_awaited(d, NULL);
	struct ss_route *route;

	if (!d->n_ways)
		return;
	route = d->ways->route;
	route->was_reachable |= d->n_used;
	route->is_in_use |= d->n_used;
	if (route->is_lost || d->n_used || (awaited && awaited->is.state == SS_LINKSET_STANDBY))
		return;
	route->is_lost = true;
	route->first_lost = (struct ss_point_codes){ block.pc, UINT32_MAX << block.wild };
}

/* The alarm has the name of the point codes, so it stays if another route to them has become the best, and is lost. */
static void end_alarm(struct ss_router *router, struct ss_route *route)
{
	for (struct ss_route *heir = router->routes; heir < router->routes + router->n_routes; heir++) {
		if (heir->is_lost && !memcmp(&heir->given.codes, &route->given.codes, sizeof(route->given.codes))) {
			heir->has_alarm = true;
			route->has_alarm = false;
			return;
		}
	}
	route_alarm(router, route, false);
}

static const char *describe_dead_ends(const struct ss_router *router)
{
	const struct ss_routing_plan *plan = ss_plan_in_force();
	uint32_t first = 0, previous = SS_NO_PC;
	unsigned int n = 0;

	for (unsigned int i = 0; i < plan->n_targets; previous = plan->targets[i++] / 2) {
		uint32_t pc = plan->targets[i] / 2;

		if (pc != previous && !ss_dest_find(router, pc)->n_ways && !n++)
			first = pc;
	}
	if (!n)
		return NULL;
	if (n == 1)
		return talloc_asprintf(OTC_SELECT, "titles are translated to %s, which has no route",
				       SS_PC_STR(router, first));
	return talloc_asprintf(OTC_SELECT, "titles are translated to %s and %u more, which have no route",
			       SS_PC_STR(router, first), n - 1);
}

const char *ss_routing_dead_ends(void)
{
	ss_routing_follow_policy();
	ss_routing_settle();
	return describe_dead_ends(ss_router_of(0));
}

static void review_translations(const struct ss_router *router)
{
	static bool is_raised;
	const char *text = describe_dead_ends(router);

	if (text || is_raised)
		ss_service_alarm("translation", text);
	is_raised = text;
}

void ss_route_alarms_review(struct ss_router *router)
{
	bool is_late = g_routing.started_us && ss_routing_now() >= g_routing.started_us + GRACE_US;
	struct ss_linkset *set;

	if (g_routing.is_ending)
		return;
	if (!router->instance)
		review_translations(router);
	for (unsigned int i = 0; i < router->n_routes; i++)
		router->routes[i].is_lost = router->routes[i].is_in_use = false;
	ss_dests_visit(router, (struct ss_search_filter){ .within = ss_all_of(router) }, note_state, NULL);
	for (unsigned int i = 0; i < router->n_routes; i++) {
		if (router->routes[i].has_alarm && !router->routes[i].is_lost)
			end_alarm(router, &router->routes[i]);
	}
	for (unsigned int i = 0; i < router->n_routes; i++) {
		struct ss_route *route = &router->routes[i];

		route->is_missed &= route->is_lost;
		route_alarm(router, route,
			    route->is_lost &&
				    (route->has_alarm || route->was_reachable || route->is_missed || is_late));
	}
	llist_for_each_entry (set, &router->linksets, list) {
		set->has_been_active |= set->is.state == SS_LINKSET_ACTIVE;
		ss_linkset_alarm(set, set->is.state < SS_LINKSET_STANDBY && set->is.max_len && !set->is.is_overridden &&
					      (set->has_been_active || is_late));
	}
}
