/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The destinations, and which of their ways are in use. */
#include <stdlib.h>
#include <string.h>

#include "proto/ss7/agreement.h"
#include "route/route_private.h"
#include "route/sls.h"

/* All that 14 bits can need is 32,767. */
#define MAX_NODES 262144
#define MAX_SPLITS_BY_ONE 32768

static void *copy_of(const void *bytes, size_t len)
{
	void *copy = bytes && len ? malloc(len) : NULL;

	OSMO_ASSERT(copy || !bytes || !len);
	return copy ? memcpy(copy, bytes, len) : NULL;
}

static ss_dest *copy_dest(struct ss_router *router, const ss_dest *d)
{
	ss_dest *copy = copy_of(d, sizeof(*d));

	router->n_nodes++;
	copy->ways = copy_of(d->ways, d->n_ways * sizeof(*d->ways));
	copy->by_sls = copy_of(d->by_sls, SS_NUM_SLS);
	return copy;
}

void ss_dests_free(ss_dest *d)
{
	if (!d)
		return;
	ss_dests_free(d->half[0]);
	ss_dests_free(d->half[1]);
	free(d->ways);
	free(d->by_sls);
	free(d);
}

static bool split(struct ss_router *router, ss_dest *d)
{
	ss_dest *low, *high;

	if (router->n_nodes + 2 > MAX_NODES) {
		ss_routing_count(SS_COUNT_TABLE_FULL);
		return false;
	}
	low = copy_dest(router, d);
	high = copy_dest(router, d);
	free(d->ways);
	free(d->by_sls);
	*d = (ss_dest){ { low, high }, low->linksets, low->is_untold, .ways = NULL };
	return true;
}

ss_dest *ss_dest_find(const struct ss_router *router, uint32_t pc)
{
	ss_dest *d = router->root;

	for (unsigned int wild = router->width; d->half[0];)
		d = d->half[pc >> --wild & 1];
	return d;
}

struct ss_way *ss_dest_way(const ss_dest *d, const struct ss_linkset *set)
{
	ss_for_each_way (way, d) {
		if (ss_way_linkset(way) == set)
			return way;
	}
	return NULL;
}

static unsigned int visit_below(ss_dest *d, struct ss_affected block, const struct ss_search_filter *filter,
				ss_dest_cb visit, void *priv)
{
	if (!ss_blocks_meet(block, filter->within) || (filter->only_untold && !d->is_untold) ||
	    (filter->via && !(d->linksets & ss_linkset_bit(filter->via))))
		return 0;
	if (!d->half[0]) {
		visit(priv, d, block.wild > filter->within.wild ? filter->within : block);
		return 1;
	}
	return 1 + visit_below(d->half[0], ss_half(block, 0), filter, visit, priv) +
	       visit_below(d->half[1], ss_half(block, 1), filter, visit, priv);
}

unsigned int ss_dests_visit(struct ss_router *router, struct ss_search_filter filter, ss_dest_cb visit, void *priv)
{
	return visit_below(router->root, ss_all_of(router), &filter, visit, priv);
}

/* A default route to a carrier does not stand in for home's own routes. */
static bool may_serve(const ss_dest *d, const struct ss_way *way)
{
	return way->reported != SS_UNAVAILABLE && (!d->is_home || ss_way_linkset(way)->is.is_trusted ||
						   way->route->given.codes.mask == d->ways->route->given.codes.mask);
}

struct ss_linkset *ss_dest_awaited(const ss_dest *d, const struct ss_linkset *but)
{
	ss_for_each_way (way, d) {
		struct ss_linkset *set = ss_way_linkset(way);

		if (set != but && (set->is.state == SS_LINKSET_PENDING || set->is.state == SS_LINKSET_STANDBY) &&
		    may_serve(d, way))
			return set;
	}
	return NULL;
}

/* 0 if it cannot be used. The longest mask is best; then a route that is not restricted; then the priority. */
static uint64_t merit_of(const ss_dest *d, const struct ss_way *way)
{
	const struct ss_given_route *route = &way->route->given;

	if (route->via->is.state != SS_LINKSET_ACTIVE || !may_serve(d, way))
		return 0;
	return (uint64_t)route->codes.mask << 34 | (uint64_t)way->reported << 32 | (uint32_t)~route->priority;
}

static void share(ss_dest *d, uint32_t used)
{
	if (!(used & (used - 1))) {
		free(d->by_sls);
		d->by_sls = NULL;
		return;
	}
	if (!d->by_sls) {
		d->by_sls = malloc(SS_NUM_SLS);
		OSMO_ASSERT(d->by_sls);
		memset(d->by_sls, d->n_used ? d->first_used : SS_NOBODY, SS_NUM_SLS);
	}
	ss_share_sls(d->by_sls, used, true);
}

enum ss_level ss_dest_offer(const ss_dest *d)
{
	return g_routing.drained_us ? SS_UNAVAILABLE : d->level;
}

