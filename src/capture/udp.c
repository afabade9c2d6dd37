/* SPDX-License-Identifier: GPL-2.0-or-later */
/* UDP, and the tunnels over it. Any program may use their ports, so a header that does not fit is just UDP. */
#include <netinet/in.h>

#include "base/hash.h"
#include "capture/layers.h"

#define HEADER_LEN 8
#define TUNNEL_HEADER_LEN 8
#define SCTP_HEADER_LEN 12

enum port {
	PORT_L2TP = 1701,
	PORT_GTP_C = 2123,
	PORT_GTP_U = 2152,
	PORT_IPSEC = 4500,
	PORT_GRE = 4754,
	PORT_GRE_DTLS = 4755,
	PORT_VXLAN = 4789,
	PORT_VXLAN_GPE = 4790,
	PORT_GENEVE = 6081,
	PORT_MPLS = 6635,
	PORT_MPLS_DTLS = 6636,
	PORT_VXLAN_LINUX = 8472,
	PORT_SCTP = 9899,
	PORT_TZSP = 37008,
};

#define VXLAN_HAS_POLICY 0x80
#define VXLAN_HAS_NETWORK 0x08
#define VXLAN_HAS_PROTOCOL 0x04

#define L2TP_CONTROL 0x80
#define L2TP_LENGTH 0x40
#define L2TP_SEQUENCE 0x08
#define L2TP_OFFSET 0x02

#define TZSP_PADDING 0
#define TZSP_END 1

/* RFC 7348, with group policy or as VXLAN-GPE */
static bool is_vxlan(struct ss_span in)
{
	return in.p[0] & (VXLAN_HAS_NETWORK | VXLAN_HAS_PROTOCOL) ? !(in.p[0] & 0x30) :
								    ss_looks_like_ethernet(in, TUNNEL_HEADER_LEN);
}

static uint16_t unwrap_vxlan(struct ss_capture *capture, struct ss_span *rest)
{
	const uint8_t *header = ss_span_take(rest, TUNNEL_HEADER_LEN).p;

	if ((header[0] & (VXLAN_HAS_POLICY | VXLAN_HAS_PROTOCOL)) == VXLAN_HAS_PROTOCOL && header[3])
		return ss_type_of_next_protocol(capture, header[3]);
	return SS_TYPE_ETHERNET;
}

/* RFC 8926 3.4 */
static bool is_geneve(struct ss_span in)
{
	return !(in.p[0] >> 6) && ss_load16be(in.p + 2) >= SS_TYPE_IPV4;
}

static uint16_t unwrap_geneve(struct ss_capture *capture, struct ss_span *rest)
{
	uint16_t type = ss_load16be(rest->p + 2);

	return ss_capture_skip(capture, rest, TUNNEL_HEADER_LEN + (rest->p[0] & 0x3f) * 4) ? type : SS_TYPE_NONE;
}

/* RFC 8086 */
static bool is_gre(struct ss_span in)
{
	return !(ss_load16be(in.p) & 0x4fff);
}

/* RFC 7510 */
static bool is_mpls(struct ss_span in)
{
	for (size_t at = 0; at + 4 <= in.len; at += 4) {
		if (in.p[at + 2] & 1)
			return true;
	}
	return false;
}

static uint16_t unwrap_mpls(struct ss_capture *capture, struct ss_span *rest)
{
	return SS_TYPE_MPLS;
}

/* RFC 2661 3.1, RFC 3931 4.1.2 */
static bool is_l2tp(struct ss_span in)
{
	return (in.p[1] == 2 || in.p[1] == 3) && !(in.p[0] & 0x34);
}

