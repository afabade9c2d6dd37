/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Preloaded into the daemon, this opens libosmo-netif streams that are not libosmo-sigtran's: a server and a client
 * over SCTP, which echo, and a server over TCP, which answers each IPA message with an acknowledgement and a pong. */
#include <errno.h>
#include <netinet/in.h>

#include <osmocom/core/msgb.h>
#include <osmocom/core/select.h>
#include <osmocom/core/timer.h>
#include <osmocom/gsm/ipa.h>
#include <osmocom/netif/ipa.h>
#include <osmocom/netif/stream.h>

#define HOST "127.0.0.1"
#define SCTP_PORT 3565
#define PEERS_PORT 3566
#define IPA_PORT 3567

static int hang_up(struct osmo_stream_srv *srv, struct msgb *msg)
{
	msgb_free(msg);
	osmo_stream_srv_destroy(srv);
	return -EBADF;
}

#if SIGTRAN_VERSION >= 200
static int on_server_read(struct osmo_stream_srv *srv, int res, struct msgb *msg)
{
	if (res <= 0)
		return hang_up(srv, msg);
	osmo_stream_srv_send(srv, msg);
	return 0;
}

static int on_client_read(struct osmo_stream_cli *cli, int res, struct msgb *msg)
{
	if (res > 0)
		osmo_stream_cli_send(cli, msg);
	else
		msgb_free(msg);
	return 0;
}
#else
static int on_server_read(struct osmo_stream_srv *srv)
{
	struct msgb *msg = msgb_alloc(4096, "echo");
	int rc = osmo_stream_srv_recv(srv, msg);

	if (rc > 0)
		osmo_stream_srv_send(srv, msg);
	else if (rc == -EAGAIN)
		msgb_free(msg);
	else
		return hang_up(srv, msg);
	return 0;
}

static int on_client_read(struct osmo_stream_cli *cli)
{
	struct msgb *msg = msgb_alloc(4096, "echo");

	if (osmo_stream_cli_recv(cli, msg) > 0)
		osmo_stream_cli_send(cli, msg);
	else
		msgb_free(msg);
	return 0;
}
#endif

static int on_sctp_accept(struct osmo_stream_srv_link *link, int fd)
{
#if SIGTRAN_VERSION >= 200
	osmo_stream_srv_set_read_cb(osmo_stream_srv_create2(link, link, fd, NULL), on_server_read);
#else
	osmo_stream_srv_create(link, link, fd, on_server_read, NULL, NULL);
#endif
	return 0;
}

static int on_ipa_read(struct osmo_stream_srv *srv)
{
	int fd = osmo_stream_srv_get_ofd(srv)->fd;
	struct msgb *msg = NULL;

	if (ipa_msg_recv_buffered(fd, &msg, NULL) <= 0)
		return hang_up(srv, NULL);
	msgb_free(msg);
	ipaccess_send_id_ack(fd);
	ipaccess_send_pong(fd);
	return 0;
}

static int on_ipa_accept(struct osmo_stream_srv_link *link, int fd)
{
	osmo_stream_srv_create(link, link, fd, on_ipa_read, NULL, NULL);
	return 0;
}

static void serve(uint16_t protocol, uint16_t port, int (*on_accept)(struct osmo_stream_srv_link *link, int fd))
{
	struct osmo_stream_srv_link *link = osmo_stream_srv_link_create(NULL);

	osmo_stream_srv_link_set_addr(link, HOST);
	osmo_stream_srv_link_set_port(link, port);
	osmo_stream_srv_link_set_proto(link, protocol);
	osmo_stream_srv_link_set_accept_cb(link, on_accept);
	OSMO_ASSERT(osmo_stream_srv_link_open(link) >= 0);
}

static int on_connected(struct osmo_stream_cli *cli)
{
	struct msgb *msg = msgb_alloc(16, "greeting");

	msgb_printf(msg, "hello");
	osmo_stream_cli_send(cli, msg);
	return 0;
}

static void open_streams(void *data)
{
	struct osmo_stream_cli *cli = osmo_stream_cli_create(NULL);

	serve(IPPROTO_SCTP, SCTP_PORT, on_sctp_accept);
	serve(IPPROTO_TCP, IPA_PORT, on_ipa_accept);
	osmo_stream_cli_set_addr(cli, HOST);
	osmo_stream_cli_set_local_addr(cli, HOST);
	osmo_stream_cli_set_port(cli, PEERS_PORT);
	osmo_stream_cli_set_proto(cli, IPPROTO_SCTP);
	osmo_stream_cli_set_connect_cb(cli, on_connected);
#if SIGTRAN_VERSION >= 200
	osmo_stream_cli_set_read_cb2(cli, on_client_read);
#else
	osmo_stream_cli_set_read_cb(cli, on_client_read);
#endif
	OSMO_ASSERT(osmo_stream_cli_open(cli) >= 0);
}

/* The timer fires in the daemon's first turn, when the library's own servers are open. */
static __attribute__((constructor)) void start(void)
{
	static struct osmo_timer_list timer;

	osmo_timer_setup(&timer, open_streams, NULL);
	osmo_timer_schedule(&timer, 0, 0);
}
