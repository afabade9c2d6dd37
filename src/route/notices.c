/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What neighbours are told, and what they tell us: RFC 4666 3.4 and 4.5, Q.704 clause 13. */
#include "base/hash.h"
#include "route/route_private.h"

#define BLOCKS_IN_ONE 64
#define ANSWERS_A_SECOND 200
#define NODES_A_SECOND 1000000 /* that one neighbour's audits may visit */
#define UNAVAILABLE_AGAIN_US SS_SECOND /* Q.704's T8 */
#define CONGESTED_AGAIN_US (200 * SS_MILLI)
#define CONGESTED_FOR_US (2 * SS_SECOND)

static const enum ss_management_type of_level[] = {
	[SS_UNAVAILABLE] = SS_MG_DUNA, [SS_RESTRICTED] = SS_MG_DRST, [SS_AVAILABLE] = SS_MG_DAVA
};

/* To one link; or with `links`, to each of those. */
struct audience {
	struct ss_linkset *set;
	struct ss_link *link;
	uint32_t links;
};

static void tell(struct audience to, const struct ss_notice *notice)
{
	for (unsigned int i = 0; i <= SS_MAX_LINKS; i++) {
		struct ss_link *link = i == SS_MAX_LINKS ? to.link : to.links >> i & 1 ? to.set->is.links[i] : NULL;

		if (!link)
			continue;
		ss_routing_count(SS_COUNT_NOTICES_SENT);
		to.set->kind->tell(to.set, link, notice);
	}
}

static struct audience sender_of(const struct ss_source *from)
{
	return (struct audience){ from->set, from->link, from->link ? 0 : from->set->active };
}

/* Blocks for one type of message, in their order. */
struct list {
	unsigned int n;
	struct ss_affected blocks[BLOCKS_IN_ONE];
};

static void flush(struct audience to, enum ss_management_type type, struct list *list)
{
	if (list->n)
		tell(to, &(struct ss_notice){ .type = type, .blocks = list->blocks, .n = list->n });
	list->n = 0;
}

/* Two halves are joined again. */
static void add(struct audience to, enum ss_management_type type, struct list *list, struct ss_affected block)
{
	while (list->n && list->blocks[list->n - 1].wild == block.wild &&
	       (list->blocks[list->n - 1].pc ^ block.pc) == 1U << block.wild && block.pc >> block.wild & 1) {
		block = list->blocks[--list->n];
		block.wild++;
	}
	if (list->n == BLOCKS_IN_ONE)
		flush(to, type, list);
	list->blocks[list->n++] = block;
}

struct news {
	struct audience to;
	struct list lists[ARRAY_SIZE(of_level)];
};

static void add_news(struct news *news, enum ss_level level, struct ss_affected block)
{
	add(news->to, of_level[level], &news->lists[level], block);
}

static void flush_news(struct news *news)
{
	for (size_t i = 0; i < ARRAY_SIZE(of_level); i++)
		flush(news->to, of_level[i], &news->lists[i]);
}

static bool is_withdrawn_from(const struct ss_linkset *set)
{
	return !set->router->instance && ss_plan_in_force()->withdraws && !set->can_deliver;
}

static enum ss_level offer_to(const struct ss_linkset *set, const ss_dest *d, const struct ss_way *own)
{
	return (own && own->is_barred) || (d->is_own && is_withdrawn_from(set)) ? SS_UNAVAILABLE : ss_dest_offer(d);
}

/* A neighbour hears nothing unasked of the destinations that are normally reached through it. */
static void add_change(void *priv, ss_dest *d, struct ss_affected block)
{
	struct news *news = priv;
	const struct ss_way *own = ss_dest_way(d, news->to.set);
	enum ss_level told =
		(own && own->told_barred) || (d->is_own && news->to.set->told_withdrawn) ? SS_UNAVAILABLE : d->told;

	if ((!own || !own->is_normal) &&
	    (told != offer_to(news->to.set, d, own) || d->retold & ss_linkset_bit(news->to.set)))
		add_news(news, offer_to(news->to.set, d, own), block);
}

static void add_state(void *priv, ss_dest *d, struct ss_affected block)
{
	struct news *news = priv;
	const struct ss_way *own = ss_dest_way(d, news->to.set);

	if (d->is_own || (d->n_ways && (!own || !own->is_normal)))
		add_news(news, offer_to(news->to.set, d, own), block);
}

static void announce_to(struct ss_linkset *set, uint32_t links, bool only_untold, ss_dest_cb add_it)
{
	struct news news = { .to = { set, NULL, links } };

	if (!links || set->is_silent)
		return;
	ss_dests_visit(set->router, (struct ss_search_filter){ ss_all_of(set->router), NULL, only_untold }, add_it,
		       &news);
	flush_news(&news);
}