static void choose(ss_dest *d)
{
	uint32_t used = 0, was_used = 0;
	uint64_t best = 0;

	d->level = d->is_own ? SS_AVAILABLE : SS_UNAVAILABLE;
	for (unsigned int i = 0; i < d->n_ways; i++) {
		uint64_t merit = merit_of(d, &d->ways[i]);

		was_used |= d->ways[i].is_used << i;
		if (merit > best) {
			best = merit;
			used = 0;
			d->level = d->ways[i].reported;
		}
		used |= (merit && merit == best) << i;
	}
	if (used != was_used)
		share(d, used);
	d->n_used = __builtin_popcount(used);
	d->first_used = used ? __builtin_ctz(used) : 0;
	d->is_untold |= d->told != ss_dest_offer(d) || used != was_used;
	for (unsigned int i = 0; i < d->n_ways; i++) {
		d->ways[i].is_used = used >> i & 1;
		d->ways[i].is_barred = d->ways[i].is_used && (d->n_used == 1 || !d->ways[i].is_normal);
	}
}

static void choose_below(ss_dest *d, uint64_t linksets)
{
	if (linksets && !(d->linksets & linksets))
		return;
	if (!d->half[0]) {
		choose(d);
		return;
	}
	choose_below(d->half[0], linksets);
	choose_below(d->half[1], linksets);
	d->is_untold |= d->half[0]->is_untold || d->half[1]->is_untold;
}

void ss_dests_choose(struct ss_router *router, const struct ss_linkset *set)
{
	choose_below(router->root, set ? ss_linkset_bit(set) : 0);
	router->has_changed = true;
}

static void report_below(struct ss_linkset *set, ss_dest *d, struct ss_affected here, struct ss_affected block,
			 enum ss_level level)
{
	if (!(d->linksets & ss_linkset_bit(set)) || !ss_blocks_meet(here, block))
		return;
	if (!d->half[0]) {
		struct ss_way *way = ss_dest_way(d, set);

		if (!way || way->reported == level)
			return;
		if (here.wild <= block.wild) {
			way->reported = level;
			d->is_untold = set->router->has_changed = true;
			choose(d);
			return;
		}
		if (set->n_splits >= MAX_SPLITS_BY_ONE) {
			ss_routing_count(SS_COUNT_TABLE_FULL);
			return;
		}
		if (!split(set->router, d))
			return;
		set->n_splits++;
	}
	report_below(set, d->half[0], ss_half(here, 0), block, level);
	report_below(set, d->half[1], ss_half(here, 1), block, level);
	d->is_untold |= d->half[0]->is_untold || d->half[1]->is_untold;
}

void ss_dests_report(struct ss_linkset *set, struct ss_affected block, enum ss_level level)
{
	report_below(set, set->router->root, ss_all_of(set->router), block, level);
}

static bool are_alike(const ss_dest *a, const ss_dest *b)
{
	if (a->half[0] || b->half[0] || a->is_own != b->is_own || a->is_home != b->is_home || a->n_ways != b->n_ways)
		return false;
	for (unsigned int i = 0; i < a->n_ways; i++) {
		if (a->ways[i].route != b->ways[i].route || a->ways[i].reported != b->ways[i].reported)
			return false;
	}
	return true;
}

/* Whose report made the split is not known, so each that could have gets it back. */
static void join(struct ss_router *router, ss_dest *d)
{
	ss_dest *low = d->half[0];

	ss_dests_free(d->half[1]);
	*d = *low;
	free(low);
	router->n_nodes -= 2;
	ss_for_each_way (way, d)
		ss_way_linkset(way)->n_splits -= !!ss_way_linkset(way)->n_splits;
}

static void note_told_below(struct ss_router *router, ss_dest *d)
{
	if (!d->is_untold)
		return;
	d->is_untold = false;
	d->retold = 0;
	if (d->half[0]) {
		note_told_below(router, d->half[0]);
		note_told_below(router, d->half[1]);
		if (are_alike(d->half[0], d->half[1]))
			join(router, d);
		return;
	}
	d->told = ss_dest_offer(d);
	ss_for_each_way (way, d)
		way->told_barred = way->is_barred;
}

void ss_dests_note_told(struct ss_router *router)
{
	note_told_below(router, router->root);
}

/* Of a linkset's routes, only the best can ever be used. */
static void add_way(ss_dest *d, struct ss_route *route)
{
	const struct ss_given_route *best = d->n_ways ? &d->ways->route->given : &route->given;
	bool is_normal = route->given.codes.mask == best->codes.mask && route->given.priority == best->priority;

	if (d->n_ways == SS_MAX_WAYS || ss_dest_way(d, route->given.via))
		return;
	d->ways[d->n_ways++] = (struct ss_way){ route, SS_AVAILABLE, is_normal, .is_used = false };
	d->linksets |= ss_linkset_bit(route->given.via);
	route->given.via->is_backup |= !is_normal && route->given.codes.mask == best->codes.mask;
}

