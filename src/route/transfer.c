/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A message's way to its link: Q.704 2.3, with the waiting that keeps an SLS in order when its link changes. */
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "route/route_private.h"

#define MAX_FLOWS 262144
#define FLOW_SECONDS 10
#define LONGEST_DIVERSION_US (5 * SS_SECOND)
/* What had crossed a failed link may still be on its way. */
#define AFTER_FAILURE_US (100 * SS_MILLI)
#define DIVERSION_TICK_US 10000
#define STANDBY_WAIT_US (2 * SS_SECOND)

struct waiting {
	struct llist_head list;
	struct ss_router *router;
	struct ss_label label;
	uint32_t from, addressed;
	ss_account account;
	enum ss_variant variant;
	uint64_t since_us;
	size_t len;
	uint8_t user_part[];
};

/* The messages for one destination with one SLS. */
struct flow {
	struct ss_entry entry;
	uint64_t key;
	uint64_t link_id, n_taken; /* of its latest message: the link, and its place in that link's queue */
	uint64_t sent_us;
	struct llist_head waiting, list; /* only while it rests */
	bool rests;
};

/* One message on its way. */
struct transfer {
	struct ss_router *router;
	const struct ss_msu *msu;
	const struct ss_source *from;
	uint32_t addressed;
};

static struct ss_table flows = { .entry_size = sizeof(struct flow),
				 .limit = MAX_FLOWS,
				 .sweep_period_us = 10 * SS_SECOND };
static LLIST_HEAD(resting);
static struct ss_queue_use resting_use;
static struct osmo_timer_list diversion_timer;

static void route(const struct transfer *t);

static const char *describe_linkset(const void *set)
{
	return talloc_asprintf(OTC_SELECT, "AS %s is pending", ((const struct ss_linkset *)set)->name);
}

static const char *describe_diversion(const void *nothing)
{
	return "Traffic is moving to another link";
}

static void keep(const struct transfer *t, struct llist_head *queue, struct ss_queue_use *use,
		 const struct ss_linkset *set)
{
	struct waiting *w;

	if (!ss_queue_enter(use, t->from->account, set ? describe_linkset : describe_diversion, set))
		return;
	w = malloc(sizeof(*w) + t->msu->user_part.len);
	OSMO_ASSERT(w);
	*w = (struct waiting){ .router = t->router,
			       .label = t->msu->label,
			       .from = t->from->set ? t->from->set->id : 0,
			       .addressed = t->addressed,
			       .account = t->from->account,
			       .variant = t->from->variant,
			       .since_us = t->from->waiting_since_us ? t->from->waiting_since_us : ss_routing_now(),
			       .len = t->msu->user_part.len };
	memcpy(w->user_part, t->msu->user_part.p, w->len);
	llist_add_tail(&w->list, queue);
}

static void route_again(struct llist_head *queue, struct ss_queue_use *use, bool may_wait)
{
	struct waiting *w, *next;
	LLIST_HEAD(taken);

	llist_splice_init(queue, &taken);
	llist_for_each_entry_safe (w, next, &taken, list) {
		const struct ss_source from = {
			ss_linkset_by_id(w->from), NULL, w->account, w->variant, w->since_us, !may_wait
		};
		const struct ss_msu msu = { w->label, { w->user_part, w->len } };

		ss_queue_leave(use, w->account, 1);
		if (ss_router_is_local(w->router, w->label.dpc) && w->label.si == SS_SI_SCCP)
			ss_gtt_route(w->router, &msu, &from);
		else
			route(&(struct transfer){ w->router, &msu, &from, w->addressed });
		free(w);
	}
}

void ss_transfer_retry(struct ss_linkset *set, bool may_wait)
{
	if (!llist_empty(&set->waiting))
		route_again(&set->waiting, &set->waiting_use, may_wait);
}

static void move_on(struct flow *flow, bool may_wait)
{
	llist_del(&flow->list);
	flow->rests = false;
	flow->link_id = 0;
	flow->entry.expires = ss_seconds(ss_routing_now()) + FLOW_SECONDS;
	route_again(&flow->waiting, &resting_use, may_wait);
}

