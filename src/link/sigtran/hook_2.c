/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libosmo-sigtran 2.x, which is handed what osmo_io has read. We stand between the two, and frame TCP ourselves. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include <osmocom/core/msgb.h>
#include <osmocom/core/osmo_io.h>
#include <osmocom/netif/ipa.h>
#include <osmocom/netif/stream.h>
#include <osmocom/sigtran/mtp_sap.h>

#include "link/sigtran/hook.h"

/* libosmo-netif drops the end-of-record flag, so it is noted on the way in. */
static struct osmo_io_ops netif_ops[2];
static bool at_end_of_record, at_loss;

static struct osmo_io_fd *iofd_of(const struct ss_connection *c)
{
	return c->is_client ? osmo_stream_cli_get_iofd(c->stream) : osmo_stream_srv_get_iofd(c->stream);
}

int ss_hook_fd(const struct ss_connection *c)
{
	return iofd_of(c) ? osmo_iofd_get_fd(iofd_of(c)) : -1;
}

/* The zeros after the message end any string that the library reads. libosmo-netif appends to a notification. */
static struct msgb *message_of(struct ss_span bytes)
{
	struct msgb *msg = msgb_alloc(bytes.len + sizeof(union sctp_notification), "screened");

	OSMO_ASSERT(msg);
	if (bytes.len)
		memcpy(msgb_put(msg, bytes.len), bytes.p, bytes.len);
	return msg;
}

static void call_netif(struct ss_connection *c, int res, struct msgb *msg, const struct msghdr *msgh)
{
	at_end_of_record = msgh && msgh->msg_flags & MSG_EOR;
	at_loss = res > 0 && ss_hook_is_loss((struct ss_span){ msgb_data(msg), res }, msgh);
	netif_ops[c->is_client].recvmsg_cb(iofd_of(c), res, msg, msgh);
	at_loss = false;
}

static void on_piece(struct ss_connection *c, struct ss_span piece, const struct msghdr *header)
{
	call_netif(c, (int)piece.len, message_of(piece), header);
}

/* osmo_io reads one message a turn. It has no other read under way now, on either back end. */
static void on_recvmsg(struct osmo_io_fd *iofd, int res, struct msgb *msg, const struct msghdr *msgh)
{
	struct ss_connection *c = ss_connection_find(osmo_iofd_get_data(iofd));

	call_netif(c, res, msg, msgh);
	if (res > 0 && ss_connection_is_open(c))
		ss_receive_sctp(c, on_piece);
}

static void establish(struct ss_connection *c)
{
	struct osmo_io_ops ops;

	ss_connection_established(c, ss_hook_fd(c));
	if (!c->is_sctp)
		osmo_iofd_set_alloc_info(iofd_of(c), SS_READ_SIZE, 0);
	osmo_iofd_get_ioops(iofd_of(c), &ops);
	if (!ops.recvmsg_cb || ops.recvmsg_cb == on_recvmsg)
		return;
	netif_ops[c->is_client] = ops;
	ops.recvmsg_cb = on_recvmsg;
	osmo_iofd_set_ioops(iofd_of(c), &ops);
}

static void call_library(struct ss_connection *c, int res, struct msgb *msg)
{
	if (c->is_client)
		((osmo_stream_cli_read_cb2_t)c->read_cb)(c->stream, res, msg);
	else
		((osmo_stream_srv_read_cb2_t)c->read_cb)(c->stream, res, msg);
	if (!ss_connection_is_open(c))
		ss_link_set_state(&c->link, SS_LINK_DOWN);
}

void ss_hook_deliver(struct ss_connection *c, const struct ss_packet *packet)
{
	struct msgb *msg = message_of((struct ss_span){ packet->data, packet->len });

	if (c->framing == SS_FRAMING_IPA) {
		osmo_ipa_segmentation_cb(msg);
	} else {
		msgb_sctp_ppid(msg) = packet->ppid;
		msgb_sctp_stream(msg) = packet->stream;
	}
	call_library(c, (int)packet->len, msg);
}

