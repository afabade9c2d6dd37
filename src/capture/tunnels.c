/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes off one header after another, and has the tunnels that need no UDP. */
#include "capture/layers.h"

#define MAX_TUNNELS 16

#define GRE_CHECKSUM 0x8000
#define GRE_ROUTING 0x4000
#define GRE_KEY 0x2000
#define GRE_SEQUENCE 0x1000
#define GRE_ACKNOWLEDGEMENT 0x0080
#define GRE_VERSION 0x0007

#define ERSPAN_2_LEN 8
#define ERSPAN_3_LEN 12
#define ERSPAN_PLATFORM_LEN 8
#define ERSPAN_FRAME_ETHERNET 0
#define ERSPAN_FRAME_IP 2

#define MPLS_LABEL_LEN 4
#define MPLS_ASSOCIATED_CHANNEL 13
#define CONTROL_WORD_LEN 4

/* RFC 2784 and 2890; the source route of RFC 1701; version 1 is RFC 2637's. */
uint16_t ss_unwrap_gre(struct ss_capture *capture, struct ss_span *rest)
{
	uint16_t flags, type;
	unsigned int words;

	if (!ss_capture_skip(capture, rest, 4))
		return SS_TYPE_NONE;
	flags = ss_load16be(rest->p - 4);
	type = ss_load16be(rest->p - 2);
	if ((flags & GRE_VERSION) > 1)
		return ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
	words = !!(flags & (GRE_CHECKSUM | GRE_ROUTING)) + !!(flags & GRE_KEY) + !!(flags & GRE_SEQUENCE) +
		(flags & GRE_VERSION && flags & GRE_ACKNOWLEDGEMENT);
	if (!ss_capture_skip(capture, rest, 4 * words))
		return SS_TYPE_NONE;
	for (size_t len = flags & GRE_ROUTING; len;) {
		if (!ss_capture_skip(capture, rest, 4))
			return SS_TYPE_NONE;
		len = rest->p[-1];
		if (!ss_capture_skip(capture, rest, len))
			return SS_TYPE_NONE;
	}
	/* Here that tag begins with the next type, where on Ethernet it ends with it. */
	if (type == SS_TYPE_SECURITY_GROUP) {
		if (!ss_capture_skip(capture, rest, ss_tag_len(type)))
			return SS_TYPE_NONE;
		type = ss_load16be(rest->p - ss_tag_len(type));
	}
	/* A keepalive, or an acknowledgement alone */
	if (!type || (flags & GRE_VERSION && !rest->len))
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	return type;
}

/* Type I has no header. It should also be the one without GRE's sequence number, but not every switch keeps to that. */
static uint16_t unwrap_erspan(struct ss_capture *capture, uint16_t type, struct ss_span *rest)
{
	unsigned int version = rest->len ? rest->p[0] >> 4 : 0, frame_type;

	if (type == SS_TYPE_ERSPAN &&
	    ((version != 1 && version != 2) ||
	     ss_looks_like_ethernet(*rest, 0) >
		     ss_looks_like_ethernet(*rest, version == 1 ? ERSPAN_2_LEN : ERSPAN_3_LEN)))
		return SS_TYPE_ETHERNET;
	if (version == 1)
		return ss_capture_skip(capture, rest, ERSPAN_2_LEN) ? SS_TYPE_ETHERNET : SS_TYPE_NONE;
	if (version != 2)
		return ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
	if (!ss_capture_skip(capture, rest, ERSPAN_3_LEN))
		return SS_TYPE_NONE;
	frame_type = rest->p[-2] >> 2 & 0x1f;
	if (rest->p[-1] & 1 && !ss_capture_skip(capture, rest, ERSPAN_PLATFORM_LEN))
		return SS_TYPE_NONE;
	if (frame_type == ERSPAN_FRAME_ETHERNET)
		return SS_TYPE_ETHERNET;
	return frame_type == ERSPAN_FRAME_IP ? SS_TYPE_IPV4 : ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
}

struct guess {
	unsigned int score;
	uint16_t type;
	size_t offset;
};

static void consider(struct guess *best, struct ss_span rest, uint16_t type, size_t offset)
{
	unsigned int score = (type == SS_TYPE_ETHERNET ? ss_looks_like_ethernet : ss_looks_like_ip)(rest, offset);

	if (score > best->score)
		*best = (struct guess){ score, type, offset };
}

static uint16_t follow(struct ss_capture *capture, const struct guess *best, struct ss_span *rest)
{
	if (!best->score)
		return ss_capture_unreadable(capture, capture->origin.missing ? SS_UNREAD_SNAPPED : SS_UNREAD_TUNNEL);
	ss_span_take(rest, best->offset);
	return best->type;
}

