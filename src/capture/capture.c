/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hands on each frame's messages, and counts the frames that have none. */
#include "capture/capture.h"

#include <string.h>

#include <osmocom/core/talloc.h>

#include "base/hash.h"
#include "capture/layers.h"
#include "capture/pieces.h"
#include "capture/recent.h"

const struct value_string ss_unread_names[] = {
	{ SS_UNREAD_LINK_TYPE, "the link type is not supported" },
	{ SS_UNREAD_SNAPPED, "the frame was not captured whole" },
	{ SS_UNREAD_IP, "the IP header does not decode" },
	{ SS_UNREAD_IP_FRAGMENT, "an IP fragment whose other fragments are missing" },
	{ SS_UNREAD_SCTP, "the SCTP chunks do not fit the packet" },
	{ SS_UNREAD_SCTP_FRAGMENT, "an SCTP fragment whose other fragments are missing" },
	{ SS_UNREAD_SCTP_IDATA, "SCTP I-DATA chunks are not supported" },
	{ SS_UNREAD_ADAPTATION, "M2PA or M2UA does not decode" },
	{ SS_UNREAD_TCP_GAP, "part of a TCP stream is missing" },
	{ SS_UNREAD_TOO_DEEP, "more than 16 tunnels lie inside each other" },
	{ SS_UNREAD_EXPORTED, "the exported PDU's tags do not decode" },
	{ SS_UNREAD_ABOVE_SCCP, "the PDU was exported without its SCCP or MTP3 addresses" },
	{ SS_UNREAD_TLS, "Diameter is encrypted with TLS or DTLS" },
	{ SS_UNREAD_ESP, "encrypted with IPsec ESP, which may hide signalling" },
	{ SS_UNREAD_ENCRYPTED, "encrypted with MACsec, WireGuard or DTLS, which may hide signalling" },
	{ SS_UNREAD_TUNNEL, "a tunnel's payload is of an unknown kind, which may hide signalling" },
	{ 0, NULL },
};

const struct value_string ss_other_names[] = {
	{ SS_OTHER_SCTP_SETUP, "SCTP INIT" },
	{ SS_OTHER_SCTP_CONTROL, "SCTP control" },
	{ SS_OTHER_SCTP, "other protocols over SCTP" },
	{ SS_OTHER_TCP_CONTROL, "TCP without data" },
	{ SS_OTHER_TCP, "other protocols over TCP" },
	{ SS_OTHER_GTP, "GTP" },
	{ SS_OTHER_UDP, "UDP" },
	{ SS_OTHER_UDP_FRAGMENT, "stray UDP fragments" },
	{ SS_OTHER_ICMP, "ICMP" },
	{ SS_OTHER_IP, "other protocols over IP" },
	{ SS_OTHER_ARP, "ARP" },
	{ SS_OTHER_LINK_CONTROL, "link or tunnel control" },
	{ SS_OTHER_ETHERNET, "other protocols over Ethernet" },
	{ SS_OTHER_MTP2, "MTP2 fill-in or link status" },
	{ SS_OTHER_EXPORTED, "exported PDUs of other protocols" },
	{ 0, NULL },
};

struct ss_capture *ss_capture_alloc(void *ctx)
{
	struct ss_capture *capture = talloc_zero(ctx, struct ss_capture);

	OSMO_ASSERT(capture);
	capture->ip_pieces = ss_pieces_alloc(capture, &capture->retransmissions);
	capture->udp_pieces = ss_pieces_alloc(capture, &capture->retransmissions);
	capture->sctp_pieces = ss_pieces_alloc(capture, &capture->retransmissions);
	capture->chunks = ss_recent_alloc(capture);
	ss_capture_tcp_init(capture);
	return capture;
}

void ss_capture_finish(struct ss_capture *capture)
{
	ss_pieces_give_up(capture->ip_pieces);
	ss_pieces_give_up(capture->udp_pieces);
	ss_pieces_give_up(capture->sctp_pieces);
	ss_capture_tcp_finish(capture);
}

static uint64_t sum(const uint64_t *counts, size_t n)
{
	uint64_t total = 0;

	while (n--)
		total += counts[n];
	return total;
}

uint64_t ss_capture_unread(const struct ss_capture *capture)
{
	return sum(capture->unread, SS_NUM_UNREAD);
}

uint64_t ss_capture_others(const struct ss_capture *capture)
{
	return sum(capture->others, SS_NUM_OTHER);
}

uint64_t ss_endpoint_hash(uint64_t hash, const struct ss_endpoint *endpoint)
{
	uint64_t halves[2];

	memcpy(halves, endpoint->address, sizeof(halves));
	return ss_hash(ss_hash(hash, halves[0]) + endpoint->port, halves[1]);
}

uint64_t ss_path_hash(const struct ss_endpoint *from, const struct ss_endpoint *to)
{
	return ss_endpoint_hash(ss_endpoint_hash(0, from), to);
}

void ss_capture_message(struct ss_capture *capture, enum osmo_sigscreen_transport transport, struct ss_span message)
{
	const struct ss_origin *origin = &capture->origin;
	struct osmo_sigscreen_input input = {
		.transport = transport,
		.data = message.p,
		.len = message.len,
		.time_us = origin->time_us,
		.address_family = origin->family,
		.from_capture = true,
		.has_point_codes = capture->has_point_codes,
		.opc = capture->opc,
		.dpc = capture->dpc,
		.flags = capture->flags,
		.user = { origin->frame, origin->file },
	};

	memcpy(input.address, origin->source.address, sizeof(input.address));
	if (transport != OSMO_SIGSCREEN_SETUP) {
		capture->frame_is_counted = true;
		capture->messages++;
	}
	capture->on_message(capture->priv, &input, origin);
}

void ss_capture_bare(struct ss_capture *capture, enum osmo_sigscreen_transport transport, struct ss_span message)
{
	if (capture->origin.missing)
		ss_capture_unreadable(capture, SS_UNREAD_SNAPPED);
	else
		ss_capture_message(capture, transport, message);
}

/* The caller has set capture->origin. */
void ss_capture_frame(struct ss_capture *capture, int link_type, struct ss_span frame)
{
	capture->frames++;
	capture->frame_is_counted = false;
	capture->weight = 1;
	capture->frame = frame;
	capture->link_type = link_type;
	ss_capture_link(capture, link_type, frame);
	capture->frame = (struct ss_span){ 0 };
	if (!capture->frame_is_counted)
		capture->others[capture->kind] += capture->weight;
}
