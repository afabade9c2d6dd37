/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The libraries open sockets and files while they parse a configuration. Under --check, these stand in the way. */
#include <osmocom/core/stats.h>
#include <osmocom/netif/stream.h>

#include "stp/hook.h"
#include "stp/stp.h"

int osmo_stream_srv_link_open(struct osmo_stream_srv_link *link)
{
	return g_stp.checking ? 0 : SS_REAL(osmo_stream_srv_link_open)(link);
}

int osmo_stream_cli_open(struct osmo_stream_cli *cli)
{
	return g_stp.checking ? 0 : SS_REAL(osmo_stream_cli_open)(cli);
}

int osmo_stats_reporter_enable(struct osmo_stats_reporter *srep)
{
	return g_stp.checking ? 0 : SS_REAL(osmo_stats_reporter_enable)(srep);
}

struct log_target *log_target_create_file(const char *fname)
{
	return SS_REAL(log_target_create_file)(g_stp.checking ? "/dev/null" : fname);
}

struct log_target *log_target_create_gsmtap(const char *host, uint16_t port, const char *ident, bool ofd_wq_mode,
					    bool add_sink)
{
	if (g_stp.checking)
		return log_target_create_file(host);
	return SS_REAL(log_target_create_gsmtap)(host, port, ident, ofd_wq_mode, add_sink);
}