static uint16_t unwrap_l2tp(struct ss_capture *capture, struct ss_span *rest)
{
	const uint8_t *header = ss_span_take(rest, 4).p;
	size_t len = 2 + 2 * !!(header[0] & L2TP_LENGTH) + 4 * !!(header[0] & L2TP_SEQUENCE) +
		     2 * !!(header[0] & L2TP_OFFSET);

	if (header[0] & L2TP_CONTROL)
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	if (header[1] == 3)
		return ss_unwrap_l2tp_session(capture, rest);
	if (!ss_capture_skip(capture, rest, len) ||
	    (header[0] & L2TP_OFFSET && !ss_capture_skip(capture, rest, ss_load16be(rest->p - 2))))
		return SS_TYPE_NONE;
	return SS_TYPE_PPP;
}

/* MikroTik's mirror: version 1, a frame received or sent, Ethernet; then tags. */
static bool is_tzsp(struct ss_span in)
{
	return in.p[0] == 1 && in.p[1] <= 1 && ss_load16be(in.p + 2) == 1;
}

static uint16_t unwrap_tzsp(struct ss_capture *capture, struct ss_span *rest)
{
	ss_span_take(rest, 4);
	while (ss_capture_skip(capture, rest, 1)) {
		if (rest->p[-1] == TZSP_END)
			return SS_TYPE_ETHERNET;
		if (rest->p[-1] != TZSP_PADDING && !ss_capture_skip(capture, rest, rest->len ? 1 + rest->p[0] : 1))
			break;
	}
	return SS_TYPE_NONE;
}

/* Both functions are given at least TUNNEL_HEADER_LEN octets. */
static const struct tunnel {
	uint16_t port;
	bool (*fits)(struct ss_span in);
	uint16_t (*unwrap)(struct ss_capture *capture, struct ss_span *rest);
} tunnels[] = {
	{ PORT_VXLAN, is_vxlan, unwrap_vxlan },	      { PORT_VXLAN_GPE, is_vxlan, unwrap_vxlan },
	{ PORT_VXLAN_LINUX, is_vxlan, unwrap_vxlan }, { PORT_GENEVE, is_geneve, unwrap_geneve },
	{ PORT_GRE, is_gre, ss_unwrap_gre },	      { PORT_MPLS, is_mpls, unwrap_mpls },
	{ PORT_L2TP, is_l2tp, unwrap_l2tp },	      { PORT_TZSP, is_tzsp, unwrap_tzsp },
};

static const struct tunnel *tunnel_on(uint16_t port)
{
	for (const struct tunnel *tunnel = tunnels; tunnel < tunnels + ARRAY_SIZE(tunnels); tunnel++) {
		if (tunnel->port == port)
			return tunnel;
	}
	return NULL;
}

/* The source port is a hash of the inner flow. Off their own ports, VXLAN and Geneve must hold Ethernet with IP. */
static const struct tunnel *tunnel_of(uint16_t port, struct ss_span in)
{
	const struct tunnel *tunnel = tunnel_on(port);

	if (in.len < TUNNEL_HEADER_LEN)
		return NULL;
	if (tunnel && tunnel->fits(in))
		return tunnel;
	if (ss_load32be(in.p) == (uint32_t)VXLAN_HAS_NETWORK << 24 && !in.p[7] &&
	    ss_looks_like_ethernet(in, TUNNEL_HEADER_LEN))
		return tunnel_on(PORT_VXLAN);
	if (is_geneve(in) && ss_load16be(in.p + 2) == SS_TYPE_ETHERNET && !in.p[7] &&
	    ss_looks_like_ethernet(in, TUNNEL_HEADER_LEN + in.p[0] * 4))
		return tunnel_on(PORT_GENEVE);
	return NULL;
}