/* A link that is new hears of everything, since its peer may remember what we said before a restart. */
void ss_notices_announce(struct ss_router *router)
{
	struct ss_linkset *set;

	llist_for_each_entry (set, &router->linksets, list) {
		announce_to(set, set->active & ~set->untold, set->told_withdrawn == is_withdrawn_from(set), add_change);
		announce_to(set, set->untold, false, add_state);
		set->untold = 0;
		set->told_withdrawn = is_withdrawn_from(set);
	}
	ss_dests_note_told(router);
}

struct audit {
	struct audience to;
	struct list list;
};

static void add_doubt(void *priv, ss_dest *d, struct ss_affected block)
{
	struct audit *audit = priv;
	const struct ss_way *way = ss_dest_way(d, audit->to.set);

	if (way && way->reported != SS_AVAILABLE)
		add(audit->to, SS_MG_DAUD, &audit->list, block);
}

void ss_notices_audit(struct ss_router *router)
{
	struct ss_linkset *set;

	llist_for_each_entry (set, &router->linksets, list) {
		struct audit audit = { .to = { set, NULL, set->active & -set->active } };

		/* One on standby cannot be asked. If both sides were, neither would ever be tried again. */
		if (set->is.state == SS_LINKSET_STANDBY)
			ss_dests_report(set, ss_all_of(router), SS_AVAILABLE);
		if (set->is.state != SS_LINKSET_ACTIVE)
			continue;
		ss_dests_visit(router, (struct ss_search_filter){ ss_all_of(router), set, false }, add_doubt, &audit);
		flush(audit.to, SS_MG_DAUD, &audit.list);
	}
}

/* False for a repeat within that time, which also ends an echo between two nodes. */
static bool is_due(struct ss_linkset *set, const struct ss_notice *notice, uint64_t interval_us)
{
	static struct {
		uint64_t key, time_us;
	} latest[1024];
	uint64_t key = ss_hash(ss_hash(set->id, notice->type), notice->detail), now_us = ss_routing_now();

	for (unsigned int i = 0; i < notice->n; i++)
		key = ss_hash(key, notice->blocks[i].wild << 24 | notice->blocks[i].pc);
	if (latest[key % ARRAY_SIZE(latest)].key == key &&
	    now_us < latest[key % ARRAY_SIZE(latest)].time_us + interval_us)
		return false;
	if (!ss_bucket_take(&set->answers, ANSWERS_A_SECOND, now_us)) {
		ss_routing_count(SS_COUNT_NOTICES_LIMITED);
		return false;
	}
	latest[key % ARRAY_SIZE(latest)].key = key;
	latest[key % ARRAY_SIZE(latest)].time_us = now_us;
	return true;
}

static struct ss_notice notice_of(enum ss_management_type type, const struct ss_affected *block,
				  const struct ss_congestion *congestion)
{
	return (struct ss_notice){ type, block, 1, congestion && congestion->has_level,
				   congestion ? congestion->level : 0 };
}

void ss_notices_answer(const struct ss_source *from, enum ss_management_type type, uint32_t pc,
		       const struct ss_congestion *congestion)
{
	const struct ss_affected block = { pc, 0 };
	const struct ss_notice notice = notice_of(type, &block, congestion);

	if (from->set && is_due(from->set, &notice, type == SS_MG_SCON ? CONGESTED_AGAIN_US : UNAVAILABLE_AGAIN_US))
		tell(sender_of(from), &notice);
}

const struct ss_congestion *ss_congestion_of(const struct ss_linkset *set, struct ss_affected block)
{
	for (size_t i = 0; i < ARRAY_SIZE(set->congested); i++) {
		if (set->congested[i].until_us > ss_routing_now() && ss_blocks_meet(set->congested[i].block, block))
			return &set->congested[i];
	}
	return NULL;
}

/* RFC 4666 4.5.3: congestion is told first. A neighbour that asks about itself hears that it is there. */
static void add_answer(void *priv, ss_dest *d, struct ss_affected block)
{
	struct news *news = priv;
	const struct ss_way *own = ss_dest_way(d, news->to.set);
	const struct ss_linkset *next = d->n_used ? ss_way_linkset(&d->ways[d->first_used]) : NULL;
	const struct ss_congestion *congestion = next ? ss_congestion_of(next, block) : NULL;
	bool is_itself = own && own->is_normal && !block.wild && block.pc == news->to.set->is.adjacent;
	enum ss_level level = is_itself ? ss_dest_offer(d) : offer_to(news->to.set, d, own);
	bool is_congested = congestion;

	for (unsigned int i = 0; next && i < SS_MAX_LINKS; i++)
		is_congested |= next->is.links[i] && next->is.links[i]->state == SS_LINK_CONGESTED;
	if (!news->to.set->is.max_len)
		level = SS_UNAVAILABLE;
	if (is_congested && level != SS_UNAVAILABLE) {
		const struct ss_notice notice = notice_of(SS_MG_SCON, &block, congestion);

		tell(news->to, &notice);
	}
	add_news(news, level, block);
}

