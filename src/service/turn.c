/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The main loop. VTY commands and reloads run between its turns, not inside them, so that a long one can turn the loop
 * itself: routing goes on, and whoever typed the command still gets the answer before the prompt. */
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/signal.h>
#include <osmocom/core/talloc.h>
#include <osmocom/vty/vty.h>

#include "policy/pause.h"
#include "report/job.h"
#include "service/service.h"

/* Long work gets this much at a time. Routing then gets what it needs, up to its own limit. */
#define WORK_US 250
#define ROUTING_US 2000
#define ASIDE_NICENESS 10
#define OWN_MAPPING_FROM (256 << 10)

/* A VTY session that has something to read. A talloc child of its connection. */
struct typing {
	struct llist_head list;
	struct osmo_fd *ofd;
};

static LLIST_HEAD(all_typing);
static int (*library_vty_cb)(struct osmo_fd *ofd, unsigned int what);
static bool must_reload;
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

static int forget_typing(struct typing *typing)
{
	llist_del(&typing->list);
	return 0;
}

static int on_vty_ready(struct osmo_fd *ofd, unsigned int what)
{
	if (what & OSMO_FD_READ) {
		struct typing *typing = talloc(ofd->data, struct typing);

		OSMO_ASSERT(typing);
		typing->ofd = ofd;
		llist_add_tail(&typing->list, &all_typing);
		talloc_set_destructor(typing, forget_typing);
		/* The library turns it on again when it has read. */
		osmo_fd_read_disable(ofd);
	}
	return what & OSMO_FD_WRITE ? library_vty_cb(ofd, OSMO_FD_WRITE) : 0;
}

static int on_vty_event(unsigned int subsystem, unsigned int signal, void *priv, void *data)
{
	const struct vty_signal_data *event = data;
	struct osmo_fd *ofd = event->event == VTY_READ ? osmo_fd_get_by_fd(event->sock) : NULL;

	if (ofd && ofd->cb != on_vty_ready) {
		library_vty_cb = ofd->cb;
		ofd->cb = on_vty_ready;
	}
	return 0;
}

static void do_long_work(void)
{
	static const struct ss_pauser pauser = { pause_for_routing, run_aside };
	struct typing *typing = llist_first_entry_or_null(&all_typing, struct typing, list);
	char error[1024];

	ss_pauser = &pauser;
	pause_due_us = ss_service_now() + WORK_US;
	if (must_reload) {
		must_reload = false;
		ss_service_reload(error, sizeof(error));
	} else if (typing) {
		struct osmo_fd *ofd = typing->ofd;

		talloc_free(typing);
		library_vty_cb(ofd, OSMO_FD_READ);
	}
	ss_pauser = NULL;
	end_turn();
}

static bool has_long_work(void)
{
	return must_reload || !llist_empty(&all_typing);
}

void ss_service_turn(void)
{
	turn(!has_long_work());
	if (has_long_work())
		do_long_work();
}

void ss_service_request_reload(void)
{
	log_targets_reopen();
	must_reload = true;
}

void ss_turn_init(void)
{
	/* Left to itself, malloc() puts a large policy on the heap, and locks that while it gives the memory back. */
	mallopt(M_MMAP_THRESHOLD, OWN_MAPPING_FROM);
	osmo_signal_register_handler(SS_L_VTY, on_vty_event, NULL);
}
