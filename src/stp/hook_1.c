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
#include <osmocom/netif/stream.h>

#include "stp/hook.h"

typedef int (*srv_cb)(struct osmo_stream_srv *);
typedef int (*cli_cb)(struct osmo_stream_cli *);

const char *const ss_hook_taken[] = {
	SS_HOOK_TAKEN_ALWAYS, "osmo_stream_srv_create", "osmo_stream_cli_set_read_cb",
	"sctp_recvmsg",	      "ipa_msg_recv_buffered",	NULL,
};

const char *const ss_hook_forbidden[] = {
	"osmo_stream_srv_create2",
	"osmo_stream_cli_set_read_cb2",
	"osmo_stream_srv_recv",
	"osmo_stream_cli_recv",
	"ipa_msg_recv",
	NULL,
};

/* What the library's next read returns. Without it, that fails: the library never reads a socket. */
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
	kept = packet;
	kept_flags = flags;
	if (c->is_client)
		((cli_cb)c->read_cb)(c->stream);
	else
		((srv_cb)c->read_cb)(c->stream);
	kept = NULL;
	c->is_up = ss_connection_is_open(c);
}

void ss_hook_deliver(struct ss_connection *c, const struct ss_packet *packet)
{
	call_library(c, packet, MSG_EOR);
}

static void on_piece(struct ss_connection *c, struct ss_span piece, const struct msghdr *header)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(header);
	struct sctp_sndrcvinfo info = { 0 };

	if (control && control->cmsg_level == IPPROTO_SCTP && control->cmsg_type == SCTP_SNDRCV)
		memcpy(&info, CMSG_DATA(control), sizeof(info));
	if (!piece.len)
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

/* This version has nothing else over TCP. */
static void establish(struct ss_connection *c, int fd)
{
	ss_connection_established(c, fd);
	c->framing = c->is_sctp ? SS_FRAMING_SCTP : SS_FRAMING_IPA;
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

	establish(c, ss_hook_fd(c));
	return ((cli_cb)c->connect_cb)(cli);
}

struct osmo_stream_srv *osmo_stream_srv_create(void *ctx, struct osmo_stream_srv_link *link, int fd, srv_cb cb,
					       srv_cb closed_cb, void *data)
{
	struct osmo_stream_srv *srv =
		SS_REAL(osmo_stream_srv_create)(ctx, link, fd, on_server_readable, closed_cb, data);

	if (srv) {
		struct ss_connection *c = ss_connection_of(srv, false);

		c->read_cb = (void (*)(void))cb;
		establish(c, fd);
	}
	return srv;
}

/* libosmocore 1.7 leaks the old names each time that a peer identifies itself. */
int ipa_ccm_tlv_to_unitdata(struct ipaccess_unit *ud, const struct tlv_parsed *tp)
{
	struct ipaccess_unit *said = talloc_zero(OTC_SELECT, struct ipaccess_unit);
	int rc = said ? SS_REAL(ipa_ccm_tlv_to_unitdata)(said, tp) : -ENOMEM;

	/* The library reads nothing else of it. */
	if (said && said->unit_name)
		osmo_talloc_replace_string(ud, &ud->unit_name, said->unit_name);
	return rc;
}

void osmo_stream_cli_set_read_cb(struct osmo_stream_cli *cli, cli_cb read_cb)
{
	ss_connection_of(cli, true)->read_cb = (void (*)(void))read_cb;
	SS_REAL(osmo_stream_cli_set_read_cb)(cli, on_client_readable);
}

void osmo_stream_cli_set_connect_cb(struct osmo_stream_cli *cli, cli_cb connect_cb)
{
	ss_connection_of(cli, true)->connect_cb = (void (*)(void))connect_cb;
	SS_REAL(osmo_stream_cli_set_connect_cb)(cli, on_connected);
}

bool ss_hook_asp(const struct ss_connection *c, struct ss_asp *facts)
{
	struct osmo_ss7_asp *asp = c->stream ? asp_of(c) : NULL;

	if (asp)
		*facts = (struct ss_asp){
			asp, asp->inst, asp->cfg.name, asp->cfg.proto, asp->inst->cfg.id, asp->inst->sccp
		};
	return asp;
}

bool ss_hook_sccplite(const struct ss_connection *c, const struct ss_asp *asp, struct ss_sccplite *sccplite)
{
	struct osmo_ss7_as *as;

	llist_for_each_entry (as, &asp->inst->as_list, list) {
		if (!osmo_ss7_as_has_asp(as, asp->asp))
			continue;
		*sccplite = ss_sccplite_of(c, as->cfg.routing_key.pc, as->cfg.pc_override.dpc,
					   as->cfg.pc_override.sccp_mode == OSMO_SS7_PATCH_BOTH);
		return true;
	}
	return false;
}

unsigned int ss_hook_count_as(const struct ss_asp *asp)
{
	struct osmo_ss7_as *as;
	unsigned int n = 0;

	llist_for_each_entry (as, &asp->inst->as_list, list)
		n += osmo_ss7_as_has_asp(as, asp->asp);
	return n;
}

bool ss_hook_routes_to_sccplite(const struct ss_asp *asp, uint32_t dpc)
{
	const struct osmo_ss7_route *route = osmo_ss7_route_lookup(asp->inst, dpc);

	return route && route->dest.as && route->dest.as->cfg.proto == OSMO_SS7_ASP_PROT_IPA;
}

void ss_hook_routes(const struct ss_asp *asp, ss_route_cb on_route, void *priv)
{
	const struct osmo_ss7_route *route;
	unsigned int place = 0;

	on_route(priv, (struct ss_route){ .pc = asp->inst->cfg.primary_pc, .mask = UINT32_MAX });
	llist_for_each_entry (route, &asp->inst->rtable_system->routes, list)
		on_route(priv, (struct ss_route){ route->cfg.pc, route->cfg.mask, route->dest.as, place++ });
}

unsigned int ss_hook_point_code_width(const struct ss_asp *asp)
{
	return osmo_ss7_pc_width(&asp->inst->cfg.pc_fmt);
}

/* This version's configuration is read where it lies. */
void ss_hook_config_changed(void)
{
}
