/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/loop.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <sys/wait.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/timer.h>

#include "link/freediameter/backlog.h"
#include "link/freediameter/screen.h"
#include "link/freediameter/unanswered.h"
#include "service/service.h"
#include "vty/vty.h"

#define VTY_PORT 4339

static struct {
	const char *policy_file, *own_file;
	pthread_t thread;
	sem_t started;
	bool is_running;
	char error[1024]; /* of the start */
	atomic_bool must_reload, must_quit;
	void *ctx;
	struct osmo_talloc_contexts *thread_ctx; /* so that a leak checker finds it after the thread's end */
	struct osmo_fd wake;
	struct osmo_timer_list chores;
} loop;

/* Every form of `write` asks this first. It would leave out what we skipped in the file. */
static int refuse_to_write(struct vty *vty)
{
	SS_VTY_LINE(vty, "%% The relay writes no file, since it lacks the STP's nodes. Edit the file, and reload");
	return 0;
}

static struct vty_app_info vty_info = {
	.name = "OsmoSigScreen",
	.version = PACKAGE_VERSION,
	.copyright = "osmo-sigscreen, a signalling firewall, in freeDiameter\r\n"
		     "Free software under the GNU GPL, version 2 or later, and without any warranty.\r\n",
	.go_parent_cb = ss_vty_go_parent_cb,
	.config_is_consistent = refuse_to_write,
};

static int on_wake(struct osmo_fd *ofd, unsigned int what)
{
	eventfd_t n;

	eventfd_read(ofd->fd, &n);
	if (atomic_exchange(&loop.must_reload, false))
		ss_service_request_reload();
	ss_screen_backlog();
	return 0;
}

/* SIGCHLD is not ours to ignore, so the store's processes are collected here: this thread's children, and no others. */
static void do_chores(void *data)
{
	while (waitpid(-1, NULL, WNOHANG | __WNOTHREAD) > 0)
		;
	ss_screen_count_refusals();
	ss_unanswered_sweep();
	osmo_timer_schedule(&loop.chores, 1, 0);
}

/* A blocked SIGPIPE leaves a write with EPIPE. The store's process inherits this mask, and reports its own crashes. */
static void block_signals(void)
{
	static const int crashes[] = { SIGSEGV, SIGBUS, SIGABRT, SIGFPE };
	sigset_t set;

	sigfillset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(crashes); i++)
		sigdelset(&set, crashes[i]);
	pthread_sigmask(SIG_SETMASK, &set, NULL);
}

static void init_libraries(void)
{
	osmo_ctx_init("screening");
	osmo_select_init();
	loop.thread_ctx = osmo_ctx;
	loop.ctx = talloc_named_const(NULL, 1, "osmo-sigscreen");
	ss_libraries_init(loop.ctx, &vty_info);
}

static bool load(const char *path, enum ss_load_scope scope)
{
	return !ss_vty_load(g_service.engine, path, scope, loop.error, sizeof(loop.error));
}

static bool set_up(void)
{
	init_libraries();
	ss_screen_init(loop.ctx);
	if (loop.own_file && !load(loop.own_file, SS_LOAD_EVERYTHING))
		return false;
	if (ss_engine_policy(g_service.engine)->screens) {
		snprintf(loop.error, sizeof(loop.error), "%s: the 'screening' node belongs in %s", loop.own_file,
			 loop.policy_file);
		return false;
	}
	if (!load(loop.policy_file, SS_LOAD_REQUIRE_SCREENING))
		return false;
	if (ss_service_check()) {
		snprintf(loop.error, sizeof(loop.error), "state redis: %s", ss_service_check());
		return false;
	}
	if (ss_libraries_open_vty(loop.ctx, VTY_PORT) < 0) {
		snprintf(loop.error, sizeof(loop.error), "cannot open the VTY port: %s", strerror(errno));
		return false;
	}
	osmo_fd_register(&loop.wake);
	ss_service_start(talloc_strdup(loop.ctx, loop.policy_file));
	osmo_timer_setup(&loop.chores, do_chores, NULL);
	do_chores(NULL);
	return true;
}

static void *run(void *data)
{
	bool is_up;

	pthread_setname_np(pthread_self(), "sigscreen");
	block_signals();
	is_up = loop.is_running = set_up();
	sem_post(&loop.started);
	if (!is_up)
		return NULL;
	while (!loop.must_quit)
		ss_service_turn();
	LOGP(DSCREEN, LOGL_NOTICE, "Shutting down\n");
	ss_screen_finish();
	ss_service_stop();
	ss_libraries_drain_log();
	return NULL;
}

const char *ss_loop_start(const char *policy_file, const char *own_file)
{
	loop.policy_file = policy_file;
	loop.own_file = own_file;
	osmo_fd_setup(&loop.wake, ss_backlog_init(), OSMO_FD_READ, on_wake, NULL, 0);
	if (loop.wake.fd < 0 || sem_init(&loop.started, 0, 0) || pthread_create(&loop.thread, NULL, run, NULL))
		return "cannot start the screening thread";
	while (sem_wait(&loop.started))
		;
	if (loop.is_running)
		return NULL;
	pthread_join(loop.thread, NULL);
	return loop.error;
}

void ss_loop_reload(void)
{
	loop.must_reload = true;
	ss_backlog_wake();
}

void ss_loop_stop(void)
{
	if (!loop.is_running)
		return;
	loop.must_quit = true;
	ss_backlog_wake();
	pthread_join(loop.thread, NULL);
	loop.is_running = false;
	ss_backlog_finish();
}
