/* SPDX-License-Identifier: GPL-2.0-or-later */
/* IPv4 and IPv6, with their fragments. */
#include <netinet/in.h>
#include <string.h>

#include "scan/capture.h"
#include "scan/pieces.h"

struct datagram {
	uint8_t protocol;
	struct ss_span payload;
	size_t len; /* of the payload as it was sent */
	uint32_t id, offset;
	bool more;
};

static void set_addresses(struct ss_origin *origin, int family, const uint8_t *both, size_t len)
{
	origin->family = family;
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
	while (!d->offset && (d->protocol == IPPROTO_HOPOPTS || d->protocol == IPPROTO_ROUTING ||
			      d->protocol == IPPROTO_DSTOPTS || d->protocol == IPPROTO_FRAGMENT)) {
		const uint8_t *header = d->payload.p;
		size_t len = d->payload.len < 8 || d->protocol == IPPROTO_FRAGMENT ? 8 : (header[1] + 1U) * 8;

		if (len > d->payload.len || len > d->len)
			return false;
		if (d->protocol == IPPROTO_FRAGMENT) {
			d->offset = ss_load16be(header + 2) & ~7;
			d->more = header[3] & 1;
			d->id = ss_load32be(header + 4);
		}
		d->protocol = header[0];
		d->len -= len;
		ss_span_take(&d->payload, len);
	}
	return true;
}

static bool defragment(struct ss_capture *capture, struct datagram *d)
{
	const struct ss_origin *origin = &capture->origin;
	uint64_t key = ss_endpoint_hash(ss_endpoint_hash((uint64_t)d->id << 8 | d->protocol, &origin->source),
					&origin->destination);
	const struct ss_piece piece = { key,	  d->offset,	   d->offset + d->len, !d->offset,
					!d->more, origin->time_us, d->payload };

	return ss_pieces_add(capture->ip_pieces, &piece, &d->payload);
}

void ss_capture_ip(struct ss_capture *capture, struct ss_span packet)
{
	unsigned int version = packet.len ? packet.p[0] >> 4 : 0;
	struct datagram d;

	if (!(version == 4 ? read_v4(&capture->origin, packet, &d) :
			     version == 6 && read_v6(&capture->origin, packet, &d))) {
		capture->unread[SS_UNREAD_IP]++;
		return;
	}
	if (d.protocol != IPPROTO_SCTP && d.protocol != IPPROTO_TCP)
		return;
	/* What is cut from a TCP stream shows as a gap, and only if that stream is signalling. */
	if (d.len > d.payload.len && d.protocol == IPPROTO_SCTP) {
		capture->unread[SS_UNREAD_SNAPPED]++;
		return;
	}
	d.payload.len = OSMO_MIN(d.payload.len, d.len);
	if (((d.offset || d.more) && !defragment(capture, &d)) || d.payload.len < 4)
		return;

	capture->origin.source.port = ss_load16be(d.payload.p);
	capture->origin.destination.port = ss_load16be(d.payload.p + 2);
	if (d.protocol == IPPROTO_SCTP)
		ss_capture_sctp(capture, d.payload);
	else
		ss_capture_tcp(capture, d.payload);
}
