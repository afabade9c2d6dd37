/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The main loop. VTY commands and reloads run between its turns, not inside them, so that a long one can turn the loop
 * itself: routing goes on, and whoever typed the command still gets the answer before the prompt. */
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>

#include "base/pause.h"
#include "base/job.h"
#include "service/service.h"

/* Long work gets this much at a time. Routing then gets what it needs, up to its own limit. */
#define WORK_US 250
#define ROUTING_US 2000
#define ASIDE_NICENESS 10
#define OWN_MAPPING_FROM (256 << 10)

static LLIST_HEAD(waiting);
static uint64_t pause_due_us;

static void end_turn(void)
{
	ss_checks_end_turn();
	if (g_service.front_end->end_turn)
		g_service.front_end->end_turn();
}

/* False if there was nothing to do. */
static bool turn(bool may_wait)
{
	bool has_worked = osmo_select_main_ctx(!may_wait) > 0;

	end_turn();
	return has_worked;
}

static void pause_for_routing(void)
{
	uint64_t now_us = ss_service_now();

	if (now_us < pause_due_us)
		return;
	while (turn(false) && ss_service_now() < now_us + ROUTING_US)
		;
	pause_due_us = ss_service_now() + WORK_US;
}

struct aside {
	void (*run)(void *data);
	void *data;
	bool is_done;
};

/* Whatever `cpu-sched` has given the routing thread, this one must not compete with it. */
static void run_humbly(void *data)
{
	struct aside *aside = data;

	pthread_setschedparam(pthread_self(), SCHED_BATCH, &(struct sched_param){ 0 });
	setpriority(PRIO_PROCESS, gettid(), ASIDE_NICENESS);
	aside->run(aside->data);
}

static void on_aside_done(void *data)
{
	((struct aside *)data)->is_done = true;
}

static void run_aside(void (*run)(void *data), void *data)
{
	struct aside aside = { run, data, false };

	if (ss_job_start(run_humbly, on_aside_done, &aside)) {
		run(data);
		return;
	}
	while (!aside.is_done)
		turn(true);
}

void ss_between_turns(struct ss_work *work)
{
	if (!work->is_waiting)
		llist_add_tail(&work->list, &waiting);
	work->is_waiting = true;
}

void ss_service_turn(void)
{
	static const struct ss_pauser pauser = { pause_for_routing, run_aside };
	struct ss_work *work;

	turn(llist_empty(&waiting));
	work = llist_first_entry_or_null(&waiting, struct ss_work, list);
	if (!work)
		return;
	llist_del(&work->list);
	work->is_waiting = false;
	ss_pauser = &pauser;
	pause_due_us = ss_service_now() + WORK_US;
	work->run();
	ss_pauser = NULL;
	end_turn();
}

void ss_turn_init(void)
{
	/* Left to itself, malloc() puts a large policy on the heap, and locks that while it gives the memory back. */
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_FROM);
}