static void move_all_on(bool may_wait)
{
	while (!llist_empty(&resting))
		move_on(llist_first_entry(&resting, struct flow, list), may_wait);
}

/* The delay runs from when its last message has left the old link's queue. */
static bool may_move(struct flow *flow, uint64_t now_us)
{
	const struct ss_link *old = ss_link_by_id(flow->link_id);
	uint64_t delay_us = ss_plan_in_force()->changeback_ms * SS_MILLI;

	if (old && old->n_done < flow->n_taken && delay_us)
		flow->sent_us = now_us;
	return now_us >= flow->sent_us + (old ? delay_us : OSMO_MIN(delay_us, AFTER_FAILURE_US));
}

static void on_diversion_timer(void *data)
{
	uint64_t now_us = ss_service_now();
	struct flow *flow, *next;

	ss_routing_settle();
	llist_for_each_entry_safe (flow, next, &resting, list) {
		const struct waiting *first = llist_first_entry_or_null(&flow->waiting, struct waiting, list);

		if (may_move(flow, now_us) || !first || now_us >= first->since_us + LONGEST_DIVERSION_US)
			move_on(flow, true);
	}
	if (!llist_empty(&resting))
		osmo_timer_schedule(&diversion_timer, 0, DIVERSION_TICK_US);
}

static void rest(struct flow *flow)
{
	ss_routing_count(SS_COUNT_DIVERTED);
	flow->rests = true;
	flow->entry.expires = SS_NEVER;
	INIT_LLIST_HEAD(&flow->waiting);
	llist_add_tail(&flow->list, &resting);
	if (!osmo_timer_pending(&diversion_timer))
		osmo_timer_schedule(&diversion_timer, 0, DIVERSION_TICK_US);
}

/* NULL if there is no room; then its order is not guarded. What must avoid a way has a flow of its own. */
static struct flow *flow_of(const struct transfer *t, const struct ss_linkset *avoided)
{
	uint64_t key = (uint64_t)(avoided ? avoided->id : 0) << 36 | (uint64_t)t->router->instance << 32 |
		       t->msu->label.dpc << 8 | t->msu->label.sls;
	uint32_t hash = ss_hash(ss_engine_state(g_service.engine)->secret, key), now = ss_seconds(ss_routing_now());
	struct flow *flow;

	ss_table_for_each_hashed (flow, &flows, hash, now) {
		if (flow->key == key)
			return flow;
	}
	flow = ss_table_add(&flows, hash, now + FLOW_SECONDS);
	if (flow)
		flow->key = key;
	return flow;
}

static void shed(const struct transfer *t, const ss_dest *d, bool is_loop)
{
	static struct ss_bucket lines;
	const struct ss_linkset *first = d->n_ways ? ss_way_linkset(d->ways) : NULL;

	ss_routing_count(is_loop ? SS_COUNT_LOOP : SS_COUNT_NO_ROUTE);
	ss_account_count(t->from->account, t->from->waiting_since_us ? SS_SHED_LINK_DOWN : SS_SHED_NO_ROUTE, 1);
	if (first && !is_loop)
		d->ways->route->is_missed = true;
	if (t->addressed == SS_NO_PC)
		ss_notices_answer(t->from, SS_MG_DUNA, t->msu->label.dpc, NULL);
	if (!ss_bucket_take(&lines, 2, ss_routing_now()))
		return;
	LOGP(DSCREEN, LOGL_NOTICE, "No route from %s to %s: %s%s%s%s\n", SS_PC_STR(t->router, t->msu->label.opc),
	     SS_PC_STR(t->router, t->msu->label.dpc), first ? "AS " : "none is configured",
	     is_loop ? t->from->set->name :
	     first   ? first->name :
		       "",
	     !first				  ? "" :
	     is_loop				  ? " has sent it, and would get it back" :
	     first->is.state == SS_LINKSET_ACTIVE ? " reports it as unavailable" :
						    " is down",
	     d->n_ways > 1 ? ", and no other route is usable" : "");
}

/* Our drain, or the mate's taking over, has closed the way under a message that was already coming. After a takeover it
 * had better wait, if the mate can still offer to deliver it. */
