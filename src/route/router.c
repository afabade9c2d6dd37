/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The routers: their routes, their linksets, and the order in which their work is done. */
#include <string.h>

#include <osmocom/core/hashtable.h>
#include <osmocom/core/stats.h>

#include "route/route_private.h"
#include "route/sls.h"

#define TICK_US 100000

struct ss_routing g_routing;
void (*ss_routing_refresh)(void);
unsigned int ss_routing_revision;

static DEFINE_HASHTABLE(by_id, 8);
static struct osmo_timer_list tick;
static bool is_unsettled;

static const struct rate_ctr_desc counters[] = {
	[SS_COUNT_TRANSLATED] = { "gtt:translated", "Messages whose global title was translated" },
	[SS_COUNT_UNTRANSLATED] = { "gtt:no_translation", "Messages for our point code that could not be translated" },
	[SS_COUNT_GTT_UNREACHABLE] = { "gtt:unreachable", "Messages whose translation was unreachable or prohibited" },
	[SS_COUNT_HOPS] = { "gtt:hops", "Messages that had run out of hops, or went round in a circle" },
	[SS_COUNT_RETURNED] = { "gtt:returned", "Messages returned to their sender" },
	[SS_COUNT_DIALOGUE_FORGOTTEN] = { "gtt:forgotten", "Dialogues whose member was forgotten, for lack of room" },
	[SS_COUNT_NO_ROUTE] = { "route:none", "Messages without a usable route" },
	[SS_COUNT_LOOP] = { "route:loop", "Messages whose only route led back to their sender" },
	[SS_COUNT_UNFIT] = { "route:unfit", "Messages that their route's link cannot carry" },
	[SS_COUNT_FOREIGN_NI] = { "route:foreign_ni", "Messages with another network indicator than ours" },
	[SS_COUNT_DIVERTED] = { "route:diverted", "Times that an SLS rested before it moved to another link" },
	[SS_COUNT_DIVERTED_EARLY] = { "route:diverted_early", "Times that one moved early, for lack of room" },
	[SS_COUNT_NOTICES_SENT] = { "management:sent", "Route management messages sent" },
	[SS_COUNT_NOTICES_TAKEN] = { "management:taken", "Route management messages acted on" },
	[SS_COUNT_NOTICES_LIMITED] = { "management:limited", "Answers and relayed reports not sent, by a rate limit" },
	[SS_COUNT_TABLE_FULL] = { "management:table_full", "Reports not kept, for lack of room" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:routing", "Screening routing", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static void add_route(struct ss_router *router, struct ss_route route)
{
	route.given.codes.mask &= (1U << router->width) - 1;
	route.given.codes.value &= route.given.codes.mask;
	SS_APPEND(router, router->routes, router->n_routes, route);
}

static struct ss_linkset *find_by_name(const struct ss_router *router, const char *name)
{
	struct ss_linkset *set;

	llist_for_each_entry (set, &router->linksets, list) {
		if (!strcmp(set->name, name))
			return set;
	}
	return NULL;
}

static void add_planned(struct ss_router *router, const struct ss_routing_plan *plan)
{
	struct ss_linkset *set;

	for (unsigned int i = 0; i < plan->n_routes; i++) {
		set = find_by_name(router, plan->routes[i].via);
		if (set)
			add_route(router, (struct ss_route){ .given = { plan->routes[i].codes, set,
									plan->routes[i].priority, false } });
	}
	llist_for_each_entry (set, &router->linksets, list) {
		set->is_silent = false;
		for (unsigned int i = 0; i < plan->n_silent; i++)
			set->is_silent |= !strcmp(set->name, plan->silent[i]);
	}
}

bool ss_routing_names(const char *linkset)
{
	const struct ss_routing_plan *plan = ss_plan_in_force();
	bool found = false;

	for (unsigned int i = 0; i < plan->n_routes; i++)
		found |= !strcmp(plan->routes[i].via, linkset);
	for (unsigned int i = 0; i < plan->n_silent; i++)
		found |= !strcmp(plan->silent[i], linkset);
	return found;
}

/* So that an alarm is neither cleared nor raised again while its point codes have a route, whichever that is. */
static void inherit_alarms(struct ss_router *router, struct ss_route *old, unsigned int n_old)
{
	for (unsigned int i = 0, next = 0; i < n_old; i++) {
		for (unsigned int tried = 0; old[i].given.via && tried < router->n_routes; tried++, next++) {
			struct ss_route *route = &router->routes[next % router->n_routes];

			if (!route->given.via ||
			    memcmp(&route->given.codes, &old[i].given.codes, sizeof(route->given.codes)) != 0)
				continue;
			route->was_reachable |= old[i].was_reachable;
			route->is_missed |= old[i].is_missed;
			route->has_alarm |= old[i].has_alarm;
			old[i].has_alarm = false;
			next++;
			break;
		}
	}
	ss_route_alarms_clear(&(struct ss_router){ router->instance, router->point, router->width, .routes = old,
						   .n_routes = n_old });
}

static bool is_covered(const struct ss_router *router, const struct ss_given_route *implied)
{
	for (unsigned int i = 0; i < router->n_routes; i++) {
		const struct ss_given_route *route = &router->routes[i].given;

		if (route->via == implied->via && (implied->codes.value & route->codes.mask) == route->codes.value)
			return true;
	}
	return false;
}

static void rebuild(struct ss_router *router)
{
	const struct ss_policy *policy = ss_engine_policy(g_service.engine);
	struct ss_route *old = router->routes;
	unsigned int n_old = router->n_routes;

	router->must_rebuild = false;
	router->routes = NULL;
	router->n_routes = 0;
	for (size_t i = 0; i < ARRAY_SIZE(router->point.pcs); i++) {
		if (router->point.pcs[i] != SS_NO_PC)
			add_route(router, (struct ss_route){ .given.codes = { router->point.pcs[i], UINT32_MAX },
							     .is_own = true });
	}
	for (unsigned int i = 0; i < policy->home.n_point_codes; i++)
		add_route(router, (struct ss_route){ .given.codes = policy->home.point_codes[i], .is_home = true });
	for (unsigned int i = 0; i < router->n_given; i++) {
		if (!router->given[i].is_implied)
			add_route(router, (struct ss_route){ .given = router->given[i] });
	}
	if (!router->instance)
		add_planned(router, ss_routing_plan(policy));
	for (unsigned int i = 0; i < router->n_given; i++) {
		if (router->given[i].is_implied && !is_covered(router, &router->given[i]))
			add_route(router, (struct ss_route){ .given = router->given[i] });
	}
	ss_dests_rebuild(router);
	inherit_alarms(router, old, n_old);
	talloc_free(old);
}

struct ss_router *ss_router_of(unsigned int instance)
{
	struct ss_router *router = g_routing.routers[instance];

	if (router)
		return router;
	router = g_routing.routers[instance] = talloc_zero(g_routing.ctx, struct ss_router);
	OSMO_ASSERT(router);
	router->instance = instance;
	router->point = (struct ss_signalling_point){ { SS_NO_PC, SS_NO_PC }, { { 3, 8, 3 } }, 0 };
	router->width = ss_point_code_width(router->point.format);
	INIT_LLIST_HEAD(&router->linksets);
	rebuild(router);
	return router;
}

static bool has_routes(const struct ss_router *router, const struct ss_given_route *routes, unsigned int n)
{
	for (unsigned int i = 0; i < n && n == router->n_given; i++) {
		const struct ss_given_route *a = &routes[i], *b = &router->given[i];

		if (a->codes.value != b->codes.value || a->codes.mask != b->codes.mask || a->via != b->via ||
		    a->priority != b->priority)
			return false;
	}
	return n == router->n_given;
}

void ss_router_describe(struct ss_router *router, const struct ss_signalling_point *point,
			const struct ss_given_route *routes, unsigned int n_routes)
{
	unsigned int width = OSMO_MIN(ss_point_code_width(point->format), SS_MAX_WILD_BITS);
	bool is_same = width == router->width && !memcmp(point->pcs, router->point.pcs, sizeof(point->pcs)) &&
		       has_routes(router, routes, n_routes);

	router->point = *point;
	if (is_same)
		return;
	if (width != router->width) {
		ss_dests_free(router->root);
		router->root = NULL;
		router->width = width;
	}
	talloc_free(router->given);
	router->given = n_routes ? talloc_memdup(router, routes, n_routes * sizeof(*routes)) : NULL;
	router->n_given = n_routes;
	rebuild(router);
	is_unsettled = true;
}

const struct ss_signalling_point *ss_router_point(const struct ss_router *router)
{
	return &router->point;
}

bool ss_router_is_local(const struct ss_router *router, uint32_t pc)
{
	pc &= (1U << router->width) - 1;
	return pc == router->point.pcs[0] || pc == router->point.pcs[1];
}

const struct ss_linkset *ss_router_next_hop(const struct ss_router *router, uint32_t dpc)
{
	const ss_dest *d = ss_dest_find(router, dpc);

	return d->n_ways ? ss_way_linkset(&d->ways[d->first_used]) : NULL;
}

void ss_linkset_add(struct ss_router *router, struct ss_linkset *set)
{
	static uint32_t last_id;

	set->router = router;
	set->id = ++last_id;
	set->is.adjacent = SS_NO_PC;
	memset(set->by_sls, SS_NOBODY, sizeof(set->by_sls));
	INIT_LLIST_HEAD(&set->waiting);
	llist_add_tail(&set->list, &router->linksets);
	hash_add(by_id, &set->by_id, set->id);
	router->must_rebuild = is_unsettled = true;
}

struct ss_linkset *ss_linkset_by_id(uint32_t id)
{
	struct ss_linkset *set;

	hash_for_each_possible (by_id, set, by_id, id) {
		if (set->id == id)
			return set;
	}
	return NULL;
}

/* Each link that stays keeps its place, and so its SLS values. */
static void place_links(struct ss_linkset *set, struct ss_link *const *links)
{
	uint32_t kept = 0, placed = 0, before = set->active;

	for (unsigned int i = 0; i < SS_MAX_LINKS; i++) {
		set->is.links[i] = NULL;
		for (unsigned int j = 0; before >> i & 1 && j < SS_MAX_LINKS; j++) {
			if (links[j] && links[j]->id == set->link_ids[i]) {
				set->is.links[i] = links[j];
				kept |= 1U << i;
				placed |= 1U << j;
			}
		}
	}
	set->active = kept;
	for (unsigned int j = 0; j < SS_MAX_LINKS; j++) {
		unsigned int place = __builtin_ctz(~set->active);

		if (!links[j] || placed >> j & 1)
			continue;
		set->is.links[place] = links[j];
		set->link_ids[place] = links[j]->id;
		set->active |= 1U << place;
	}
	set->untold = (set->untold & kept) | (set->active & ~kept);
	if (set->active != before)
		ss_share_sls(set->by_sls, set->active, false);
}

void ss_linkset_update(struct ss_linkset *set, const struct ss_linkset_status *status)
{
	bool has_changed = status->state != set->is.state,
	     changes_routes = has_changed || status->is_trusted != set->is.is_trusted;
	struct ss_router *router = set->router;

	router->must_review |= status->can_stand_by != set->is.can_stand_by;
	set->is = *status;
	place_links(set, status->links);
	router->has_changed |= set->untold;
	is_unsettled = true;
	/* While it was away we could not hear that a destination is back. Those of one on standby age instead. */
	if (has_changed && status->state != SS_LINKSET_STANDBY) {
		ss_dests_report(set, ss_all_of(router), SS_AVAILABLE);
		memset(set->congested, 0, sizeof(set->congested));
	}
	if (changes_routes)
		ss_dests_choose(router, set);
}

void ss_linkset_remove(struct ss_linkset *set)
{
	struct ss_router *router = set->router;
	unsigned int n = 0;

	for (unsigned int i = 0; i < router->n_given; i++) {
		if (router->given[i].via != set)
			router->given[n++] = router->given[i];
	}
	router->n_given = n;
	llist_del(&set->list);
	hash_del(&set->by_id);
	ss_linkset_alarm(set, false);
	rebuild(router);
	ss_transfer_retry(set, false);
	is_unsettled = true;
}

/* Before a message is routed, those that have waited take the ways that have opened. */
void ss_routing_settle(void)
{
	void (*refresh)(void) = ss_routing_refresh;
	struct ss_linkset *set;

	ss_routing_refresh = NULL;
	if (refresh)
		refresh();
	if (!is_unsettled)
		return;
	is_unsettled = false;
	ss_for_each_router (router) {
		if (router->must_rebuild)
			rebuild(router);
		llist_for_each_entry (set, &router->linksets, list)
			ss_transfer_retry(set, true);
	}
}

void ss_routing_follow_policy(void)
{
	ss_for_each_router (router)
		router->must_rebuild = is_unsettled = true;
}

void ss_routing_end_turn(void)
{
	ss_routing_settle();
	ss_for_each_router (router) {
		if (router->has_changed || router->must_review) {
			ss_linksets_review(router);
			ss_routing_revision++;
		}
		if (router->has_changed) {
			ss_notices_announce(router);
			ss_route_alarms_review(router);
			/* A neighbour's report may have opened a way too. */
			is_unsettled = true;
		}
		router->has_changed = router->must_review = false;
	}
	ss_routing_settle();
}

static void on_tick(void *data)
{
	static unsigned int n;
	uint64_t now_us = ss_routing_now();
	bool is_second = ++n % (SS_SECOND / TICK_US) == 0;

	ss_routing_settle();
	ss_transfer_tick();
	ss_table_sweep(&ss_gtt_dialogues.table, now_us);
	ss_drain_tick();
	ss_for_each_router (router) {
		if (now_us >= router->audited_us + ss_plan_in_force()->audit_seconds * SS_SECOND) {
			router->audited_us = now_us;
			ss_notices_audit(router);
		}
		if (is_second && !router->instance)
			ss_subsystems_test(router);
		if (is_second)
			ss_route_alarms_review(router);
	}
	osmo_timer_schedule(&tick, 0, TICK_US);
}

void ss_routing_init(void *ctx)
{
	g_routing.ctx = ctx;
	g_routing.counters = rate_ctr_group_alloc(ctx, &counter_group, 0);
	ss_transfer_init();
	ss_gtt_init();
	ss_routing_vty_init();
	ss_gtt_vty_init();
}

void ss_routing_start(void)
{
	g_routing.started_us = ss_service_now();
	osmo_timer_setup(&tick, on_tick, NULL);
	on_tick(NULL);
}

/* What still waits is counted as shed. */
void ss_routing_stop(void)
{
	struct ss_linkset *set;

	ss_routing_settle();
	osmo_timer_del(&tick);
	ss_transfer_stop();
	ss_for_each_router (router) {
		llist_for_each_entry (set, &router->linksets, list)
			ss_transfer_retry(set, false);
	}
}