/* Only the routers know what a label stands for: IP, or a pseudowire (RFC 4448) with or without a control word. */
static uint16_t unwrap_mpls(struct ss_capture *capture, struct ss_span *rest)
{
	struct guess best = { 0 };
	uint32_t entry;

	do {
		if (!ss_capture_skip(capture, rest, MPLS_LABEL_LEN))
			return SS_TYPE_NONE;
		entry = ss_load32be(rest->p - MPLS_LABEL_LEN);
	} while (!(entry & 0x100));
	if (rest->len && rest->p[0] >> 4 == 0) {
		consider(&best, *rest, SS_TYPE_ETHERNET, CONTROL_WORD_LEN);
		consider(&best, *rest, SS_TYPE_IPV4, CONTROL_WORD_LEN);
	}
	consider(&best, *rest, SS_TYPE_IPV4, 0);
	consider(&best, *rest, SS_TYPE_ETHERNET, 0);
	/* RFC 5586 */
	if (!best.score && (entry >> 12 == MPLS_ASSOCIATED_CHANNEL || (rest->len && rest->p[0] == 0x10)))
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	return follow(capture, &best, rest);
}

/* RFC 3931 4.1: the session, then a cookie and a sublayer whose lengths only the two ends know. */
uint16_t ss_unwrap_l2tp_session(struct ss_capture *capture, struct ss_span *rest)
{
	struct guess best = { 0 };

	if (!ss_capture_skip(capture, rest, 4))
		return SS_TYPE_NONE;
	if (!ss_load32be(rest->p - 4))
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	for (size_t offset = 0; offset <= 12; offset += 4)
		consider(&best, *rest, SS_TYPE_ETHERNET, offset);
	return follow(capture, &best, rest);
}

/* As NSH and VXLAN-GPE number it. */
uint16_t ss_type_of_next_protocol(struct ss_capture *capture, uint8_t protocol)
{
	static const uint16_t types[] = { 0, SS_TYPE_IPV4, SS_TYPE_IPV6, SS_TYPE_ETHERNET, SS_TYPE_NSH, SS_TYPE_MPLS };

	return protocol && protocol < ARRAY_SIZE(types) ? types[protocol] :
							  ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
}

/* RFC 8300 2.2 */
static uint16_t unwrap_nsh(struct ss_capture *capture, struct ss_span *rest)
{
	const uint8_t *header = rest->p;

	if (!ss_capture_skip(capture, rest, rest->len < 8 ? 8 : OSMO_MAX(header[1] & 0x3f, 2) * 4))
		return SS_TYPE_NONE;
	return ss_type_of_next_protocol(capture, header[3]);
}

/* An unknown type on Ethernet is some other protocol. In a tunnel's header, it may be a wrapping that we do not know.
 */
static uint16_t unwrap_unknown(struct ss_capture *capture, uint16_t type, bool is_in_tunnel, struct ss_span *rest)
{
	if (ss_tag_len(type))
		return ss_unwrap_tags(capture, type, rest);
	if (type == SS_TYPE_ARP)
		return ss_capture_other(capture, SS_OTHER_ARP);
	if (ss_is_link_control(type))
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	return is_in_tunnel ? ss_capture_unreadable(capture, SS_UNREAD_TUNNEL) :
			      ss_capture_other(capture, SS_OTHER_ETHERNET);
}

static uint16_t unwrap(struct ss_capture *capture, uint16_t type, bool is_in_tunnel, struct ss_span *rest)
{
	switch (type) {
	case SS_TYPE_ETHERNET:
		return ss_unwrap_ethernet(capture, rest);
	case SS_TYPE_MPLS:
	case SS_TYPE_MPLS_MULTICAST:
		return unwrap_mpls(capture, rest);
	case SS_TYPE_ERSPAN:
	case SS_TYPE_ERSPAN_3:
		return unwrap_erspan(capture, type, rest);
	case SS_TYPE_NSH:
		return unwrap_nsh(capture, rest);
	case SS_TYPE_PPP:
		return ss_unwrap_ppp(capture, rest);
	case SS_TYPE_PPPOE:
		return ss_capture_skip(capture, rest, 6) ? SS_TYPE_PPP : SS_TYPE_NONE;
	case SS_TYPE_PBB:
		return ss_capture_skip(capture, rest, 4) ? SS_TYPE_ETHERNET : SS_TYPE_NONE;
	case SS_TYPE_FABRICPATH:
		return ss_capture_skip(capture, rest, 2) ? SS_TYPE_ETHERNET : SS_TYPE_NONE;
	case SS_TYPE_MACSEC:
		return ss_capture_unreadable(capture, SS_UNREAD_ENCRYPTED);
	default:
		return unwrap_unknown(capture, type, is_in_tunnel, rest);
	}
}

/* Every turn uses up octets. A tunnel is an IP packet or a label stack that holds another packet. */
void ss_capture_packet(struct ss_capture *capture, uint16_t type, struct ss_span packet)
{
	unsigned int tunnels = 0;
	bool is_ip = false;

	while (type) {
		bool is_in_tunnel = is_ip, is_mpls = type == SS_TYPE_MPLS || type == SS_TYPE_MPLS_MULTICAST;

		is_ip = type == SS_TYPE_IPV4 || type == SS_TYPE_IPV6;
		type = is_ip ? ss_unwrap_ip(capture, &packet) : unwrap(capture, type, is_in_tunnel, &packet);
		if (type && (is_ip || is_mpls) && ++tunnels > MAX_TUNNELS)
			type = ss_capture_unreadable(capture, SS_UNREAD_TOO_DEEP);
	}
}
