/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A new connection is judged before the library sees it, since that would close the ASP's old one for it. */
#include <errno.h>
#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/netif/stream.h>

#include "stp/hook.h"

/* The library has one for all of its servers. */
static int (*library_accept)(struct osmo_stream_srv_link *link, int fd);
static bool is_accepting;

/* On an error, libosmo-netif closes the socket. */
static int on_accept(struct osmo_stream_srv_link *link, int fd)
{
	int rc;

	if (!ss_route_setup(fd))
		return -ECONNREFUSED;
	is_accepting = true;
	rc = library_accept(link, fd);
	is_accepting = false;
	return rc;
}

/* If a peer comes back before its old connection is seen to close, 1.6 leaves its ASP as it was. Over SCCPlite the peer
 * is then never asked who it is, and waits for ever. */
void ss_guard_asp_event(struct osmo_fsm_inst *fi, uint32_t event)
{
	int down;

	if (!is_accepting || !fi->state || strcmp(osmo_fsm_event_name(fi->fsm, event), "SCTP-EST.ind") != 0)
		return;
	down = get_string_value(fi->fsm->event_names, "SCTP-COMM_DOWN.ind");
	if (down >= 0 && strstr(fi->fsm->name, "_ASP"))
		osmo_fsm_inst_dispatch(fi, down, NULL);
}

void osmo_stream_srv_link_set_accept_cb(struct osmo_stream_srv_link *link,
					int (*accept_cb)(struct osmo_stream_srv_link *link, int fd))
{
	library_accept = accept_cb;
	SS_REAL(osmo_stream_srv_link_set_accept_cb)(link, on_accept);
}
