/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The engine's life in the daemon: start, time, changes of policy, and the store. */
#include "stp/stp.h"

#include <time.h>
#include <unistd.h>

#include <osmocom/core/stats.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/timer.h>

#include "stp/hook.h"
#include "vty/vty.h"

#define TICK_US 100000

struct ss_stp g_stp;

static const struct rate_ctr_desc counters[] = {
	[SS_CTR_GUARD_TOO_LONG] = { "guard:too_long", "Messages refused as too long for the library" },
	[SS_CTR_GUARD_UNREADABLE] = { "guard:unreadable", "Messages refused as unsafe for the library to parse" },
	[SS_CTR_GUARD_NOT_ACTIVE] = { "guard:not_active", "Data refused from an ASP that is not active for it" },
	[SS_CTR_GUARD_UNSUPPORTED] = { "guard:unsupported", "Messages refused that the library would not route" },
	[SS_CTR_QUEUE_FULL] = { "queue:full", "Messages discarded at a full send queue" },
	[SS_CTR_STORE_FAULT] = { "store:fault", "Alarm: failed attempts to open or write the store" },
	[SS_CTR_STORE_DAMAGED] = { "store:damaged", "Alarm: reports of a damaged store" },
	[SS_CTR_STORE_OVERFLOW] = { "store:overflow", "Alarm: changes that found the store's queue full" },
	[SS_CTR_RELOAD_DONE] = { "reload:done", "Policies reloaded from the file" },
	[SS_CTR_RELOAD_REFUSED] = { "reload:refused", "Reloads refused" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:stp", "Screening STP", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static struct osmo_timer_list tick_timer;

static uint64_t read_clock(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * SS_SECOND + now.tv_nsec / 1000;
}

/* The time of day at the start, and steady from then on: setting the clock must not end every dialogue. */
uint64_t ss_stp_now(void)
{
	static uint64_t offset;
	uint64_t steady = read_clock(CLOCK_BOOTTIME);

	if (!offset)
		offset = read_clock(CLOCK_REALTIME) - steady;
	return steady + offset;
}

static void on_store_event(enum ss_store_event event, const char *text)
{
	static const enum ss_stp_counter alarms[] = { [SS_STORE_FAULT] = SS_CTR_STORE_FAULT,
						      [SS_STORE_DAMAGED] = SS_CTR_STORE_DAMAGED,
						      [SS_STORE_OVERFLOW] = SS_CTR_STORE_OVERFLOW };

	if (event != SS_STORE_READY)
		rate_ctr_inc2(g_stp.counters, alarms[event]);
	if (text && event == SS_STORE_READY)
		LOGP(DSCREEN, LOGL_NOTICE, "State store: %s; %u subscribers known\n", text,
		     g_stp.engine->state.subscribers.all.used);
	else if (text)
		LOGP(DSCREEN, LOGL_ERROR, "State store: %s. Routing goes on, with locations in memory\n", text);
}

static void follow_state_directory(void)
{
	const char *directory = ss_policy_word(g_stp.engine->policy, SS_ST_STATE_DIRECTORY, 2);

	if (directory)
		directory = ss_path(OTC_SELECT, directory);

	if (g_stp.store && (!directory || strcmp(directory, ss_store_directory(g_stp.store)) != 0)) {
		ss_store_close(g_stp.store, 0);
		g_stp.store = NULL;
	}
	if (directory && !g_stp.store)
		g_stp.store = ss_store_open(g_stp.ctx, &g_stp.engine->state.subscribers, directory,
					    ss_seconds(ss_stp_now()), on_store_event);
}

static bool asp_exists(const char *name)
{
	for (uint32_t id = 0; id <= 15; id++) {
		struct osmo_ss7_instance *inst = osmo_ss7_instance_find(id);

		if (inst && osmo_ss7_asp_find_by_name(inst, name))
			return true;
	}
	return false;
}

static void describe_policy(const struct ss_policy *policy)
{
	if (!policy->screens) {
		LOGP(DSCREEN, LOGL_NOTICE,
		     "There is no 'screening' node: routing without screening, as osmo-stp does\n");
		return;
	}
	LOGP(DSCREEN, LOGL_NOTICE, "Screening policy in force, mode %s\n",
	     policy->settings[SS_SET_MONITOR] ? "monitor" : "enforce");
	if (!policy->home_operator)
		LOGP(DSCREEN, LOGL_NOTICE, "'home' has no operator, so no subscriber or number counts as ours\n");
	for (unsigned int i = 0; i < policy->n_links; i++) {
		const struct ss_link *link = &policy->links[i];

		if (link->asp && !link->is_diameter_peer && !asp_exists(link->asp))
			LOGP(DSCREEN, LOGL_NOTICE, "'%s' names ASP %s, which no cs7 instance has\n",
			     link->interconnect->name, link->asp);
	}
}

static void on_policy(void *priv)
{
	ss_report_policy_changed(g_stp.report);
	if (!g_stp.running)
		return;
	describe_policy(g_stp.engine->policy);
	follow_state_directory();
}

static void on_tick(void *data)
{
	uint64_t now = ss_stp_now();

	osmo_sigscreen_tick(g_stp.engine, now);
	ss_report_tick(g_stp.report);
	if (g_stp.store)
		ss_store_tick(g_stp.store, ss_seconds(now));
	osmo_timer_schedule(&tick_timer, 0, TICK_US);
}

void ss_stp_init(void *ctx)
{
	g_stp.ctx = ctx;
	g_stp.engine = osmo_sigscreen_alloc(ctx, ss_route_verdict, NULL);
	OSMO_ASSERT(g_stp.engine);
	g_stp.report = ss_report_alloc(ctx, g_stp.engine, DSCREEN);
	g_stp.counters = rate_ctr_group_alloc(ctx, &counter_group, 0);
	g_stp.engine->on_policy = on_policy;
	ss_vty_init(g_stp.engine);
	ss_report_vty_init(g_stp.report);
	ss_stp_vty_init();
}

void ss_stp_start(void)
{
	g_stp.running = true;
	on_policy(NULL);
	if (g_stp.store)
		ss_store_wait_loaded(g_stp.store);
	osmo_timer_setup(&tick_timer, on_tick, NULL);
	on_tick(NULL);
}

/* A file that has lost its `screening` node, as one cut short would have, does not turn screening off. */
bool ss_stp_reload(char *error, size_t error_size)
{
	enum ss_load_scope scope = g_stp.engine->policy->screens ? SS_LOAD_REQUIRE_SCREENING : SS_LOAD_SCREENING;
	bool ok = !ss_vty_load(g_stp.engine, g_stp.config_file, scope, error, error_size);

	rate_ctr_inc2(g_stp.counters, ok ? SS_CTR_RELOAD_DONE : SS_CTR_RELOAD_REFUSED);
	if (ok)
		LOGP(DSCREEN, LOGL_NOTICE, "Reloaded the screening policy from %s\n", g_stp.config_file);
	else
		LOGP(DSCREEN, LOGL_ERROR, "Reload refused, and the old policy stays in force: %s\n", error);
	return ok;
}
