/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A new connection is judged before the library sees it, since that would close the ASP's old one for it. */
#include <errno.h>

#include <osmocom/netif/stream.h>

#include "stp/hook.h"

/* The library has one for all of its servers. */
static int (*library_accept)(struct osmo_stream_srv_link *link, int fd);

/* On an error, libosmo-netif closes the socket. */
static int on_accept(struct osmo_stream_srv_link *link, int fd)
{
	return ss_route_setup(fd) ? library_accept(link, fd) : -ECONNREFUSED;
}

void osmo_stream_srv_link_set_accept_cb(struct osmo_stream_srv_link *link,
					int (*accept_cb)(struct osmo_stream_srv_link *link, int fd))
{
	library_accept = accept_cb;
	SS_REAL(osmo_stream_srv_link_set_accept_cb)(link, on_accept);
}
