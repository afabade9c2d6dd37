/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IPv4 and IPv6, with their extension headers and fragments. */
#include <netinet/in.h>
#include <string.h>

#include "capture/layers.h"
#include "capture/pieces.h"
#include "capture/recent.h"

#define PROTOCOL_ETHERIP 97
#define PROTOCOL_L2TP 115
#define PROTOCOL_MPLS 137
#define PROTOCOL_WRAPPED_ESP 141
#define PROTOCOL_ETHERNET 143

struct datagram {
	uint8_t protocol;
	struct ss_span payload;
	size_t len; /* of the payload as it was sent */
	uint32_t id, offset;
	bool more;
};

/* They take the place of a tunnel's. */
static void set_addresses(struct ss_origin *origin, int family, const uint8_t *both, size_t len)
{
	origin->family = family;
	origin->source = origin->destination = (struct ss_endpoint){ 0 };
	memcpy(origin->source.address, both, len);
	memcpy(origin->destination.address, both + len, len);
}

static bool read_v4(struct ss_origin *origin, struct ss_span in, struct datagram *d)
{
	size_t header_len = (size_t)(in.p[0] & 0xf) * 4, total;

	if (header_len < 20 || in.len < header_len)
		return false;
	/* A network card that segments TCP itself is handed a length of 0. */
	total = ss_load16be(in.p + 2) ? ss_load16be(in.p + 2) : in.len;
	if (total < header_len)
		return false;
	set_addresses(origin, AF_INET, in.p + 12, 4);
	*d = (struct datagram){ .protocol = in.p[9],
				.len = total - header_len,
				.id = ss_load16be(in.p + 4),
				.offset = (ss_load16be(in.p + 6) & 0x1fff) * 8,
				.more = in.p[6] & 0x20 };
	d->payload = (struct ss_span){ in.p + header_len, in.len - header_len };
	return true;
}

static bool read_v6(struct ss_origin *origin, struct ss_span in, struct datagram *d)
{
	if (in.len < 40)
		return false;
	set_addresses(origin, AF_INET6, in.p + 8, 16);
	*d = (struct datagram){ .protocol = in.p[6],
				.len = ss_load16be(in.p + 4),
				.payload = { in.p + 40, in.len - 40 } };
	if (!d->len && d->protocol != IPPROTO_NONE)
		d->len = d->payload.len;
	return true;
}

static bool is_extension(int family, uint8_t protocol)
{
	return protocol == IPPROTO_AH ||
	       (family == AF_INET6 && (protocol == IPPROTO_HOPOPTS || protocol == IPPROTO_ROUTING ||
				       protocol == IPPROTO_DSTOPTS || protocol == IPPROTO_FRAGMENT));
}

static bool skip_extension(struct datagram *d)
{
	const uint8_t *header = d->payload.p;
	size_t len = 8;

	if (d->payload.len >= len && d->protocol != IPPROTO_FRAGMENT)
		len += header[1] * (d->protocol == IPPROTO_AH ? 4U : 8U);
	if (len > d->payload.len)
		return false;
	if (d->protocol == IPPROTO_FRAGMENT) {
		d->offset = ss_load16be(header + 2) & ~7;
		d->more = header[3] & 1;
		d->id = ss_load32be(header + 4);
	}
	d->protocol = header[0];
	d->len -= len;
	ss_span_take(&d->payload, len);
	return true;
}

/* Whether signalling can be read from it, so that its fragments are worth keeping. */
static bool is_carrier(int family, uint8_t protocol)
{
	static const uint8_t carriers[] = { IPPROTO_SCTP,  IPPROTO_TCP,	 IPPROTO_UDP,	   IPPROTO_GRE,
					    IPPROTO_IPIP,  IPPROTO_IPV6, PROTOCOL_ETHERIP, PROTOCOL_ETHERNET,
					    PROTOCOL_MPLS, PROTOCOL_L2TP };

	return memchr(carriers, protocol, sizeof(carriers)) || is_extension(family, protocol);
}

static bool is_copy(struct ss_capture *capture, const struct ss_piece *piece)
{
	uint64_t hash = ss_fingerprint(piece->key + piece->start, piece->data.p, piece->data.len);
	struct ss_recent_walk seen = { hash, hash, piece->time_us, SS_COPY_WINDOW_US, 0 };

	if (ss_recent_next(capture->chunks, &seen))
		return true;
	ss_recent_add(capture->chunks, seen.place, (struct ss_sighting){ .hash = hash, .time_us = piece->time_us });
	return false;
}

