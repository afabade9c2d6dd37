/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Whether we can deliver anything that a neighbour might send. If not, it had better use our mate. */
#include "route/route_private.h"

/* A mate that routes through us needs a moment to take over, and to say so. If we left meanwhile and then came back,
 * two nodes in override mode would go on taking their gateways from each other. */
#define MATE_US SS_SECOND

/* The first kind of destination that is configured at all decides. */
enum kind {
	HOME, /* for a carrier */
	FAR_END, /* not a neighbour that is there to back others up, such as our mate */
	ANY,
	NUM_KINDS
};

struct review {
	const struct ss_linkset *set;
	bool exists[NUM_KINDS], is_served[NUM_KINDS];
};

/* A linkset that is inactive only by our own choice counts, or two sides would wait for each other. */
static bool is_served(const ss_dest *d, const struct ss_linkset *but)
{
	const struct ss_linkset *awaited = ss_dest_awaited(d, but);

	ss_for_each_way (way, d) {
		if (way->is_used && ss_way_linkset(way) != but)
			return true;
		if (awaited && ss_way_linkset(way) != but && ss_way_linkset(way)->is.state == SS_LINKSET_STANDBY &&
		    way->reported != SS_UNAVAILABLE)
			return true;
	}
	return false;
}

static void note(void *priv, ss_dest *d, struct ss_affected block)
{
	struct review *r = priv;
	const struct ss_way *own = ss_dest_way(d, r->set);
	enum kind kind = ANY;

	if (!d->n_ways || (own && own->is_normal))
		return;
	if (!ss_way_linkset(d->ways)->is_backup ||
	    (d->n_ways > 1 && d->ways[1].route->given.codes.mask == d->ways->route->given.codes.mask))
		kind = d->is_home && !r->set->is.is_trusted ? HOME : FAR_END;
	r->exists[kind] = true;
	r->is_served[kind] |= is_served(d, r->set);
}

static bool may_be_mate(const struct ss_linkset *set)
{
	return set->is_backup && set->is.is_trusted;
}

void ss_linksets_review(struct ss_router *router)
{
	bool withdraws = !router->instance && ss_plan_in_force()->withdraws;
	struct ss_linkset *set;
	bool is_spare = false, has_mate = false;

	llist_for_each_entry (set, &router->linksets, list) {
		is_spare |= set->is.is_overridden;
		has_mate |= may_be_mate(set) && set->active;
	}
	llist_for_each_entry (set, &router->linksets, list) {
		struct review r = { .set = set };
		/* If each node of a pair is left with one side, only one of them may give way. */
		bool waits = has_mate || (is_spare && !set->is.is_trusted);
		enum kind kind = HOME;

		if (set->can_deliver || !waits)
			set->stays_until_us = waits ? ss_service_now() + MATE_US : 0;
		set->can_deliver = true;
		if (!set->is.can_stand_by && !withdraws)
			continue;
		ss_dests_visit(router, (struct ss_search_filter){ .within = ss_all_of(router) }, note, &r);
		while (kind < ANY && !r.exists[kind])
			kind++;
		/* The spare of a pair keeps the link to its mate, over which it will deliver if it takes one side over.
		 */
		set->can_deliver = r.is_served[kind] || (is_spare && may_be_mate(set));
	}
}

bool ss_linkset_is_wanted(const struct ss_linkset *set)
{
	return (set->can_deliver || (set->active && ss_service_now() < set->stays_until_us)) && !ss_drain_leaves(set);
}
