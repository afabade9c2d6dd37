/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libosmo-sigtran 1.6, which reads its sockets itself. We read first, and then let its callback "read" what passed. */
#include <errno.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <string.h>

#include <osmocom/core/msgb.h>
#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/gsm/ipa.h>
#include <osmocom/gsm/protocol/ipaccess.h>
#include <osmocom/netif/stream.h>

#include "link/sigtran/hook.h"

typedef int (*srv_cb)(struct osmo_stream_srv *);
typedef int (*cli_cb)(struct osmo_stream_cli *);

/* While the library's callback runs: its socket, and what its read returns. Without a packet, that read fails. */
static int kept_fd = -1;
static const struct ss_packet *kept;
static int kept_flags;

static struct osmo_ss7_asp *asp_of(const struct ss_connection *c)
{
	return c->is_client ? osmo_stream_cli_get_data(c->stream) : osmo_stream_srv_get_data(c->stream);
}

int ss_hook_fd(const struct ss_connection *c)
{
	return (c->is_client ? osmo_stream_cli_get_ofd(c->stream) : osmo_stream_srv_get_ofd(c->stream))->fd;
}

int sctp_recvmsg(int s, void *msg, size_t len, struct sockaddr *from, socklen_t *fromlen, struct sctp_sndrcvinfo *sinfo,
		 int *msg_flags)
{
	if (s != kept_fd)
		return SS_REAL(sctp_recvmsg)(s, msg, len, from, fromlen, sinfo, msg_flags);
	if (!kept)
		return 0;
	*sinfo = (struct sctp_sndrcvinfo){ .sinfo_stream = kept->stream, .sinfo_ppid = htonl(kept->ppid) };
	*msg_flags = kept_flags;
	len = OSMO_MIN(len, kept->len);
	memcpy(msg, kept->data, len);
	return (int)len;
}

int ipa_msg_recv_buffered(int fd, struct msgb **rmsg, struct msgb **tmp_msg)
{
	struct msgb *msg;

	if (fd != kept_fd)
		return SS_REAL(ipa_msg_recv_buffered)(fd, rmsg, tmp_msg);
	if (!kept)
		return 0;
	/* The zeros after it end any string that the library reads. */
	msg = msgb_alloc(kept->len + 16, "SCCPlite");
	if (!msg)
		return -EAGAIN;
	msg->l1h = memcpy(msgb_put(msg, kept->len), kept->data, kept->len);
	msg->l2h = msg->l1h + SS_IPA_HEADER_LEN;
	*rmsg = msg;
	return (int)msgb_l2len(msg);
}

/* No packet is the end of the stream. */
static void call_library(struct ss_connection *c, const struct ss_packet *packet, int flags)
{
	kept_fd = ss_hook_fd(c);
	kept = packet;
	kept_flags = flags;
	if (c->is_client)
		((cli_cb)c->read_cb)(c->stream);
	else
		((srv_cb)c->read_cb)(c->stream);
	kept_fd = -1;
	if (!ss_connection_is_open(c))
		ss_link_set_state(&c->link, SS_LINK_DOWN);
}

static void note_unit(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	if (talloc_get_type(child, struct ipaccess_unit))
		*(const void **)priv = child;
}

/* libosmocore 1.7 leaks the old names each time that a peer identifies itself. Only the unit's name is ever read. */
static void forget_identity(const struct osmo_ss7_asp *asp)
{
	struct ipaccess_unit *unit = NULL;
	char *name;

	talloc_report_depth_cb(asp->fi, 0, 2, note_unit, &unit);
	if (!unit)
		return;
	name = talloc_steal(NULL, unit->unit_name);
	talloc_free_children(unit);
	*unit = (struct ipaccess_unit){ .unit_name = talloc_steal(unit, name) };
}

void ss_hook_deliver(struct ss_connection *c, const struct ss_packet *packet)
{
	if (c->framing == SS_FRAMING_IPA && packet->data[2] == IPAC_PROTO_IPACCESS &&
	    packet->data[SS_IPA_HEADER_LEN] == IPAC_MSGT_ID_RESP)
		forget_identity(asp_of(c));
	call_library(c, packet, MSG_EOR);
}

void ss_hook_transfer(struct osmo_ss7_instance *inst, struct osmo_mtp_prim *prim)
{
	osmo_ss7_user_mtp_xfer_req(inst, prim);
}

static void on_piece(struct ss_connection *c, struct ss_span piece, const struct msghdr *header)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(header);
	struct sctp_sndrcvinfo info = { 0 };

	if (control && control->cmsg_level == IPPROTO_SCTP && control->cmsg_type == SCTP_SNDRCV)
		memcpy(&info, CMSG_DATA(control), sizeof(info));
	if (!piece.len || ss_hook_is_loss(piece, header))
		call_library(c, NULL, 0);
	else if (header->msg_flags & MSG_NOTIFICATION)
		call_library(c, &(struct ss_packet){ .data = (uint8_t *)piece.p, .len = piece.len }, header->msg_flags);
	else
		ss_connection_read_sctp(c, piece, header->msg_flags & MSG_EOR, ntohl(info.sinfo_ppid),
					info.sinfo_stream);
}

