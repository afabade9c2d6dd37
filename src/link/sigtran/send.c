/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Each connection's send queue, in place of libosmo-netif's, which has no fair limit and takes a turn of the loop for
 * each message. All that one turn has queued goes out at its end, in few system calls. */
#include <errno.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <string.h>
#include <sys/epoll.h>

#include <osmocom/core/msgb.h>
#include <osmocom/core/select.h>
#include <osmocom/gsm/protocol/ipaccess.h>
#include <osmocom/netif/stream.h>
#include <osmocom/sigtran/protocol/m3ua.h>

#include "proto/ss7/encode/encode.h"
#include "link/sigtran/hook.h"
#include "link/sigtran/stp.h"

#define BATCH 128
#define CONGESTION_SETS_IN (SS_MAX_QUEUE / 2)
#define CONGESTION_ABATES (SS_MAX_QUEUE / 4)
#define SEND_FLAGS (MSG_DONTWAIT | MSG_NOSIGNAL)
#define ACCOUNT(msg) ((msg)->cb[0])

ss_account ss_routing_for;
static bool is_own; /* the message that the library is passing to us */
/* The connections that have something queued. */
static LLIST_HEAD(sending);
/* The sockets are the library's to poll, so those that are full are watched through this. */
static struct osmo_fd full_sockets;

static void finish_first(struct ss_connection *c, enum ss_fate fate)
{
	struct msgb *msg = msgb_dequeue(&c->out.messages);

	ss_queue_leave(&c->out.use, ACCOUNT(msg), 1);
	ss_account_count(ACCOUNT(msg), fate, 1);
	msgb_free(msg);
	c->link.n_done++;
	if (!c->out.use.total)
		llist_del(&c->out.list);
	if (c->link.state == SS_LINK_CONGESTED && c->out.use.total <= CONGESTION_ABATES)
		ss_link_set_state(&c->link, SS_LINK_UP);
}

void ss_send_discard(struct ss_connection *c)
{
	while (c->out.use.total)
		finish_first(c, SS_SHED_LINK_DOWN);
	c->out.is_blocked = false;
}

/* These two return as sendmsg() does. */
static ssize_t send_stream(struct ss_connection *c, int fd)
{
	struct iovec parts[BATCH];
	struct msghdr header = { .msg_iov = parts };
	struct msgb *msg;
	ssize_t rc;

	llist_for_each_entry (msg, &c->out.messages, list) {
		parts[header.msg_iovlen++] = (struct iovec){ msgb_data(msg), msgb_length(msg) };
		if (header.msg_iovlen == BATCH)
			break;
	}
	rc = sendmsg(fd, &header, SEND_FLAGS);
	for (ssize_t left = rc, i = 0; left >= 0 && i < (ssize_t)header.msg_iovlen; i++) {
		if ((size_t)left >= parts[i].iov_len)
			finish_first(c, SS_FORWARDED);
		else
			msgb_pull(llist_first_entry(&c->out.messages, struct msgb, list), left);
		left -= (ssize_t)parts[i].iov_len;
	}
	return rc;
}

static ssize_t send_sctp(struct ss_connection *c, int fd)
{
	static struct mmsghdr headers[BATCH];
	static struct iovec parts[BATCH];
	static union ss_sctp_control controls[BATCH];
	unsigned int n = 0;
	struct msgb *msg;
	int rc;

	llist_for_each_entry (msg, &c->out.messages, list) {
		const struct sctp_sndrcvinfo info = { .sinfo_stream = msgb_sctp_stream(msg),
						      .sinfo_ppid = htonl(msgb_sctp_ppid(msg)) };

		parts[n] = (struct iovec){ msgb_data(msg), msgb_length(msg) };
		controls[n].header = (struct cmsghdr){ .cmsg_len = CMSG_LEN(sizeof(info)),
						       .cmsg_level = IPPROTO_SCTP,
						       .cmsg_type = SCTP_SNDRCV };
		memcpy(CMSG_DATA(&controls[n].header), &info, sizeof(info));
		headers[n].msg_hdr = (struct msghdr){ .msg_iov = &parts[n],
						      .msg_iovlen = 1,
						      .msg_control = &controls[n],
						      .msg_controllen = sizeof(controls[n]) };
		if (++n == BATCH)
			break;
	}
	rc = sendmmsg(fd, headers, n, SEND_FLAGS);
	for (int i = 0; i < rc; i++)
		finish_first(c, SS_FORWARDED);
	if (rc >= 0 || (errno != EINVAL && errno != EMSGSIZE))
		return rc;
	/* The fault is this message's, such as a stream that the association does not have. */
	finish_first(c, SS_SHED_NO_ROUTE);
	return 0;
}

