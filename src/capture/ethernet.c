/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Ethernet, the tags that switches add to it, and PPP. */
#include <string.h>

#include "capture/layers.h"

#define TYPE_ARISTA 0xd28b
#define MACSEC_HAS_CHANNEL 0x20
#define MACSEC_IS_CHANGED 0x0c
#define PPP_FIRST_CONTROL 0x8000

size_t ss_tag_len(uint16_t type)
{
	switch (type) {
	case 0x8100: /* VLAN */
	case 0x88a8: /* QinQ, and what vendors used before it */
	case 0x9100:
	case 0x9200:
	case 0x9300:
		return 4;
	case 0x8926: /* VN-Tag */
		return 6;
	case 0x893f: /* 802.1BR */
	case SS_TYPE_SECURITY_GROUP:
		return 8;
	default:
		return 0;
	}
}

bool ss_is_link_control(uint16_t type)
{
	switch (type) {
	case 0x2000: /* CDP */
	case 0x2001: /* NHRP */
	case 0x8035: /* SLARP, RARP */
	case 0x8808: /* pause */
	case 0x8809: /* LACP */
	case 0x8863: /* PPPoE discovery */
	case 0x888e: /* 802.1X */
	case 0x88cc: /* LLDP */
	case 0x88f7: /* PTP */
	case 0x8902: /* CFM */
	case 0x9000: /* loopback */
		return true;
	default:
		return type <= SS_MAX_802_3_LEN;
	}
}

/* 0 if it is no tag. */
static size_t len_of_tag(uint16_t type, struct ss_span rest)
{
	static const uint8_t snap[] = { 0xaa, 0xaa, 3, 0, 0, 0 };

	if (type <= SS_MAX_802_3_LEN)
		return type && rest.len >= 8 && !memcmp(rest.p, snap, sizeof(snap)) ? 8 : 0;
	/* 802.1AE 9: with integrity alone, the frame goes on in clear. */
	if (type == SS_TYPE_MACSEC && rest.len && !(rest.p[0] & MACSEC_IS_CHANGED))
		return rest.p[0] & MACSEC_HAS_CHANNEL ? 16 : 8;
	/* A time stamp of 64 or 48 bits */
	if (type == TYPE_ARISTA && rest.len >= 4 && ss_load16be(rest.p) == 1)
		return rest.p[3] >> 4 == 1 ? 14 : 12;
	return ss_tag_len(type);
}

uint16_t ss_unwrap_tags(struct ss_capture *capture, uint16_t type, struct ss_span *rest)
{
	size_t len;

	while (type != SS_TYPE_IPV4 && (len = len_of_tag(type, *rest))) {
		if (!ss_capture_skip(capture, rest, len))
			return SS_TYPE_NONE;
		type = ss_load16be(rest->p - 2);
	}
	return type ? type : ss_capture_other(capture, SS_OTHER_ETHERNET);
}

uint16_t ss_unwrap_ethernet(struct ss_capture *capture, struct ss_span *rest)
{
	if (!ss_capture_skip(capture, rest, SS_ETHERNET_HEADER_LEN))
		return SS_TYPE_NONE;
	return ss_unwrap_tags(capture, ss_load16be(rest->p - 2), rest);
}

/* RFC 1661 6.5, 6.6: the address and control octets may be left out, and so may the protocol's first octet. */
uint16_t ss_unwrap_ppp(struct ss_capture *capture, struct ss_span *rest)
{
	uint16_t protocol;
	bool is_short;

	if (rest->len >= 2 && ss_load16be(rest->p) == 0xff03)
		ss_span_take(rest, 2);
	is_short = rest->len && rest->p[0] & 1;
	if (!ss_capture_skip(capture, rest, is_short ? 1 : 2))
		return SS_TYPE_NONE;
	protocol = is_short ? rest->p[-1] : ss_load16be(rest->p - 2);
	switch (protocol) {
	case 0x0021:
		return SS_TYPE_IPV4;
	case 0x0057:
		return SS_TYPE_IPV6;
	case 0x0281:
	case 0x0283:
		return SS_TYPE_MPLS;
	case 0x0023: /* IS-IS */
	case 0x0207: /* CDP */
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	default:
		return protocol >= PPP_FIRST_CONTROL ? ss_capture_other(capture, SS_OTHER_LINK_CONTROL) :
						       ss_capture_unreadable(capture, SS_UNREAD_TUNNEL);
	}
}
