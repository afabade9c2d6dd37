/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The parts of libosmocore that every front end sets up in the same way. */
#include <osmocom/core/application.h>
#include <osmocom/core/msgb.h>
#include <osmocom/core/select.h>
#include <osmocom/core/stats.h>
#include <osmocom/vty/logging.h>
#include <osmocom/vty/misc.h>
#include <osmocom/vty/stats.h>
#include <osmocom/vty/telnet_interface.h>
#include <osmocom/vty/vty.h>

#include "service/service.h"

static const struct log_info_cat log_categories[] = {
	[DSCREEN] = { .name = "DSCREEN", .description = "Signalling screening", .loglevel = LOGL_NOTICE, .enabled = 1 },
};

static const struct log_info log_info = { .cat = log_categories, .num_cat = ARRAY_SIZE(log_categories) };

void ss_libraries_init(void *ctx, struct vty_app_info *vty_info)
{
	msgb_talloc_ctx_init(ctx, 0);
	osmo_init_logging2(ctx, &log_info);
	osmo_stats_init(ctx);
	vty_info->tall_ctx = ctx;
	vty_init(vty_info);
	logging_vty_add_cmds();
	osmo_stats_vty_add_cmds();
	osmo_talloc_vty_add_cmds();
	rate_ctr_init(ctx);
}

int ss_libraries_open_vty(void *ctx, int default_port)
{
#if SIGTRAN_VERSION >= 200
	return telnet_init_default(ctx, NULL, default_port);
#else
	return telnet_init_dynif(ctx, NULL, vty_get_bind_addr(), vty_get_bind_port(default_port));
#endif
}

/* The log is written from the loop. */
void ss_libraries_drain_log(void)
{
	for (int i = 0; i < 100 && osmo_select_main_ctx(1) > 0; i++)
		;
}
