/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Taking the node out of service without losing a message. Everything is reported as unavailable first. Where we are
 * the ASP we go inactive only a moment later, since what is still coming from the other side needs that link. */
#include "proto/ss7/state/state.h"
#include "route/route_private.h"

#define SETTLED_US (100 * SS_MILLI)
#define LEAVE_AFTER_US (500 * SS_MILLI)
#define QUIET_US SS_SECOND

static uint64_t quiet_us;
static bool has_said_safe;
static unsigned int stage; /* 1 once links leave; 2 once those that back others up do too */

static void choose_again(void)
{
	stage = 0;
	has_said_safe = false;
	ss_routing_settle();
	ss_for_each_router (router)
		ss_dests_choose(router, NULL);
}

void ss_drain_start(bool is_brief)
{
	quiet_us = is_brief ? SETTLED_US : QUIET_US;
	g_routing.is_ending = is_brief;
	if (g_routing.drained_us)
		return;
	g_routing.drained_us = ss_service_now();
	if (!is_brief)
		ss_service_alarm("drain", "this node is being drained, and its neighbours are turned away");
	choose_again();
}

void ss_drain_end(void)
{
	if (!g_routing.drained_us)
		return;
	g_routing.drained_us = 0;
	ss_service_alarm("drain", NULL);
	choose_again();
}

bool ss_drain_leaves(const struct ss_linkset *set)
{
	return stage > set->is_backup;
}

static unsigned int count_held(void)
{
	const struct ss_state *state = ss_engine_state(g_service.engine);

	return state->waiters.table.used + ss7_state(state)->reassemblies.table.used;
}

static uint64_t silence_us(void)
{
	uint64_t now_us = ss_service_now(), since_us = OSMO_MAX(g_routing.traffic_us, g_routing.drained_us);

	return now_us > since_us ? now_us - since_us : 0;
}

const char *ss_drain_remainder(void)
{
	unsigned int held = count_held(), queued = ss_transfer_diverted();
	const struct ss_linkset *set, *staying = NULL, *sender;
	bool has_links = false;

	ss_routing_settle();
	ss_for_each_router (router) {
		llist_for_each_entry (set, &router->linksets, list) {
			queued += set->waiting_use.total;
			has_links |= set->active || set->is.last_resort;
			for (unsigned int i = 0; i <= SS_MAX_LINKS; i++) {
				const struct ss_link *link = i < SS_MAX_LINKS ? set->is.links[i] : set->is.last_resort;

				queued += link ? link->n_taken - link->n_done : 0;
			}
			if (set->is.is_leaving || (set->is.can_stand_by && set->active))
				staying = set;
		}
	}
	if (held || queued)
		return talloc_asprintf(OTC_SELECT, "%u messages are held, and %u are queued", held, queued);
	if (staying)
		return talloc_asprintf(OTC_SELECT, "AS %s has yet to confirm that we are inactive", staying->name);
	if (!has_links || silence_us() >= quiet_us)
		return NULL;
	sender = g_routing.traffic_us > g_routing.drained_us ? ss_linkset_by_id(g_routing.traffic_from) : NULL;
	return sender ? talloc_asprintf(OTC_SELECT, "traffic still comes from AS %s", sender->name) :
			"the neighbours have only just been told";
}

void ss_drain_tick(void)
{
	uint64_t age_us = ss_service_now() - g_routing.drained_us;
	bool is_safe;

	if (!g_routing.drained_us)
		return;
	/* Held messages need their links too, but under load there are always some. */
	if (stage < 2 && ((silence_us() >= SETTLED_US && !count_held()) || age_us >= (stage + 1) * LEAVE_AFTER_US)) {
		stage++;
		ss_routing_revision++;
	}
	is_safe = !ss_drain_remainder();
	if (is_safe != has_said_safe && !g_routing.is_ending)
		LOGP(DSCREEN, LOGL_NOTICE, "%s\n",
		     is_safe ? "Drained: it is safe to stop" : "Draining again, since more traffic has come");
	has_said_safe = is_safe;
}
