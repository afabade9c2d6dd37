/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Link layers, and the count of what could not be read. */
#include "scan/capture.h"

#include <string.h>

#include <osmocom/core/bits.h>
#include <osmocom/core/talloc.h>
#include <pcap/dlt.h>

#include "policy/hash.h"
#include "scan/pieces.h"
#include "scan/recent.h"

#define ETHERTYPE_IPV4 0x0800
#define ETHERTYPE_IPV6 0x86dd
#define MTP2_LONG 63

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
	{ 0, NULL },
};

struct ss_capture *ss_capture_alloc(void *ctx)
{
	struct ss_capture *capture = talloc_zero(ctx, struct ss_capture);

	OSMO_ASSERT(capture);
	capture->ip_pieces = ss_pieces_alloc(capture, &capture->unread[SS_UNREAD_IP_FRAGMENT]);
	capture->sctp_pieces = ss_pieces_alloc(capture, &capture->unread[SS_UNREAD_SCTP_FRAGMENT]);
	capture->chunks = ss_recent_alloc(capture);
	ss_capture_tcp_init(capture);
	return capture;
}

void ss_capture_finish(struct ss_capture *capture)
{
	ss_pieces_give_up(capture->ip_pieces);
	ss_pieces_give_up(capture->sctp_pieces);
	ss_capture_tcp_finish(capture);
}

uint64_t ss_capture_unread(const struct ss_capture *capture)
{
	uint64_t n = 0;

	for (int i = 0; i < SS_NUM_UNREAD; i++)
		n += capture->unread[i];
	return n;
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
		.flags = capture->flags,
		.user = { origin->frame, origin->file },
	};

	memcpy(input.address, origin->source.address, sizeof(input.address));
	capture->frame_is_ss7 = true;
	capture->on_message(capture->priv, &input, origin);
}

static bool skip(struct ss_capture *capture, struct ss_span *frame, size_t len)
{
	if (frame->len < len) {
		capture->unread[SS_UNREAD_SNAPPED]++;
		capture->frame_is_ss7 = true;
		return false;
	}
	ss_span_take(frame, len);
	return true;
}

static void read_ethertype(struct ss_capture *capture, struct ss_span frame, size_t type_at, size_t header_len)
{
	const uint8_t *header = frame.p;
	uint16_t type;

	if (!skip(capture, &frame, header_len))
		return;
	for (type = ss_load16be(header + type_at); type == 0x8100 || type == 0x88a8 || type == 0x9100;
	     type = ss_load16be(frame.p - 2)) {
		if (!skip(capture, &frame, 4))
			return;
	}
	if (type == ETHERTYPE_IPV4 || type == ETHERTYPE_IPV6)
		ss_capture_ip(capture, frame);
}

/* Q.703 2.2, and Annex A for high-speed links. Below 3, the length indicator marks a fill-in or status unit. */
static void read_mtp2(struct ss_capture *capture, struct ss_span frame, bool extended)
{
	const uint8_t *header = frame.p;
	size_t len;

	if (!skip(capture, &frame, extended ? 6 : 3))
		return;
	len = extended ? osmo_load16le(header + 4) & 0x1ff : header[2] & 0x3f;
	if (!extended && len == MTP2_LONG)
		len = frame.len;
	if (len >= 3 && skip(capture, &frame, len))
		ss_capture_message(capture, OSMO_SIGSCREEN_MTP3, (struct ss_span){ frame.p - len, len });
}

static void read_link(struct ss_capture *capture, int link_type, struct ss_span frame)
{
	switch (link_type) {
	case DLT_EN10MB:
		read_ethertype(capture, frame, 12, 14);
		break;
	case DLT_LINUX_SLL:
		read_ethertype(capture, frame, 14, 16);
		break;
	case DLT_LINUX_SLL2:
		read_ethertype(capture, frame, 0, 20);
		break;
	case DLT_NULL:
	case DLT_LOOP:
		if (skip(capture, &frame, 4))
			ss_capture_ip(capture, frame);
		break;
	case DLT_RAW:
	case DLT_IPV4:
	case DLT_IPV6:
		ss_capture_ip(capture, frame);
		break;
	case DLT_MTP2_WITH_PHDR:
		if (skip(capture, &frame, 4))
			read_mtp2(capture, frame, frame.p[-3] == 1);
		break;
	case DLT_MTP2:
		read_mtp2(capture, frame, false);
		break;
	case DLT_MTP3:
		ss_capture_message(capture, OSMO_SIGSCREEN_MTP3, frame);
		break;
	case DLT_SCCP:
		ss_capture_message(capture, OSMO_SIGSCREEN_SCCP, frame);
		break;
	default:
		capture->unread[SS_UNREAD_LINK_TYPE]++;
	}
}

/* The caller has set capture->origin. */
void ss_capture_frame(struct ss_capture *capture, int link_type, struct ss_span frame)
{
	uint64_t unread[SS_NUM_UNREAD];

	memcpy(unread, capture->unread, sizeof(unread));
	capture->frames++;
	capture->frame_is_ss7 = false;
	capture->frame = frame;
	capture->link_type = link_type;
	read_link(capture, link_type, frame);
	capture->frame = (struct ss_span){ 0 };
	capture->other_frames += !capture->frame_is_ss7 && !memcmp(unread, capture->unread, sizeof(unread));
}