static bool is_last_resort_due(const struct transfer *t, const ss_dest *d, const struct ss_linkset *awaited)
{
	bool may_be_offered = false;

	ss_for_each_way (way, d)
		may_be_offered |= ss_way_linkset(way)->active && ss_way_linkset(way) != t->from->set;
	return g_routing.drained_us || (awaited->is.is_overridden && !may_be_offered);
}

static void route_nowhere(const struct transfer *t, const ss_dest *d, const struct ss_linkset *avoided)
{
	struct ss_linkset *awaited = ss_dest_awaited(d, t->addressed == SS_NO_PC ? t->from->set : NULL);

	if (awaited && awaited->is.last_resort && is_last_resort_due(t, d, awaited)) {
		awaited->kind->send(awaited, awaited->is.last_resort, t->msu, t->from->account);
		return;
	}
	if (!awaited || t->from->cannot_wait) {
		shed(t, d, avoided);
		return;
	}
	if (t->addressed == SS_NO_PC && !t->from->waiting_since_us)
		ss_notices_answer(t->from, SS_MG_DUNA, t->msu->label.dpc, NULL);
	keep(t, &awaited->waiting, &awaited->waiting_use, awaited);
}

static struct ss_linkset *linkset_for(const ss_dest *d, uint8_t sls, const struct ss_linkset *avoided)
{
	unsigned int i = d->n_used > 1 ? d->by_sls[sls] : d->first_used;

	while (!d->ways[i].is_used || ss_way_linkset(&d->ways[i]) == avoided)
		i = (i + 1) % d->n_ways;
	return ss_way_linkset(&d->ways[i]);
}

static struct ss_link *link_for(struct ss_linkset *set, uint8_t sls)
{
	if (set->is.mode != SS_IN_TURN)
		return set->is.links[set->by_sls[sls]];
	do
		set->turn = (set->turn + 1) % SS_MAX_LINKS;
	while (!set->is.links[set->turn]);
	return set->is.links[set->turn];
}

static void warn_of_congestion(const struct transfer *t, const struct ss_linkset *set, const struct ss_link *link)
{
	const struct ss_congestion *congestion = ss_congestion_of(set, (struct ss_affected){ t->msu->label.dpc, 0 });

	if (!congestion && link->state != SS_LINK_CONGESTED)
		return;
	ss_notices_answer(t->from, SS_MG_SCON, t->msu->label.dpc, congestion);
	if (t->addressed != SS_NO_PC)
		ss_notices_answer(t->from, SS_MG_SCON, t->addressed, congestion);
}

static bool fits(const struct ss_linkset *set, const struct ss_msu *msu)
{
	return msu->user_part.len <= set->is.max_len &&
	       (!set->is.only_sccp || (msu->label.si == SS_SI_SCCP && msu->user_part.len));
}

static void send_on(const struct transfer *t, struct ss_linkset *set, struct ss_link *link)
{
	if (!fits(set, t->msu)) {
		ss_routing_count(SS_COUNT_UNFIT);
		ss_account_count(t->from->account, SS_SHED_NO_ROUTE, 1);
		return;
	}
	warn_of_congestion(t, set, link);
	set->kind->send(set, link, t->msu, t->from->account);
	for (unsigned int i = 0; set->is.mode == SS_TO_ALL && i < SS_MAX_LINKS; i++) {
		if (set->is.links[i] && set->is.links[i] != link)
			set->kind->send(set, set->is.links[i], t->msu, 0);
	}
}

/* Only translation may send a message back to the neighbour that it came from. */
static void route(const struct transfer *t)
{
	const ss_dest *d = ss_dest_find(t->router, t->msu->label.dpc);
	const struct ss_way *back = t->addressed == SS_NO_PC && t->from->set ? ss_dest_way(d, t->from->set) : NULL;
	const struct ss_linkset *avoided = back && back->is_used ? t->from->set : NULL;
	bool has_way = d->n_used > !!avoided;
	struct flow *flow = has_way || !llist_empty(&resting) ? flow_of(t, avoided) : NULL;
	struct ss_linkset *set;
	struct ss_link *link;

	if (flow && flow->rests) {
		keep(t, &flow->waiting, &resting_use, NULL);
		return;
	}
	if (!has_way) {
		route_nowhere(t, d, avoided);
		return;
	}
	set = linkset_for(d, t->msu->label.sls, avoided);
	link = link_for(set, t->msu->label.sls);
	if (flow && flow->link_id && flow->link_id != link->id && set->is.mode == SS_BY_SLS && !t->from->cannot_wait &&
	    !may_move(flow, ss_routing_now())) {
		rest(flow);
		keep(t, &flow->waiting, &resting_use, NULL);
		return;
	}
	send_on(t, set, link);
	if (!flow)
		return;
	flow->link_id = link->id;
	flow->n_taken = link->n_taken;
	flow->sent_us = ss_routing_now();
	flow->entry.expires = ss_seconds(flow->sent_us) + FLOW_SECONDS;
}