/* `routes` are those that meet the block, best first. The recursion is as deep as a point code is wide. */
static ss_dest *build(struct ss_router *router, struct ss_affected block, struct ss_route **routes, unsigned int n)
{
	struct ss_way ways[SS_MAX_WAYS];
	ss_dest d = { .is_untold = true, .ways = ways };
	struct ss_route **meeting;
	bool is_divided = false;

	for (unsigned int i = 0; i < n && !is_divided; i++)
		is_divided = ss_share_in(routes[i]->given.codes, block) == SS_SHARE_SOME;
	if (is_divided && router->n_nodes >= MAX_NODES / 2) {
		ss_routing_count(SS_COUNT_TABLE_FULL);
		is_divided = false;
	}
	meeting = is_divided ? copy_of((void *)routes, n * sizeof(struct ss_route *)) : NULL;
	for (unsigned int half = 0; meeting && half < 2; half++) {
		unsigned int n_meeting = 0;

		for (unsigned int i = 0; i < n; i++) {
			if (ss_share_in(routes[i]->given.codes, ss_half(block, half)))
				meeting[n_meeting++] = routes[i];
		}
		d.half[half] = build(router, ss_half(block, half), meeting, n_meeting);
		d.linksets |= d.half[half]->linksets;
	}
	free((void *)meeting);
	for (unsigned int i = 0; !is_divided && i < n; i++) {
		if (ss_share_in(routes[i]->given.codes, block) != SS_SHARE_ALL)
			continue;
		d.is_own |= routes[i]->is_own;
		d.is_home |= routes[i]->is_home;
		if (routes[i]->given.via && !d.is_own)
			add_way(&d, routes[i]);
	}
	return copy_dest(router, &d);
}

static void inherit_ways(ss_dest *d, const ss_dest *old)
{
	uint8_t place[SS_MAX_WAYS];

	d->told = old->told;
	d->retold = old->retold;
	for (unsigned int i = 0; i < old->n_ways; i++) {
		struct ss_way *way = ss_dest_way(d, ss_way_linkset(&old->ways[i]));

		place[i] = way ? way - d->ways : SS_NOBODY;
		if ((old->ways[i].told_barred || old->ways[i].is_normal) &&
		    (!way || way->is_normal != old->ways[i].is_normal))
			d->retold |= ss_linkset_bit(ss_way_linkset(&old->ways[i]));
		if (!way)
			continue;
		way->reported = old->ways[i].reported;
		way->told_barred = old->ways[i].told_barred;
	}
	/* Each SLS keeps its way. As none is marked as used, choose() shares out the rest. */
	if (!old->n_used || d->n_ways < 2)
		return;
	d->by_sls = malloc(SS_NUM_SLS);
	OSMO_ASSERT(d->by_sls);
	for (unsigned int sls = 0; sls < SS_NUM_SLS; sls++)
		d->by_sls[sls] = place[old->by_sls && old->n_used > 1 ? old->by_sls[sls] : old->first_used];
}

/* What the neighbours have said, and have been told. */
static void inherit(struct ss_router *router, ss_dest *d, const ss_dest *old)
{
	while (old->half[0] && !d->half[0] && !split(router, d))
		old = old->half[0];
	if (!d->half[0]) {
		inherit_ways(d, old);
		return;
	}
	inherit(router, d->half[0], old->half[0] ? old->half[0] : old);
	inherit(router, d->half[1], old->half[0] ? old->half[1] : old);
}

/* Own point codes come first, so that they get no way. Equals keep their order. */
static int compare_routes(const void *pa, const void *pb)
{
	const struct ss_route *a = *(struct ss_route *const *)pa, *b = *(struct ss_route *const *)pb;

	if (a->is_own != b->is_own)
		return b->is_own - a->is_own;
	if (a->given.codes.mask != b->given.codes.mask)
		return a->given.codes.mask > b->given.codes.mask ? -1 : 1;
	if (a->given.priority != b->given.priority)
		return a->given.priority < b->given.priority ? -1 : 1;
	return (a > b) - (a < b);
}

/* From router->routes. The old destinations' routes must still be there. */
void ss_dests_rebuild(struct ss_router *router)
{
	struct ss_route **sorted = calloc(router->n_routes + 1, sizeof(struct ss_route *));
	ss_dest *old = router->root;
	struct ss_linkset *set;

	OSMO_ASSERT(sorted);
	for (unsigned int i = 0; i < router->n_routes; i++)
		sorted[i] = &router->routes[i];
	qsort((void *)sorted, router->n_routes, sizeof(struct ss_route *), compare_routes);
	llist_for_each_entry (set, &router->linksets, list)
		set->is_backup = false;
	router->n_nodes = 0;
	router->root = build(router, ss_all_of(router), sorted, router->n_routes);
	ss_service_alarm("routes",
			 router->n_nodes < MAX_NODES / 2 ?
				 NULL :
				 "the routes divide the point codes into too many blocks, so some are not in force");
	if (old)
		inherit(router, router->root, old);
	ss_dests_free(old);
	free((void *)sorted);
	ss_dests_choose(router, NULL);
}
