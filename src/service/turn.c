/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The main loop. VTY commands and reloads run between its turns, not inside them, so that a long one can turn the loop
 * itself: routing goes on, and whoever typed the command still gets the answer before the prompt. */
#include <malloc.h>
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>

#include "policy/pause.h"
#include "report/job.h"
#include "service/service.h"

/* Long work gets this much at a time. Routing then gets what it needs, up to its own limit. */
#define WORK_US 250
#define ROUTING_US 2000
#define ASIDE_NICENESS 10
#define OWN_MAPPING_FROM (256 << 10)
#define MAX_WAITING 4

static void (*waiting[MAX_WAITING])(void);
static unsigned int n_waiting;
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
	const struct ss_pauser *outer = ss_pauser;
	bool has_worked;

	ss_pauser = NULL;
	has_worked = osmo_select_main_ctx(!may_wait) > 0;
	end_turn();
	ss_pauser = outer;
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

void ss_between_turns(void (*work)(void))
{
	for (unsigned int i = 0; i < n_waiting; i++) {
		if (waiting[i] == work)
			return;
	}
	OSMO_ASSERT(n_waiting < MAX_WAITING);
	waiting[n_waiting++] = work;
}

void ss_service_turn(void)
{
	static const struct ss_pauser pauser = { pause_for_routing, run_aside };
	void (*work)(void);

	turn(!n_waiting);
	if (!n_waiting)
		return;
	work = waiting[0];
	memmove(waiting, waiting + 1, --n_waiting * sizeof(*waiting));
	ss_pauser = &pauser;
	pause_due_us = ss_service_now() + WORK_US;
	work();
	ss_pauser = NULL;
	end_turn();
}

void ss_turn_init(void)
{
	/* Left to itself, malloc() puts a large policy on the heap, and locks that while it gives the memory back. */
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_FROM);
}