/* RFC 6951. Either end may choose its port, and one packet that leaves no doubt tells for the rest of its flow. */
static bool holds_sctp(struct ss_capture *capture, const uint8_t *header, uint64_t flow, struct ss_span in, size_t len)
{
	bool is_on_its_port = ss_load16be(header) == PORT_SCTP || ss_load16be(header + 2) == PORT_SCTP;
	size_t first_chunk_len = in.len < SCTP_HEADER_LEN + 4 ? 0 : ss_load16be(in.p + SCTP_HEADER_LEN + 2);

	if (ss_load32be(header) == PORT_SCTP * 0x10001U || ss_capture_noted(capture, flow))
		return true;
	if (first_chunk_len < 4 || SCTP_HEADER_LEN + first_chunk_len > len || !(is_on_its_port || ss_is_sctp(in)))
		return false;
	ss_capture_note(capture, flow, true);
	return true;
}

static uint16_t classify(struct ss_capture *capture, const uint8_t *header, struct ss_span in)
{
	const struct ss_origin ports = { .source.port = ss_load16be(header),
					 .destination.port = ss_load16be(header + 2) };

	/* RFC 3948 2.2: IKE has zeros where ESP has its SPI. */
	if (ss_has_port(&ports, PORT_IPSEC) && in.len >= 8 && ss_load32be(in.p))
		return ss_unwrap_protocol(capture, IPPROTO_ESP, &in, false);
	/* The third is WireGuard's data. */
	if (ports.destination.port == PORT_GRE_DTLS || ports.destination.port == PORT_MPLS_DTLS ||
	    (in.len > 32 && in.len % 16 == 0 && ss_load32be(in.p) == 4U << 24))
		return ss_capture_unreadable(capture, SS_UNREAD_ENCRYPTED);
	/* What a subscriber sends through GTP is not the network's signalling, whatever it looks like. */
	if (ss_has_port(&ports, PORT_GTP_U) || ss_has_port(&ports, PORT_GTP_C))
		return ss_capture_other(capture, SS_OTHER_GTP);
	return ss_capture_other(capture, SS_OTHER_UDP);
}

uint16_t ss_unwrap_udp(struct ss_capture *capture, struct ss_span *rest, bool is_cut)
{
	uint64_t hosts = ss_frame_path(capture);
	const struct tunnel *tunnel;
	const uint8_t *header;
	size_t len;

	if (rest->len < HEADER_LEN)
		return is_cut ? ss_capture_unreadable(capture, SS_UNREAD_SNAPPED) :
				ss_capture_other(capture, SS_OTHER_UDP);
	header = ss_span_take(rest, HEADER_LEN).p;
	len = ss_load16be(header + 4) < HEADER_LEN ? rest->len : (size_t)ss_load16be(header + 4) - HEADER_LEN;
	rest->len = OSMO_MIN(rest->len, len);
	tunnel = tunnel_of(ss_load16be(header + 2), *rest);
	if (tunnel) {
		ss_capture_note(capture, hosts, true);
		return tunnel->unwrap(capture, rest);
	}
	if (holds_sctp(capture, header, ss_hash(hosts, ss_load32be(header)), *rest, len)) {
		ss_capture_note(capture, hosts, true);
		ss_capture_sctp(capture, *rest, is_cut);
		return SS_TYPE_NONE;
	}
	if (is_cut && rest->len < SCTP_HEADER_LEN + 4 &&
	    ss_udp_may_be_tunnel(capture, true, (struct ss_span){ header, 4 }))
		return ss_capture_unreadable(capture, SS_UNREAD_SNAPPED);
	return classify(capture, header, *rest);
}

/* Only the first fragment has the ports. The others go by whether their two hosts have shown a tunnel. */
bool ss_udp_may_be_tunnel(struct ss_capture *capture, bool is_first, struct ss_span fragment)
{
	uint64_t hosts = ss_frame_path(capture);

	if (!is_first || fragment.len < 4)
		return ss_capture_noted(capture, hosts);
	return tunnel_on(ss_load16be(fragment.p + 2)) || ss_load16be(fragment.p) == PORT_SCTP ||
	       ss_load16be(fragment.p + 2) == PORT_SCTP ||
	       ss_capture_noted(capture, ss_hash(hosts, ss_load32be(fragment.p)));
}