void ss_forward(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from, uint32_t addressed)
{
	/* To risk the order is better than to shed. */
	if (resting_use.total >= SS_MAX_QUEUE / 2) {
		ss_routing_count(SS_COUNT_DIVERTED_EARLY);
		move_all_on(true);
	}
	route(&(struct transfer){ router, msu, from, addressed });
}

void ss_wait_for(struct ss_linkset *set, const struct ss_msu *msu, const struct ss_source *from)
{
	keep(&(struct transfer){ set->router, msu, from, SS_NO_PC }, &set->waiting, &set->waiting_use, set);
}

void ss_send_back(const struct ss_source *to, const struct ss_msu *msu)
{
	struct ss_link *link = to->link ? to->link : to->set->active ? link_for(to->set, msu->label.sls) : NULL;

	if (link && fits(to->set, msu))
		to->set->kind->send(to->set, link, msu, 0);
}

static void note_foreign(const struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from)
{
	static struct ss_bucket lines;

	ss_routing_count(SS_COUNT_FOREIGN_NI);
	if (ss_bucket_spend(&lines, 1, 3600 * SS_SECOND, ss_routing_now()))
		LOGP(DSCREEN, LOGL_NOTICE,
		     "AS %s sends network indicator %u, and ours is %u; see 'foreign-network-indicator'\n",
		     from->set->name, msu->label.ni, router->point.ni);
}

void ss_route_transfer(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from)
{
	struct ss_msu rewritten;

	if (from->set)
		from->set->traffic_us = ss_routing_now();
	if (from->set && msu->label.ni != router->point.ni) {
		enum ss_foreign_ni way = router->instance ? SS_NI_FORWARD : ss_plan_in_force()->foreign_ni;

		note_foreign(router, msu, from);
		if (way == SS_NI_DISCARD) {
			ss_account_count(from->account, SS_SHED_NO_ROUTE, 1);
			return;
		}
		rewritten = *msu;
		rewritten.label.ni = way == SS_NI_REWRITE ? router->point.ni : msu->label.ni;
		msu = &rewritten;
	}
	if (!router->instance && msu->label.si == SS_SI_SCCP)
		ss_gtt_watch(msu, from);
	if (!ss_router_is_local(router, msu->label.dpc))
		ss_forward(router, msu, from, SS_NO_PC);
	else if (msu->label.si == SS_SI_SCCP)
		ss_gtt_route(router, msu, from);
	else
		ss_account_count(from->account, SS_FORWARDED, 1);
}

/* The kind of link says how long a linkset is pending. One on standby may stay so. */
void ss_transfer_tick(void)
{
	struct ss_linkset *set;

	ss_table_sweep(&flows, ss_routing_now());
	ss_for_each_router (router) {
		llist_for_each_entry (set, &router->linksets, list) {
			const struct waiting *first = llist_first_entry_or_null(&set->waiting, struct waiting, list);

			if (first && set->is.state == SS_LINKSET_STANDBY &&
			    ss_routing_now() >= first->since_us + STANDBY_WAIT_US)
				ss_transfer_retry(set, false);
		}
	}
}

unsigned int ss_transfer_diverted(void)
{
	return resting_use.total;
}

void ss_transfer_init(void)
{
	osmo_timer_setup(&diversion_timer, on_diversion_timer, NULL);
}

void ss_transfer_stop(void)
{
	osmo_timer_del(&diversion_timer);
	move_all_on(false);
}