static void read_ipa(struct ss_connection *c)
{
	uint8_t buf[SS_READ_SIZE];
	ssize_t rc = recv(ss_hook_fd(c), buf, sizeof(buf), MSG_DONTWAIT);

	if (rc > 0)
		ss_connection_read_stream(c, (struct ss_span){ buf, rc });
	else if (!rc || (errno != EAGAIN && errno != EINTR))
		call_library(c, NULL, 0);
}

static void on_readable(struct ss_connection *c)
{
	if (c->is_sctp)
		ss_receive_sctp(c, on_piece);
	else
		read_ipa(c);
}

/* This version has nothing but SCCPlite over TCP. */
void ss_hook_take_framing(struct ss_connection *c)
{
	c->framing = asp_of(c)->cfg.proto == OSMO_SS7_ASP_PROT_IPA ? SS_FRAMING_IPA : SS_FRAMING_SCTP;
}

static int on_server_readable(struct osmo_stream_srv *srv)
{
	struct ss_connection *c = ss_connection_find(srv);

	on_readable(c);
	/* Anything else would have libosmo-netif write to a stream that is gone. */
	return c->stream ? 0 : -EBADF;
}

static int on_client_readable(struct osmo_stream_cli *cli)
{
	on_readable(ss_connection_find(cli));
	return 0;
}

static int on_connected(struct osmo_stream_cli *cli)
{
	struct ss_connection *c = ss_connection_find(cli);

	ss_connection_established(c, ss_hook_fd(c));
	return ((cli_cb)c->connect_cb)(cli);
}

struct osmo_stream_srv *osmo_stream_srv_create(void *ctx, struct osmo_stream_srv_link *link, int fd, srv_cb cb,
					       srv_cb closed_cb, void *data)
{
	bool is_library = ss_hook_is_library(cb);
	struct osmo_stream_srv *srv =
		SS_REAL(osmo_stream_srv_create)(ctx, link, fd, is_library ? on_server_readable : cb, closed_cb, data);

	if (srv && is_library) {
		struct ss_connection *c = ss_connection_of(srv, false);

		c->read_cb = (void (*)(void))cb;
		ss_connection_established(c, fd);
	}
	return srv;
}

void osmo_stream_cli_set_read_cb(struct osmo_stream_cli *cli, cli_cb read_cb)
{
	if (ss_hook_is_library(read_cb)) {
		ss_connection_of(cli, true)->read_cb = (void (*)(void))read_cb;
		read_cb = on_client_readable;
	}
	SS_REAL(osmo_stream_cli_set_read_cb)(cli, read_cb);
}

void osmo_stream_cli_set_connect_cb(struct osmo_stream_cli *cli, cli_cb connect_cb)
{
	if (ss_hook_is_library(connect_cb)) {
		ss_connection_of(cli, true)->connect_cb = (void (*)(void))connect_cb;
		connect_cb = on_connected;
	}
	SS_REAL(osmo_stream_cli_set_connect_cb)(cli, connect_cb);
}

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *facts)
{
	struct osmo_ss7_asp *asp = c->stream ? asp_of(c) : NULL;

	if (asp)
		*facts = (struct ss_asp){ asp, asp->inst, asp->cfg.name, asp->cfg.proto, asp->inst->cfg.id };
	return asp;
}

void ss_hook_as(struct osmo_ss7_instance *inst, const struct osmo_ss7_as *as, const char *name, struct ss_as *facts)
{
	*facts = (struct ss_as){ as->cfg.proto,
				 as->cfg.routing_key.context,
				 as->cfg.routing_key.pc,
				 as->cfg.mode == OSMO_SS7_AS_TMOD_ROUNDROBIN,
				 SS_NO_PC,
				 as->cfg.pc_override.dpc,
				 as->cfg.pc_override.sccp_mode == OSMO_SS7_PATCH_BOTH };
}

void ss_hook_point(struct osmo_ss7_instance *inst, struct ss_signalling_point *point)
{
	const uint8_t *bits = inst->cfg.pc_fmt.component_len;
	uint32_t pc = inst->cfg.primary_pc;

	*point = (struct ss_signalling_point){ { osmo_ss7_pc_is_valid(pc) ? pc : SS_NO_PC, SS_NO_PC },
					       { { bits[0], bits[1], bits[2] } },
					       inst->cfg.network_indicator };
}

bool ss_hook_has_sccp(struct osmo_ss7_instance *inst)
{
	return inst->sccp;
}

void ss_hook_routes(struct osmo_ss7_instance *inst, ss_route_cb on_route, void *priv)
{
	const struct osmo_ss7_route *route;

	llist_for_each_entry (route, &inst->rtable_system->routes, list)
		on_route(priv,
			 (struct ss_given_route){ .codes = { route->cfg.pc, route->cfg.mask },
						  .priority = route->cfg.priority ? route->cfg.priority :
										    SS_DEFAULT_PRIORITY },
			 route->dest.as);
}

/* This version's configuration is read where it lies. */
void ss_hook_config_changed(void)
{
}
