/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Taking the node out of service without losing a message. Everything is reported as unavailable first. Where we are
 * the ASP we go inactive only later, and in steps, since what is still coming from the other side needs a way out. */
#include "proto/ss7/state/state.h"
#include "route/route_private.h"

#define SETTLED_US (100 * SS_MILLI)
#define LEAVE_AFTER_US (500 * SS_MILLI)
#define LEAVE_BRIEFLY_AFTER_US (200 * SS_MILLI)
#define HELD_FOR_US (5 * SS_SECOND) /* under load some are always held, so the wait for them has an end */
#define QUIET_US SS_SECOND

/* Which linksets have left. */
static enum stage {
	NONE,
	UNTRUSTED,
	ALL_BUT_MATES,
	ALL,
} stage;
static uint64_t stage_us;
static bool has_said_safe;

/* What still keeps the node in service. */
struct survey {
	unsigned int held, queued;
	const struct ss_linkset *leaving, *staying;
	const struct ss_linkset *sender; /* of the latest message since the drain began */
	bool has_links, has_mate;
	bool is_ignored; /* by a neighbour from which we cannot go inactive */
	uint64_t silence_us;
};

struct backing {
	const struct ss_linkset *set;
	bool has_home, backs_home, backs_other;
};

static void note_backing(void *priv, ss_dest *d, struct ss_affected block)
{
	struct backing *b = priv;
	const struct ss_way *way = ss_dest_way(d, b->set);

	b->has_home |= d->is_home;
	b->backs_home |= way && !way->is_normal && d->is_home && b->set->is.is_trusted;
	b->backs_other |= way && !way->is_normal && !d->is_home;
}

/* A second carrier, or a second link to the core, backs up one side only. */
static void find_mates(struct ss_router *router)
{
	struct ss_linkset *set;

	llist_for_each_entry (set, &router->linksets, list) {
		struct backing b = { .set = set };

		ss_dests_visit(router, (struct ss_search_filter){ .within = ss_all_of(router) }, note_backing, &b);
		set->is_mate = b.has_home ? b.backs_home && b.backs_other : set->is_backup;
	}
}

static void enter(enum stage next)
{
	stage = next;
	stage_us = ss_service_now();
	ss_routing_revision++;
}

static void choose_again(void)
{
	enter(NONE);
	has_said_safe = false;
	ss_routing_settle();
	ss_for_each_router (router) {
		find_mates(router);
		ss_dests_choose(router, NULL);
	}
}

void ss_drain_start(bool is_brief)
{
	g_routing.is_ending |= is_brief;
	if (g_routing.drained_us)
		return;
	g_routing.drained_us = ss_service_now();
	if (!is_brief)
		ss_service_alarm("drain", "this node is being drained, and its neighbours are turned away");
	choose_again();
}

void ss_drain_end(void)
{
	if (!g_routing.drained_us || g_routing.is_ending)
		return;
	g_routing.drained_us = 0;
	ss_service_alarm("drain", NULL);
	choose_again();
}

bool ss_drain_leaves(const struct ss_linkset *set)
{
	return stage >= (set->is_mate ? ALL : set->is.is_trusted ? ALL_BUT_MATES : UNTRUSTED);
}

static uint64_t quiet_us(void)
{
	return g_routing.is_ending ? SETTLED_US : QUIET_US;
}

static void survey_linkset(struct survey *s, const struct ss_linkset *set, uint64_t now_us)
{
	s->queued += set->waiting_use.total;
	s->has_links |= set->active || set->is.last_resort;
	s->has_mate |= set->is_mate && set->active;
	for (unsigned int i = 0; i <= SS_MAX_LINKS; i++) {
		const struct ss_link *link = i < SS_MAX_LINKS ? set->is.links[i] : set->is.last_resort;

		s->queued += link ? link->n_taken - link->n_done : 0;
	}
	if (set->is.is_leaving)
		s->leaving = set;
	if (set->is.can_stand_by && set->active)
		s->staying = set;
	if (set->traffic_us > (s->sender ? s->sender->traffic_us : g_routing.drained_us))
		s->sender = set;
	s->is_ignored |= !set->is.can_stand_by && set->traffic_us > g_routing.drained_us + SETTLED_US &&
			 now_us < set->traffic_us + quiet_us();
}

static struct survey survey(void)
{
	const struct ss_state *state = ss_engine_state(g_service.engine);
	uint64_t now_us = ss_service_now(), since_us;
	const struct ss_linkset *set;
	struct survey s = { 0 };

	ss_routing_settle();
	s.held = state->waiters.table.used + ss7_state(state)->reassemblies.table.used;
	s.queued = ss_transfer_diverted();
	ss_for_each_router (router) {
		llist_for_each_entry (set, &router->linksets, list)
			survey_linkset(&s, set, now_us);
	}
	since_us = s.sender ? s.sender->traffic_us : g_routing.drained_us;
	s.silence_us = now_us > since_us ? now_us - since_us : 0;
	return s;
}

const char *ss_drain_remainder(void)
{
	const struct survey s = survey();
	bool is_quiet = !s.has_links || s.silence_us >= quiet_us();

	if (s.held || s.queued)
		return talloc_asprintf(OTC_SELECT, "%u messages are held, and %u are queued", s.held, s.queued);
	if (!s.leaving && !is_quiet && s.sender)
		return talloc_asprintf(OTC_SELECT, "traffic still comes from AS %s", s.sender->name);
	if (s.leaving || s.staying)
		return talloc_asprintf(OTC_SELECT, "AS %s has yet to confirm that we are inactive",
				       (s.leaving ? s.leaving : s.staying)->name);
	return is_quiet ? NULL : "the neighbours have only just been told";
}

/* With a mate, one side leaves first, and what comes for it goes through the mate. The other side follows when that
 * traffic has moved, or its gateway's next messages would overtake those that rest here. Without a mate, whatever comes
 * after a link has left is lost, so all leave together, and not while traffic comes that leaving would not stop. */
static enum stage next_stage(const struct survey *s)
{
	uint64_t age_us = ss_service_now() - stage_us;
	uint64_t told_us = g_routing.is_ending ? LEAVE_BRIEFLY_AFTER_US : LEAVE_AFTER_US;
	uint64_t moved_us = ss_plan_in_force()->changeback_ms * SS_MILLI + SETTLED_US;
	bool is_settled = s->silence_us >= SETTLED_US;
	bool is_empty = (!s->held && !ss_transfer_diverted() && !s->leaving) || age_us >= HELD_FOR_US;

	if (stage == NONE && !(is_settled && is_empty) && age_us < told_us)
		return NONE;
	if (stage == NONE && s->has_mate)
		return UNTRUSTED;
	if (stage == NONE)
		return is_empty && !s->is_ignored ? ALL_BUT_MATES : NONE;
	if (stage == UNTRUSTED)
		return is_empty && (is_settled || age_us >= moved_us) ? ALL_BUT_MATES : UNTRUSTED;
	return is_empty && is_settled && !s->is_ignored ? ALL : stage;
}

void ss_drain_tick(void)
{
	struct survey s;
	enum stage next;
	bool is_safe;

	if (!g_routing.drained_us)
		return;
	s = survey();
	next = next_stage(&s);
	if (next != stage)
		enter(next);
	is_safe = !ss_drain_remainder();
	if (is_safe != has_said_safe && !g_routing.is_ending)
		LOGP(DSCREEN, LOGL_NOTICE, "%s\n",
		     is_safe ? "Drained: it is safe to stop" : "Draining again, since more traffic has come");
	has_said_safe = is_safe;
}
