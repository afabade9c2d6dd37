/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Guesses at what a tunnel holds. */
#include "capture/layers.h"

#define MAX_TRAILER 32 /* padding, a frame check sequence, a probe's time stamp */
#define KNOWN_TYPE 3

static bool has_checksum(const uint8_t *header, size_t len)
{
	uint32_t sum = 0;

	for (size_t i = 0; i < len; i += 2)
		sum += ss_load16be(header + i);
	return sum % 0xffff == 0;
}

static unsigned int fit(size_t stated, size_t captured)
{
	return stated > captured ? 1 : captured - stated > MAX_TRAILER ? 2 : 4;
}

unsigned int ss_looks_like_ip(struct ss_span in, size_t offset)
{
	size_t header_len;

	if (in.len < offset + 20)
		return 0;
	ss_span_take(&in, offset);
	if (in.p[0] >> 4 == 6)
		return fit(40 + ss_load16be(in.p + 4), in.len);
	header_len = (size_t)(in.p[0] & 0xf) * 4;
	if (in.p[0] >> 4 != 4 || header_len < 20 || header_len > in.len || ss_load16be(in.p + 2) < header_len)
		return 0;
	return fit(ss_load16be(in.p + 2), in.len) + 3 * has_checksum(in.p, header_len);
}

/* A MAC address may look like an IP header. The frame then still wins, by its type and the header that follows. */
unsigned int ss_looks_like_ethernet(struct ss_span in, size_t offset)
{
	size_t at = offset + SS_ETHERNET_HEADER_LEN;
	unsigned int ip;
	uint16_t type;

	for (;; at += ss_tag_len(type)) {
		if (in.len <= at)
			return 0;
		type = ss_load16be(in.p + at - 2);
		if (!ss_tag_len(type))
			break;
	}
	switch (type) {
	case SS_TYPE_IPV4:
	case SS_TYPE_IPV6:
		ip = in.p[at] >> 4 == (type == SS_TYPE_IPV4 ? 4 : 6) ? ss_looks_like_ip(in, at) : 0;
		return ip ? KNOWN_TYPE + ip : 0;
	case SS_TYPE_ARP:
	case SS_TYPE_MPLS:
	case SS_TYPE_MPLS_MULTICAST:
	case SS_TYPE_PPPOE:
	case SS_TYPE_MACSEC:
	case SS_TYPE_PBB:
	case SS_TYPE_NSH:
		return KNOWN_TYPE;
	default:
		if (type > SS_MAX_802_3_LEN)
			return ss_is_link_control(type) ? KNOWN_TYPE : 0;
		/* LLC, whose two service access points are the same */
		return type >= 3 && in.len - at >= type && in.p[at] && in.p[at] == in.p[at + 1] ? 2 : 0;
	}
}