/* UDP has a store of its own, so that other traffic's fragments do not push out SCTP's. */
static bool defragment(struct ss_capture *capture, struct datagram *d)
{
	const struct ss_origin *origin = &capture->origin;
	bool is_udp = d->protocol == IPPROTO_UDP;
	bool matters = !is_udp || ss_udp_may_be_tunnel(capture, !d->offset, d->payload);
	struct ss_piece piece = {
		.key = ss_endpoint_hash(ss_endpoint_hash((uint64_t)d->id << 8 | d->protocol, &origin->source),
					&origin->destination),
		.start = d->offset,
		.end = d->offset + d->len,
		.first = !d->offset,
		.last = !d->more,
		.time_us = origin->time_us,
		.data = d->payload,
		.frames = capture->weight,
		.lost = matters ? &capture->unread[SS_UNREAD_IP_FRAGMENT] : &capture->others[SS_OTHER_UDP_FRAGMENT],
	};

	if (d->len > d->payload.len)
		return matters ? ss_capture_unreadable(capture, SS_UNREAD_SNAPPED) :
				 ss_capture_other(capture, SS_OTHER_UDP_FRAGMENT);
	piece.is_copy = is_copy(capture, &piece);
	if (!ss_pieces_add(is_udp ? capture->udp_pieces : capture->ip_pieces, &piece)) {
		capture->frame_is_counted = true;
		return false;
	}
	capture->weight = piece.frames;
	*d = (struct datagram){ .protocol = d->protocol, .payload = piece.data, .len = piece.data.len };
	return true;
}

static uint16_t note_esp(struct ss_capture *capture)
{
	const struct ss_origin *origin = &capture->origin;

	if (capture->is_peer && (capture->is_peer(capture->priv, origin->family, origin->source.address) ||
				 capture->is_peer(capture->priv, origin->family, origin->destination.address)))
		capture->esp_of_peers++;
	return ss_capture_unreadable(capture, SS_UNREAD_ESP);
}

uint16_t ss_unwrap_protocol(struct ss_capture *capture, uint8_t protocol, struct ss_span *rest, bool is_cut)
{
	switch (protocol) {
	case IPPROTO_SCTP:
		ss_capture_sctp(capture, *rest, is_cut);
		return SS_TYPE_NONE;
	case IPPROTO_TCP:
		ss_capture_tcp(capture, *rest, is_cut);
		return SS_TYPE_NONE;
	case IPPROTO_UDP:
		return ss_unwrap_udp(capture, rest, is_cut);
	case IPPROTO_GRE:
		return ss_unwrap_gre(capture, rest);
	case IPPROTO_IPIP:
		return SS_TYPE_IPV4;
	case IPPROTO_IPV6:
		return SS_TYPE_IPV6;
	case PROTOCOL_MPLS:
		return SS_TYPE_MPLS;
	case PROTOCOL_ETHERNET:
		return SS_TYPE_ETHERNET;
	case PROTOCOL_ETHERIP:
		return ss_capture_skip(capture, rest, 2) ? SS_TYPE_ETHERNET : SS_TYPE_NONE;
	case PROTOCOL_L2TP:
		return ss_unwrap_l2tp_session(capture, rest);
	case IPPROTO_ESP:
	case PROTOCOL_WRAPPED_ESP:
		return note_esp(capture);
	case IPPROTO_COMP:
		return ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
	case IPPROTO_ICMP:
	case IPPROTO_ICMPV6:
		return ss_capture_other(capture, SS_OTHER_ICMP);
	default:
		return ss_capture_other(capture, SS_OTHER_IP);
	}
}

uint16_t ss_unwrap_ip(struct ss_capture *capture, struct ss_span *rest)
{
	struct ss_origin *origin = &capture->origin;
	unsigned int version = rest->len ? rest->p[0] >> 4 : 0;
	struct datagram d;

	if (!(version == 4 ? read_v4(origin, *rest, &d) : version == 6 && read_v6(origin, *rest, &d)))
		return ss_capture_unreadable(capture,
					     origin->missing && rest->len < 40 ? SS_UNREAD_SNAPPED : SS_UNREAD_IP);
	/* Ethernet's padding and check sequence, and what probes append */
	d.payload.len = OSMO_MIN(d.payload.len, d.len);
	for (;;) {
		if ((d.offset || d.more) && is_carrier(origin->family, d.protocol) && !defragment(capture, &d))
			return SS_TYPE_NONE;
		if (!is_extension(origin->family, d.protocol))
			break;
		if (!skip_extension(&d))
			return ss_capture_unreadable(capture, d.len > d.payload.len ? SS_UNREAD_SNAPPED : SS_UNREAD_IP);
	}
	*rest = d.payload;
	return ss_unwrap_protocol(capture, d.protocol, rest, d.len > d.payload.len);
}