static struct ss_affected within(const struct ss_router *router, struct ss_affected block)
{
	block.wild = OSMO_MIN(block.wild, router->width);
	block.pc = (block.pc & ((1U << router->width) - 1)) >> block.wild << block.wild;
	return block;
}

static void answer_audit(const struct ss_notice *notice, const struct ss_source *from)
{
	struct news news = { .to = sender_of(from) };
	struct ss_linkset *set = from->set;

	for (unsigned int i = 0; i < notice->n; i++) {
		if (!ss_bucket_take(&set->work, NODES_A_SECOND, ss_routing_now())) {
			ss_routing_count(SS_COUNT_NOTICES_LIMITED);
			break;
		}
		set->work.spent +=
			SS_SECOND *
			ss_dests_visit(set->router,
				       (struct ss_search_filter){ .within = within(set->router, notice->blocks[i]) },
				       add_answer, &news);
	}
	flush_news(&news);
}

struct relay {
	const struct ss_notice *notice;
	const struct ss_source *from;
	struct list list;
};

static void note_congestion(struct ss_linkset *set, const struct ss_notice *notice, struct ss_affected block)
{
	struct ss_congestion *place = set->congested;

	for (size_t i = 0; i < ARRAY_SIZE(set->congested); i++) {
		if (set->congested[i].block.wild <= block.wild && ss_blocks_meet(set->congested[i].block, block))
			set->congested[i].until_us = 0;
		if (set->congested[i].until_us < place->until_us)
			place = &set->congested[i];
	}
	if (!notice->has_detail || notice->detail)
		*place = (struct ss_congestion){ block, ss_routing_now() + CONGESTED_FOR_US, notice->has_detail,
						 notice->detail };
}

/* It is news only of the destinations that we send to that neighbour. */
static void add_relayed(void *priv, ss_dest *d, struct ss_affected block)
{
	struct relay *r = priv;
	const struct ss_way *way = ss_dest_way(d, r->from->set);

	if (!way || !way->is_used)
		return;
	if (r->notice->type == SS_MG_SCON)
		note_congestion(r->from->set, r->notice, block);
	else if ((r->notice->detail & 0xffff) == SS_SI_SCCP && !block.wild && !r->from->set->router->instance)
		ss_subsystem_report(block.pc, SS_SSN_MANAGEMENT, true, r->from->variant);
	if (r->list.n < BLOCKS_IN_ONE)
		add((struct audience){ 0 }, r->notice->type, &r->list, block);
	else
		ss_routing_count(SS_COUNT_NOTICES_LIMITED);
}

static void relay(const struct ss_notice *notice, const struct ss_source *from)
{
	struct ss_router *router = from->set->router;
	struct relay r = { .notice = notice, .from = from };
	struct ss_notice relayed = *notice;
	struct ss_linkset *set;

	for (unsigned int i = 0; i < notice->n && r.list.n < BLOCKS_IN_ONE; i++)
		ss_dests_visit(router, (struct ss_search_filter){ within(router, notice->blocks[i]), from->set, false },
			       add_relayed, &r);
	relayed.blocks = r.list.blocks;
	relayed.n = r.list.n;
	if (!relayed.n || !is_due(from->set, &relayed, CONGESTED_AGAIN_US))
		return;
	llist_for_each_entry (set, &router->linksets, list) {
		if (set != from->set && !set->is_silent)
			tell((struct audience){ set, NULL, set->active }, &relayed);
	}
}

/* A block that repeats the widest so far costs nothing. */
static void take_report(const struct ss_notice *notice, struct ss_linkset *set)
{
	enum ss_level level = notice->type == SS_MG_DUNA ? SS_UNAVAILABLE :
			      notice->type == SS_MG_DRST ? SS_RESTRICTED :
							   SS_AVAILABLE;
	struct ss_affected widest = { 0 };

	for (unsigned int i = 0; i < notice->n; i++) {
		struct ss_affected block = within(set->router, notice->blocks[i]);

		if (i && block.wild <= widest.wild && ss_blocks_meet(block, widest))
			continue;
		if (block.wild >= widest.wild)
			widest = block;
		ss_dests_report(set, block, level);
	}
}

void ss_route_notice(const struct ss_notice *notice, const struct ss_source *from)
{
	struct ss_linkset *set;

	ss_routing_count(SS_COUNT_NOTICES_TAKEN);
	if (notice->type == SS_MG_DAUD) {
		answer_audit(notice, from);
	} else if (notice->type == SS_MG_SCON || notice->type == SS_MG_DUPU) {
		relay(notice, from);
	} else {
		take_report(notice, from->set);
		/* What has waited goes before what follows this report. */
		llist_for_each_entry (set, &from->set->router->linksets, list) {
			if (notice->type != SS_MG_DUNA && from->set->router->has_changed)
				ss_transfer_retry(set, true);
		}
	}
}
