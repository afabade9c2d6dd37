/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "service/service.h"

#include <osmocom/core/talloc.h>

#include "persist/share.h"
#include "report/alarm.h"
#include "base/job.h"
#include "vty/vty.h"

#define JOBS_WAIT_MS 2000
#define STORE_WAIT_MS 10000

struct ss_running g_service;

static void count(enum ss_service_counter counter)
{
	rate_ctr_inc2(g_service.counters, g_service.counters->desc->num_ctr - SS_SERVICE_NUM_COUNTERS + counter);
}

void ss_service_alarm(const char *name, const char *text)
{
	ss_alarm_set(g_service.report, name, text, text ? text : "");
}

static void on_store_event(enum ss_store_event event, const char *text)
{
	static const enum ss_service_counter alarms[] = { [SS_STORE_FAULT] = SS_COUNT_STORE_FAULT,
							  [SS_STORE_DAMAGED] = SS_COUNT_STORE_DAMAGED,
							  [SS_STORE_OVERFLOW] = SS_COUNT_STORE_OVERFLOW };

	if (event != SS_STORE_READY)
		count(alarms[event]);
	if (event == SS_STORE_READY || (text && event == SS_STORE_FAULT))
		ss_service_alarm("store", event == SS_STORE_FAULT ? "locations are not being kept on disk" : NULL);
	if (text && event == SS_STORE_READY)
		LOGP(DSCREEN, LOGL_NOTICE, "State store: %s; %u subscribers known\n", text,
		     ss_engine_state(g_service.engine)->subscribers.all.used);
	else if (text)
		LOGP(DSCREEN, LOGL_ERROR, "State store: %s. Routing goes on, with locations in memory\n", text);
}

static void follow_state_directory(void)
{
	const char *directory = ss_policy_word(ss_engine_policy(g_service.engine), SS_ST_STATE_DIRECTORY, 2);

	if (directory)
		directory = ss_path(OTC_SELECT, directory);

	ss_nodes_follow(directory);
	if (g_service.store && (!directory || strcmp(directory, ss_store_directory(g_service.store)) != 0)) {
		ss_store_close(g_service.store, 0);
		g_service.store = NULL;
	}
	if (directory && !g_service.store)
		g_service.store = ss_store_open(g_service.ctx, &ss_engine_state(g_service.engine)->subscribers,
						directory, ss_seconds(ss_service_now()), on_store_event);
}

static void describe_policy(const struct ss_policy *policy)
{
	if (!policy->screens)
		return;
	LOGP(DSCREEN, LOGL_NOTICE, "Screening policy in force, mode %s\n",
	     policy->settings[SS_SET_MONITOR] ? "monitor" : "enforce");
	if (policy->warning)
		LOGP(DSCREEN, LOGL_ERROR, "Screening policy, %s\n", policy->warning);
	if (!policy->home_operator)
		LOGP(DSCREEN, LOGL_NOTICE, "'home' has no operator, so no subscriber or number counts as ours\n");
}

static void on_policy(void *priv)
{
	ss_report_policy_changed(g_service.report);
	if (!g_service.config_file)
		return;
	describe_policy(ss_engine_policy(g_service.engine));
	if (g_service.front_end->on_policy)
		g_service.front_end->on_policy(ss_engine_policy(g_service.engine));
	follow_state_directory();
	ss_share_follow(g_service.ctx, g_service.engine, g_service.config_file, ss_service_now, ss_service_alarm);
}

static void on_tick(void)
{
	uint64_t now = ss_service_now();

	osmo_sigscreen_tick(g_service.engine, now);
	ss_report_tick(g_service.report);
	if (g_service.store)
		ss_store_tick(g_service.store, ss_seconds(now));
	ss_nodes_tick(ss_seconds(now));
	ss_checks_count();
}

void ss_service_init(void *ctx, const struct ss_front_end *front_end)
{
	g_service.ctx = ctx;
	g_service.front_end = front_end;
	g_service.engine = osmo_sigscreen_alloc(ctx, front_end->on_verdict, NULL);
	OSMO_ASSERT(g_service.engine);
	g_service.report = ss_report_alloc(ctx, g_service.engine, DSCREEN);
	g_service.counters = rate_ctr_group_alloc(ctx, front_end->counters, 0);
	ss_engine_hooks(g_service.engine)->on_policy = on_policy;
	ss_vty_init(g_service.engine);
	ss_report_vty_init(g_service.report);
	ss_service_vty_init();
	ss_checks_init(ctx);
	ss_turn_init();
	ss_vty_sessions_init();
}

void ss_service_start(const char *config_file)
{
	g_service.config_file = ss_path(g_service.ctx, config_file);
	on_policy(NULL);
	if (g_service.store)
		ss_store_wait_loaded(g_service.store);
	ss_report_start(g_service.report, ss_service_now());
	ss_clock_start(on_tick);
	on_tick();
}

void ss_service_stop(void)
{
	ss_share_stop();
	ss_clock_stop();
	ss_jobs_finish(JOBS_WAIT_MS);
	ss_nodes_write();
	ss_jobs_finish(JOBS_WAIT_MS);
	ss_report_stop(g_service.report);
	if (g_service.store)
		ss_store_close(g_service.store, STORE_WAIT_MS);
	g_service.store = NULL;
}

const char *ss_service_check(void)
{
	return ss_share_check(ss_engine_policy(g_service.engine));
}

/* A file that has lost its `screening` node, as one cut short would have, does not turn screening off. */
bool ss_service_reload(char *error, size_t error_size)
{
	enum ss_load_scope scope =
		ss_engine_policy(g_service.engine)->screens ? SS_LOAD_REQUIRE_SCREENING : SS_LOAD_SCREENING;
	bool ok = !ss_vty_load(g_service.engine, g_service.config_file, scope, error, error_size);

	count(ok ? SS_COUNT_RELOAD_DONE : SS_COUNT_RELOAD_REFUSED);
	if (ok)
		LOGP(DSCREEN, LOGL_NOTICE, "Reloaded the screening policy from %s\n", g_service.config_file);
	else
		LOGP(DSCREEN, LOGL_ERROR, "Reload refused, and the old policy stays in force: %s\n", error);
	if (ok && ss_vty_has_unsaved_changes)
		LOGP(DSCREEN, LOGL_ERROR, SS_UNSAVED_CHANGES_LOST "\n");
	ss_vty_has_unsaved_changes &= !ok;
	return ok;
}

static void reload(void)
{
	char error[1024];

	ss_service_reload(error, sizeof(error));
}

void ss_service_request_reload(void)
{
	static struct ss_work work = { .run = reload };

	log_targets_reopen();
	ss_between_turns(&work);
}
