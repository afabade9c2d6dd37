/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The daemon. */
#pragma once

#include "service/service.h"

enum ss_stp_counter {
	SS_CTR_GUARD_TOO_LONG,
	SS_CTR_GUARD_UNREADABLE,
	SS_CTR_GUARD_NOT_ACTIVE,
	SS_CTR_GUARD_UNSUPPORTED,
	SS_CTR_QUEUE_FULL,
	SS_CTR_SERVICE, /* the first of the service's */
};

struct ss_stp {
	void *ctx;
	const char *config_file;
	bool is_ending, is_closing; /* from the signal on; and once it has drained */
	bool checking; /* --check: no socket may open */
	/* The service's */
	struct osmo_sigscreen *engine;
	struct ss_report *report;
	struct rate_ctr_group *counters;
};

extern struct ss_stp g_stp;

void ss_stp_init(void *ctx);
/* Once the configuration is loaded. */
void ss_stp_warn_of_sua(void);
bool ss_asp_exists(const char *name);
void ss_stp_shut_down(void);
void ss_stp_sweep_init(void *ctx);
void ss_stp_sweep(void);
void ss_log_limit_update(void);
/* False if the libraries' commands are not as expected. */
bool ss_dry_run_start(void);
