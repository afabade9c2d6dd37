/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The destinations that the routing table sends to one peer, as blocks of point codes. */
#include <osmocom/core/talloc.h>

#include "link/sigtran/affected.h"
#include "link/sigtran/stp.h"

/* All that 14 bits can take. Only wider masks with holes in them, or thousands of routes, need more. */
#define MAX_STEPS 65536

struct route {
	struct ss_route route;
	bool is_peers;
};

struct walk {
	const struct ss_peer_routes *search;
	struct route *routes;
	unsigned int n_routes, steps;
};

static void add_route(void *priv, struct ss_route route)
{
	struct walk *w = priv;
	const struct ss_peer_routes *search = w->search;
	bool is_peers =
		search->as ? route.as == search->as : route.as && osmo_ss7_as_has_asp(route.as, search->asp->asp);

	if (w->n_routes == talloc_array_length(w->routes))
		w->routes = talloc_realloc(g_stp.ctx, w->routes, struct route, 2 * w->n_routes + 16);
	OSMO_ASSERT(w->routes);
	w->routes[w->n_routes++] = (struct route){ route, is_peers };
}

static bool is_better(const struct route *a, const struct route *b)
{
	if (a->route.mask != b->route.mask)
		return a->route.mask > b->route.mask;
	return a->route.place != b->route.place ? a->route.place < b->route.place : a->is_peers;
}

static enum ss_overlap share_in_route(const struct route *r, struct ss_affected block)
{
	return ss_share_in((struct ss_point_codes){ r->route.pc, r->route.mask }, block);
}

/* Of the first *n routes, those that touch the block are moved to the front, and *n becomes their number. */
static enum ss_overlap share_routed_to_peer(struct route *routes, unsigned int *n, struct ss_affected block)
{
	const struct route *best = routes;
	unsigned int touching = 0;
	bool has_peers = false;

	for (unsigned int i = 0; i < *n; i++) {
		struct route route = routes[i];

		if (share_in_route(&route, block) == SS_SHARE_NONE)
			continue;
		routes[i] = routes[touching];
		routes[touching] = route;
		has_peers |= route.is_peers;
		if (is_better(&route, best))
			best = &routes[touching];
		touching++;
	}
	*n = touching;
	if (!has_peers)
		return SS_SHARE_NONE;
	if (share_in_route(best, block) == SS_SHARE_SOME)
		return SS_SHARE_SOME;
	return best->is_peers ? SS_SHARE_ALL : SS_SHARE_NONE;
}

/* The recursion is as deep as a point code is wide. */
static void visit(struct walk *w, unsigned int n_routes, struct ss_affected block)
{
	const struct ss_peer_routes *search = w->search;
	enum ss_overlap share, wanted;

	if (++w->steps > MAX_STEPS)
		return;
	share = share_routed_to_peer(w->routes, &n_routes, block);
	if (share == SS_SHARE_NONE)
		return;
	wanted = search->wanted(search->priv, block);
	share = OSMO_MIN(share, wanted);
	if (share == SS_SHARE_ALL)
		search->found(search->priv, block);
	if (share != SS_SHARE_SOME || !block.wild)
		return;
	block.wild--;
	visit(w, n_routes, block);
	block.pc |= 1U << block.wild;
	visit(w, n_routes, block);
}

bool ss_find_peer_routes(const struct ss_peer_routes *search)
{
	struct walk w = { .search = search };

	ss_hook_routes(search->asp, add_route, &w);
	visit(&w, w.n_routes, (struct ss_affected){ 0, ss_hook_point_code_width(search->asp) });
	talloc_free(w.routes);
	return w.steps <= MAX_STEPS;
}
