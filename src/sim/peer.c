/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "sim/peer.h"

#include <errno.h>
#include <netinet/in.h>
#include <netinet/sctp.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/socket.h>

#define M3UA_PPID 3
#define ASP_UP_ACK 4
#define BEAT 3
#define BEAT_ACK 6
#define ANSWER_MS 5000
#define QUIET_MS 100

static bool fail(const struct ss_peer *peer, const char *what, const char *cause)
{
	fprintf(stderr, "osmo-sigscreen-sim: %s: %s %s port %u: %s\n", peer->name, what, peer->stp_host, peer->stp_port,
		cause);
	return false;
}

static bool send_message(struct ss_peer *peer, struct ss_span message, uint16_t stream)
{
	struct sctp_sndrcvinfo info = { .sinfo_stream = stream, .sinfo_ppid = htonl(M3UA_PPID) };

	return sctp_send(peer->fd, message.p, message.len, &info, MSG_NOSIGNAL) > 0 ||
	       fail(peer, "cannot send to", strerror(errno));
}

/* Waits for a message of one class and type, and answers heartbeats meanwhile. Returns its length, or 0. */
static size_t await(struct ss_peer *peer, uint8_t msg_class, uint8_t type, int timeout_ms)
{
	struct pollfd pfd = { peer->fd, POLLIN, 0 };

	while (poll(&pfd, 1, timeout_ms) > 0) {
		ssize_t len = recv(peer->fd, peer->buf, sizeof(peer->buf), 0);

		if (len < SS_XUA_HEADER_LEN)
			break;
		if (peer->buf[2] == msg_class && peer->buf[3] == type)
			return len;
		if (peer->buf[2] == SS_XUA_ASP_STATE && peer->buf[3] == BEAT) {
			peer->buf[3] = BEAT_ACK;
			send_message(peer, (struct ss_span){ peer->buf, len }, 0);
		}
	}
	return 0;
}

static bool request(struct ss_peer *peer, enum ss_xua_class msg_class, uint8_t type, uint8_t ack)
{
	uint8_t buf[16];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_xua_open(&w, msg_class, type);
	if (msg_class == SS_XUA_ASP_TRAFFIC && peer->routing_context)
		ss_encode_xua_u32(&w, SS_XUA_ROUTING_CONTEXT, peer->routing_context);
	ss_encode_xua_close(&w);
	return send_message(peer, ss_written(&w), 0) &&
	       (await(peer, msg_class, ack, ANSWER_MS) ||
		fail(peer, "not accepted by", "do the local port and routing context match an ASP there?"));
}

bool ss_peer_connect(struct ss_peer *peer)
{
	const int on = 1;

	peer->fd = osmo_sock_init2(AF_UNSPEC, SOCK_STREAM, IPPROTO_SCTP, peer->local_host, peer->local_port,
				   peer->stp_host, peer->stp_port, OSMO_SOCK_F_BIND | OSMO_SOCK_F_CONNECT);
	if (peer->fd < 0)
		return fail(peer, "cannot connect to", "is the STP running, and has this kernel SCTP?");
	setsockopt(peer->fd, IPPROTO_SCTP, SCTP_NODELAY, &on, sizeof(on));
	return request(peer, SS_XUA_ASP_STATE, SS_XUA_ASPUP, ASP_UP_ACK) &&
	       request(peer, SS_XUA_ASP_TRAFFIC, SS_XUA_ASPAC, SS_XUA_ASPAC_ACK);
}

/* Closing with something unread would abort the association. */
void ss_peer_close(struct ss_peer *peer)
{
	await(peer, UINT8_MAX, 0, QUIET_MS);
	close(peer->fd);
}

bool ss_peer_send(struct ss_peer *peer, const struct ss_label *label, struct ss_span user_part)
{
	uint8_t buf[sizeof(peer->buf)];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_xua_open(&w, SS_XUA_TRANSFER, SS_M3UA_DATA);
	if (peer->routing_context)
		ss_encode_xua_u32(&w, SS_XUA_ROUTING_CONTEXT, peer->routing_context);
	ss_encode_protocol_data(&w, label, user_part);
	ss_encode_xua_close(&w);
	return w.overflow || send_message(peer, ss_written(&w), 1);
}

bool ss_peer_receive(struct ss_peer *peer, int timeout_ms, struct ss_envelope *envelope)
{
	struct osmo_sigscreen_input input = { .transport = OSMO_SIGSCREEN_M3UA, .data = peer->buf };

	input.len = await(peer, SS_XUA_TRANSFER, SS_M3UA_DATA, timeout_ms);
	if (input.len)
		ss_decode_envelope(&input, SS_VARIANT_ITU, envelope);
	return input.len;
}