static void wait_for_room(struct ss_connection *c, int fd)
{
	struct epoll_event event = { .events = EPOLLOUT | EPOLLONESHOT, .data.u64 = c->link.id };

	c->out.is_blocked = !epoll_ctl(full_sockets.fd, EPOLL_CTL_MOD, fd, &event) ||
			    !epoll_ctl(full_sockets.fd, EPOLL_CTL_ADD, fd, &event);
}

/* It is for the next read to find the connection closed. SCTP reports an abort only once, and a write has had that, so
 * the socket would never be readable again. What has arrived can still be read. */
static void give_up(struct ss_connection *c, int fd)
{
	ss_send_discard(c);
	if (c->is_sctp && !g_stp.is_closing)
		shutdown(fd, SHUT_RD);
}

static void flush(struct ss_connection *c)
{
	if (!ss_connection_is_open(c))
		ss_send_discard(c);
	while (c->out.use.total && !c->out.is_blocked) {
		int fd = ss_hook_fd(c);

		if ((c->is_sctp ? send_sctp : send_stream)(c, fd) >= 0)
			continue;
		if (errno == EAGAIN)
			wait_for_room(c, fd);
		else if (errno != EINTR && errno != ENOBUFS && errno != ENOMEM)
			give_up(c, fd);
		return;
	}
}

void ss_send_flush(void)
{
	struct ss_connection *c, *next;

	llist_for_each_entry_safe (c, next, &sending, out.list)
		flush(c);
}

static int on_room(struct osmo_fd *ofd, unsigned int what)
{
	struct epoll_event events[BATCH];

	for (int n = epoll_wait(ofd->fd, events, BATCH, 0); n > 0; n--) {
		struct ss_connection *c = ss_connection_of_link(ss_link_by_id(events[n - 1].data.u64));

		if (c)
			c->out.is_blocked = false;
	}
	return 0;
}

bool ss_send_start(void)
{
	osmo_fd_setup(&full_sockets, epoll_create1(EPOLL_CLOEXEC), OSMO_FD_READ, on_room, NULL, 0);
	return full_sockets.fd >= 0 && !osmo_fd_register(&full_sockets);
}

static const char *describe(const void *c)
{
	struct ss_asp asp;

	return talloc_asprintf(OTC_SELECT, "ASP %s is not reading fast enough", ss_hook_asp(c, &asp) ? asp.name : "?");
}

static bool is_traffic(const struct ss_connection *c, const struct msgb *msg)
{
	if (msgb_length(msg) < SS_IPA_HEADER_LEN)
		return false;
	return c->framing == SS_FRAMING_IPA ? msg->data[2] == IPAC_PROTO_SCCP : ss_xua_is_traffic(msg->data[2]);
}

/* The router does the route management, and chooses when an ASP is active. */
static bool is_left_out(struct ss_connection *c, const struct msgb *msg)
{
	if (is_own || c->framing == SS_FRAMING_IPA || msgb_length(msg) < SS_XUA_HEADER_LEN)
		return false;
	return msg->data[2] == SS_XUA_SNM ||
	       ss_standby_takes_own(c, (struct ss_span){ msgb_data(msg), msgb_length(msg) });
}

static void enqueue(struct ss_connection *c, struct msgb *msg)
{
	ss_account account = 0;

	if (is_left_out(c, msg)) {
		msgb_free(msg);
		return;
	}
	if (is_traffic(c, msg)) {
		account = ss_routing_for;
		ss_routing_for = 0;
	}
	if (!ss_queue_enter(&c->out.use, account, describe, c)) {
		msgb_free(msg);
		return;
	}
	ACCOUNT(msg) = account;
	c->link.n_taken++;
	msgb_enqueue(&c->out.messages, msg);
	if (c->out.use.total == 1)
		llist_add_tail(&c->out.list, &sending);
	if (c->link.state == SS_LINK_UP && c->out.use.total >= CONGESTION_SETS_IN)
		ss_link_set_state(&c->link, SS_LINK_CONGESTED);
}

