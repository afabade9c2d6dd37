/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An orderly end: a brief drain; then what is queued is sent, associations shut down, and the store is flushed. */
#include <sys/socket.h>

#include <osmocom/sigtran/protocol/m3ua.h>

#include "proto/ss7/encode/encode.h"
#include "link/sigtran/hook.h"
#include "link/sigtran/stp.h"

#define DRAIN_US (3 * SS_SECOND / 2)
#define SEND_US (2 * SS_SECOND)
#define CLOSE_US SS_SECOND

/* So that a signalling gateway moves our traffic to the other ASP before the association goes. */
static void send_asp_down(struct ss_connection *c)
{
	uint8_t buf[SS_XUA_HEADER_LEN];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_xua_open(&w, SS_XUA_ASP_STATE, M3UA_ASPSM_DOWN);
	ss_encode_xua_close(&w);
	ss_send(c, ss_written(&w), 0);
}

static bool is_sending(const struct ss_connection *c)
{
	struct ss_asp asp;

	return c->out.use.total || (c->we_are_asp && ss_hook_asp(c, &asp) && osmo_ss7_asp_active(asp.asp));
}

static bool is_open(const struct ss_connection *c)
{
	return true;
}

/* The engine's tick keeps the loop turning. */
static void run_while_any(bool (*condition)(const struct ss_connection *c), uint64_t limit_us)
{
	uint64_t deadline = ss_service_now() + limit_us;
	bool any = true;

	while (any && ss_service_now() < deadline) {
		const struct ss_connection *c;

		any = false;
		llist_for_each_entry (c, &ss_connections, list)
			any |= c->link.state != SS_LINK_DOWN && condition(c);
		if (any)
			ss_service_turn();
	}
}

void ss_stp_shut_down(void)
{
	struct ss_connection *c;

	LOGP(DSCREEN, LOGL_NOTICE, "Shutting down\n");
	g_stp.is_ending = true;
	ss_drain_start(true);
	ss_routing_end_turn();
	ss_send_flush();
	for (uint64_t until_us = ss_service_now() + DRAIN_US; ss_drain_remainder() && ss_service_now() < until_us;)
		ss_service_turn();
	g_stp.is_closing = true;
	osmo_sigscreen_flush(g_stp.engine);
	ss_routing_stop();
	llist_for_each_entry (c, &ss_connections, list) {
		if (c->link.state != SS_LINK_DOWN && c->we_are_asp)
			send_asp_down(c);
	}
	ss_send_flush();
	run_while_any(is_sending, SEND_US);
	llist_for_each_entry (c, &ss_connections, list) {
		if (c->link.state != SS_LINK_DOWN)
			shutdown(ss_hook_fd(c), SHUT_WR);
	}
	run_while_any(is_open, CLOSE_US);
	osmo_sigscreen_flush(g_stp.engine);
	ss_routing_stop();
	llist_for_each_entry (c, &ss_connections, list)
		ss_send_discard(c);
	ss_accounts_log();
	ss_service_stop();
}