static int on_read(struct ss_connection *c, int res, struct msgb *msg)
{
	struct ss_span bytes = { msgb_data(msg), msgb_length(msg) };
	bool in_step = true;

	if (res <= 0) {
		call_library(c, res, msg);
		if (at_loss && ss_connection_is_open(c))
			call_library(c, 0, message_of((struct ss_span){ 0 }));
		return 0;
	}
	/* It belongs to the stream, which the library may free meanwhile. */
	talloc_steal(NULL, msg);
	if (c->framing == SS_FRAMING_SCTP)
		ss_connection_read_sctp(c, bytes, at_end_of_record, msgb_sctp_ppid(msg), msgb_sctp_stream(msg));
	else
		in_step = ss_connection_read_stream(c, bytes);
	msgb_free(msg);
	if (!in_step)
		call_library(c, 0, message_of((struct ss_span){ 0 }));
	return 0;
}

static int on_server_read(struct osmo_stream_srv *srv, int res, struct msgb *msg)
{
	return on_read(ss_connection_find(srv), res, msg);
}

static int on_client_read(struct osmo_stream_cli *cli, int res, struct msgb *msg)
{
	return on_read(ss_connection_find(cli), res, msg);
}

static int on_connected(struct osmo_stream_cli *cli)
{
	struct ss_connection *c = ss_connection_find(cli);

	establish(c);
	/* The read that showed the connection to be made is delivered next, and its flags were not noted. */
	at_end_of_record = true;
	return ((osmo_stream_cli_connect_cb_t)c->connect_cb)(cli);
}

void osmo_stream_srv_set_read_cb(struct osmo_stream_srv *conn, osmo_stream_srv_read_cb2_t read_cb)
{
	struct ss_connection *c = ss_hook_is_library(read_cb) ? ss_connection_of(conn, false) : NULL;

	SS_REAL(osmo_stream_srv_set_read_cb)(conn, c ? on_server_read : read_cb);
	if (c) {
		c->read_cb = (void (*)(void))read_cb;
		establish(c);
	}
}

void osmo_stream_cli_set_read_cb2(struct osmo_stream_cli *cli, osmo_stream_cli_read_cb2_t read_cb)
{
	if (ss_hook_is_library(read_cb)) {
		ss_connection_of(cli, true)->read_cb = (void (*)(void))read_cb;
		read_cb = on_client_read;
	}
	SS_REAL(osmo_stream_cli_set_read_cb2)(cli, read_cb);
}

void osmo_stream_cli_set_connect_cb(struct osmo_stream_cli *cli, osmo_stream_cli_connect_cb_t connect_cb)
{
	if (ss_hook_is_library(connect_cb)) {
		ss_connection_of(cli, true)->connect_cb = (void (*)(void))connect_cb;
		connect_cb = on_connected;
	}
	SS_REAL(osmo_stream_cli_set_connect_cb)(cli, connect_cb);
}

/* The library's own framing is taken off: it cannot skip a message that is too long. */
void ss_hook_take_framing(struct ss_connection *c)
{
	struct ss_asp asp;

	if (!ss_hook_asp(c, &asp))
		return;
	if (osmo_ss7_asp_get_trans_proto(asp.asp) == IPPROTO_SCTP) {
		c->framing = SS_FRAMING_SCTP;
		return;
	}
	c->framing = asp.proto == OSMO_SS7_ASP_PROT_IPA ? SS_FRAMING_IPA : SS_FRAMING_XUA;
	if (c->is_client)
		osmo_stream_cli_set_segmentation_cb(c->stream, NULL);
	else
		osmo_stream_srv_set_segmentation_cb(c->stream, NULL);
}

void ss_hook_transfer(struct osmo_ss7_instance *inst, struct osmo_mtp_prim *prim)
{
#if SIGTRAN_VERSION >= 203
	struct osmo_ss7_user *user = osmo_ss7_user_create(inst, "screening");

	OSMO_ASSERT(user);
	osmo_ss7_user_mtp_sap_prim_down(user, prim);
	osmo_ss7_user_destroy(user);
#else
	osmo_ss7_user_mtp_xfer_req(inst, prim);
#endif
}