/* Through the library, which counts it and gives it its payload protocol. */
static void send_own(struct osmo_ss7_asp *asp, struct msgb *msg, uint16_t stream, ss_account account)
{
	ss_account outer = ss_routing_for;

	msgb_sctp_stream(msg) = stream;
	ss_routing_for = account;
	is_own = true;
	osmo_ss7_asp_send(asp, msg);
	is_own = false;
	ss_account_count(ss_routing_for, SS_SHED_LINK_DOWN, 1);
	ss_routing_for = outer;
}

void ss_send_for(struct ss_connection *c, struct msgb *msg, ss_account account)
{
	send_own(c->asp, msg, SS_DATA_STREAM, account);
}

void ss_put_packet(struct ss_writer *w, const struct ss_connection *c, struct ss_span message)
{
	if (c->framing == SS_FRAMING_IPA) {
		ss_put_be(w, message.len, 2);
		ss_put_u8(w, IPAC_PROTO_SCCP);
	}
	ss_put(w, message.p, message.len);
}

void ss_send(struct ss_connection *c, struct ss_span message, uint16_t stream)
{
	struct msgb *msg;
	struct ss_asp asp;
	struct ss_writer w;

	if (!ss_hook_asp(c, &asp) || !(msg = msgb_alloc(message.len + SS_IPA_HEADER_LEN, "screening")))
		return;
	w = (struct ss_writer){ .buf = msgb_data(msg), .size = msgb_tailroom(msg) };
	ss_put_packet(&w, c, message);
	msgb_put(msg, w.len);
	send_own(asp.asp, msg, stream, 0);
}

/* As the library would have, but never for an error: RFC 4666 3.8.1. */
void ss_send_error(struct ss_connection *c, struct ss_span offender, uint32_t code)
{
	uint8_t buf[64];
	struct ss_writer w = SS_WRITER(buf);

	if (offender.len < 4 || (offender.p[2] == SS_XUA_MANAGEMENT && offender.p[3] == M3UA_MGMT_ERR))
		return;
	ss_encode_xua_open(&w, SS_XUA_MANAGEMENT, M3UA_MGMT_ERR);
	ss_encode_xua_u32(&w, SS_XUA_ERROR_CODE, code);
	ss_encode_xua_param(&w, M3UA_IEI_DIAG_INFO, (struct ss_span){ offender.p, OSMO_MIN(offender.len, 40) });
	ss_encode_xua_close(&w);
	ss_send(c, ss_written(&w), 0);
}

void osmo_stream_srv_send(struct osmo_stream_srv *conn, struct msgb *msg)
{
	struct ss_connection *c = ss_connection_find(conn);

	if (c)
		enqueue(c, msg);
	else
		SS_REAL(osmo_stream_srv_send)(conn, msg);
}

void osmo_stream_cli_send(struct osmo_stream_cli *cli, struct msgb *msg)
{
	struct ss_connection *c = ss_connection_find(cli);

	if (c)
		enqueue(c, msg);
	else
		SS_REAL(osmo_stream_cli_send)(cli, msg);
}

static int send_ipa_control(int fd, uint8_t type, int (*send_directly)(int fd))
{
	const uint8_t bytes[] = { 0, 1, IPAC_PROTO_IPACCESS, type };
	struct ss_connection *c = ss_connection_by_fd(fd);
	struct msgb *msg;

	if (!c)
		return send_directly(fd);
	msg = msgb_alloc(sizeof(bytes), "IPA");
	if (!msg)
		return -ENOMEM;
	memcpy(msgb_put(msg, sizeof(bytes)), bytes, sizeof(bytes));
	enqueue(c, msg);
	return sizeof(bytes);
}

int ipaccess_send_pong(int fd)
{
	return send_ipa_control(fd, IPAC_MSGT_PONG, SS_REAL(ipaccess_send_pong));
}

int ipaccess_send_id_ack(int fd)
{
	return send_ipa_control(fd, IPAC_MSGT_ID_ACK, SS_REAL(ipaccess_send_id_ack));
}
