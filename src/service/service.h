/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A running engine, whatever it screens: its clock, store, reports and changes of policy. A program has one, and uses
 * it from the thread that runs libosmocore's loop. */
#pragma once

#include <osmocom/core/logging.h>
#include <osmocom/core/rate_ctr.h>

#include "base/path.h"
#include "report/report.h"
#include "persist/store.h"

/* Our log category. */
enum {
	DSCREEN,
};

enum ss_service_counter {
	SS_COUNT_STORE_FAULT,
	SS_COUNT_STORE_DAMAGED,
	SS_COUNT_STORE_OVERFLOW,
	SS_COUNT_RELOAD_DONE,
	SS_COUNT_RELOAD_REFUSED,
	SS_SERVICE_NUM_COUNTERS
};

/* clang-format off */
#define SS_SERVICE_COUNTERS \
	{ "store:fault", "Alarm: failed attempts to open or write the store" }, \
	{ "store:damaged", "Alarm: reports of a damaged store" }, \
	{ "store:overflow", "Alarm: changes that found the store's queue full" }, \
	{ "reload:done", "Policies reloaded from the file" }, \
	{ "reload:refused", "Reloads refused" }
/* clang-format on */

struct ss_front_end {
	const struct rate_ctr_group_desc *counters; /* its own, and last SS_SERVICE_COUNTERS */
	osmo_sigscreen_verdict_cb on_verdict; /* which calls ss_report_verdict() */
	void (*on_policy)(const struct ss_policy *policy); /* at the start and after each change; may be NULL */
	void (*end_turn)(void), (*after_commands)(void); /* each may be NULL */
};

struct ss_running {
	void *ctx;
	const struct ss_front_end *front_end;
	const char *config_file; /* NULL until the start */
	struct osmo_sigscreen *engine;
	struct ss_report *report;
	struct ss_store *store;
	struct rate_ctr_group *counters;
};

extern struct ss_running g_service;

struct ss_work {
	void (*run)(void);
	bool is_waiting;
	struct llist_head list;
};

struct vty_app_info;

void ss_libraries_init(void *ctx, struct vty_app_info *vty_info);
int ss_libraries_open_vty(void *ctx, int default_port);
void ss_libraries_drain_log(void);

/* After ss_libraries_init(), and before the configuration is loaded. Opens nothing. */
void ss_service_init(void *ctx, const struct ss_front_end *front_end);
/* After going into the background, since it starts threads. Reloads read config_file. */
void ss_service_start(const char *config_file);
/* One turn of the loop, and then a VTY command or a reload, if one waits. */
void ss_service_turn(void);
/* Runs it once, soon, where it may pause and may change the policy. A timer or a CTRL request can do neither itself. */
void ss_between_turns(struct ss_work *work);
/* From a callback. It also opens the log files again. */
void ss_service_request_reload(void);
/* NULL, or what would keep the policy in force from working. Opens no socket. */
const char *ss_service_check(void);
/* After the last verdict. Waits, for a bounded time, for the exports and the store. */
void ss_service_stop(void);
uint64_t ss_service_now(void);
/* `text` is NULL when the trouble is over. */
void ss_service_alarm(const char *name, const char *text);

/* For this folder's own files. */
void ss_checks_init(void *ctx);
void ss_checks_count(void);
void ss_checks_end_turn(void);
void ss_clock_start(void (*each_tick)(void));
void ss_clock_stop(void);
void ss_turn_init(void);
void ss_vty_sessions_init(void);
#define SS_UNSAVED_CHANGES_LOST "The file has replaced changes that were typed at the VTY and not saved with 'write'"
bool ss_service_reload(char *error, size_t error_size);
void ss_nodes_follow(const char *directory);
void ss_nodes_tick(uint32_t now);
void ss_nodes_write(void);
void ss_service_vty_init(void);
