/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Wireshark's exported PDUs: tags with the addresses and the name of a dissector or of a table, and then the PDU. */
#include <netinet/in.h>
#include <string.h>
#include <strings.h>

#include "capture/layers.h"
#include "proto/diameter/decode.h"
#include "proto/ss7/decode/envelope.h"

enum tag {
	TAG_END = 0,
	TAG_DISSECTOR = 12,
	TAG_HEURISTIC = 13,
	TAG_TABLE = 14,
	TAG_IPV4_SOURCE = 20,
	TAG_IPV4_DESTINATION = 21,
	TAG_IPV6_SOURCE = 22,
	TAG_IPV6_DESTINATION = 23,
	TAG_PORT_TYPE = 24,
	TAG_SOURCE_PORT = 25,
	TAG_DESTINATION_PORT = 26,
	TAG_OPC = 28,
	TAG_DPC = 29,
	TAG_TABLE_VALUE = 32,
	TAG_TCP = 34,
	TAG_DIRECTION = 35,
};

#define PORT_TYPE_SCTP 1
#define PORT_TYPE_TCP 2

enum layer {
	UNKNOWN,
	IN_SCTP, /* the value is a PPID */
	IN_TCP,
	IN_IP, /* a protocol */
	IN_ETHERNET, /* a type */
	IN_MTP3, /* a service indicator */
	MTP2,
	MTP3,
	DIAMETER,
	ABOVE_SCCP,
};

#define FROM_TAG UINT32_MAX

/* Dissectors, and then tables. */
static const struct name {
	const char *name;
	enum layer layer;
	uint32_t value;
} names[] = {
	{ "m3ua", IN_SCTP, 3 },
	{ "diameter", DIAMETER, 0 },
	{ "sua", IN_SCTP, 4 },
	{ "m2pa", IN_SCTP, 5 },
	{ "m2ua", IN_SCTP, 2 },
	{ "mtp2", MTP2, 0 },
	{ "mtp2_with_crc", MTP2, 0 },
	{ "mtp2_with_phdr", MTP2, 0 },
	{ "mtp3", MTP3, 0 },
	{ "sccp", IN_MTP3, SS_SI_SCCP },
	{ "sctp", IN_IP, IPPROTO_SCTP },
	{ "tcp", IN_IP, IPPROTO_TCP },
	{ "udp", IN_IP, IPPROTO_UDP },
	{ "gre", IN_IP, IPPROTO_GRE },
	{ "ip", IN_ETHERNET, SS_TYPE_IPV4 },
	{ "ipv4", IN_ETHERNET, SS_TYPE_IPV4 },
	{ "ipv6", IN_ETHERNET, SS_TYPE_IPV6 },
	{ "raw_ip", IN_ETHERNET, SS_TYPE_IPV4 },
	{ "mpls", IN_ETHERNET, SS_TYPE_MPLS },
	{ "eth", IN_ETHERNET, SS_TYPE_ETHERNET },
	{ "eth_withfcs", IN_ETHERNET, SS_TYPE_ETHERNET },
	{ "eth_withoutfcs", IN_ETHERNET, SS_TYPE_ETHERNET },
	{ "eth_maybefcs", IN_ETHERNET, SS_TYPE_ETHERNET },
	{ "tcap", ABOVE_SCCP, 0 },
	{ "ansi_tcap", ABOVE_SCCP, 0 },
	{ "gsm_map", ABOVE_SCCP, 0 },
	{ "ansi_map", ABOVE_SCCP, 0 },
	{ "camel", ABOVE_SCCP, 0 },
	{ "inap", ABOVE_SCCP, 0 },
	{ "isup", ABOVE_SCCP, 0 },
	{ "sctp.ppi", IN_SCTP, FROM_TAG },
	{ "sctp.port", IN_SCTP, 0 },
	{ "tcp.port", IN_TCP, 0 },
	{ "ip.proto", IN_IP, FROM_TAG },
	{ "ethertype", IN_ETHERNET, FROM_TAG },
	{ "mtp3.service_indicator", IN_MTP3, FROM_TAG },
	{ "sccp.ssn", ABOVE_SCCP, 0 },
};

struct tags {
	struct ss_span name;
	uint32_t value, port_type, direction, seq;
	bool has_seq, has_opc, has_dpc;
};

static void set_address(struct ss_endpoint *end, struct ss_span value, size_t len)
{
	if (value.len >= len)
		memcpy(end->address, value.p, len);
}

static void read_tag(struct ss_capture *capture, uint16_t tag, struct ss_span value, struct tags *tags)
{
	uint32_t number = value.len >= 4 ? ss_load32be(value.p) : value.len == 2 ? ss_load16be(value.p) : 0;
	struct ss_origin *origin = &capture->origin;

	switch (tag) {
	case TAG_DISSECTOR:
	case TAG_HEURISTIC:
	case TAG_TABLE:
		if (!tags->name.p)
			tags->name = (struct ss_span){ value.p, strnlen((const char *)value.p, value.len) };
		break;
	case TAG_IPV4_SOURCE:
	case TAG_IPV6_SOURCE:
		if (value.len >= (tag == TAG_IPV4_SOURCE ? 4 : 16))
			origin->family = tag == TAG_IPV4_SOURCE ? AF_INET : AF_INET6;
		set_address(&origin->source, value, tag == TAG_IPV4_SOURCE ? 4 : 16);
		break;
	case TAG_IPV4_DESTINATION:
	case TAG_IPV6_DESTINATION:
		set_address(&origin->destination, value, tag == TAG_IPV4_DESTINATION ? 4 : 16);
		break;
	case TAG_PORT_TYPE:
		tags->port_type = number;
		break;
	case TAG_SOURCE_PORT:
		origin->source.port = number;
		break;
	case TAG_DESTINATION_PORT:
		origin->destination.port = number;
		break;
	case TAG_OPC:
		tags->has_opc = true;
		capture->opc = number;
		break;
	case TAG_DPC:
		tags->has_dpc = true;
		capture->dpc = number;
		break;
	case TAG_TABLE_VALUE:
		tags->value = number;
		break;
	case TAG_TCP:
		tags->has_seq = value.len >= 6;
		tags->seq = tags->has_seq ? ss_load32be(value.p + 2) : 0;
		break;
	case TAG_DIRECTION:
		tags->direction = number;
		break;
	}
}

static bool read_tags(struct ss_capture *capture, struct ss_span *rest, struct tags *tags)
{
	while (rest->len >= 4 && rest->len - 4 >= ss_load16be(rest->p + 2)) {
		const uint8_t *header = ss_span_take(rest, 4).p;
		struct ss_span value = ss_span_take(rest, ss_load16be(header + 2));

		if (ss_load16be(header) == TAG_END)
			return tags->name.len;
		read_tag(capture, ss_load16be(header), value, tags);
	}
	return false;
}

/* What Wireshark did not know, or knew by another name, is still read if the tags say what carried it. */
static struct name identify(const struct tags *tags)
{
	for (const struct name *n = names; n < names + ARRAY_SIZE(names); n++) {
		if (strlen(n->name) == tags->name.len &&
		    !strncasecmp(n->name, (const char *)tags->name.p, tags->name.len))
			return (struct name){ n->name, n->layer, n->value == FROM_TAG ? tags->value : n->value };
	}
	return (struct name){ .layer = tags->port_type == PORT_TYPE_SCTP ? IN_SCTP :
				       tags->port_type == PORT_TYPE_TCP	 ? IN_TCP :
									   UNKNOWN };
}

/* The dissector takes several messages at once. */
static void read_diameter(struct ss_capture *capture, struct ss_span rest)
{
	size_t len;

	while (rest.len > SS_DIAMETER_HEADER_LEN && (len = ss_diameter_len(rest.p)) >= SS_DIAMETER_HEADER_LEN &&
	       len + SS_DIAMETER_HEADER_LEN <= rest.len)
		ss_capture_message(capture, OSMO_SIGSCREEN_DIAMETER, ss_span_take(&rest, len));
	ss_capture_bare(capture, OSMO_SIGSCREEN_DIAMETER, rest);
}

static void read_pdu(struct ss_capture *capture, const struct tags *tags, struct ss_span pdu)
{
	struct name what = identify(tags);
	uint16_t type;

	/* A piece of a stream need not be whole messages. */
	switch (tags->has_seq ? IN_TCP : what.layer) {
	case IN_SCTP:
		ss_capture_sctp_message(capture, what.value, pdu);
		break;
	case IN_TCP:
		ss_capture_tcp_data(capture, tags->has_seq ? &tags->seq : NULL, pdu);
		break;
	case IN_IP:
		type = ss_unwrap_protocol(capture, what.value, &pdu, capture->origin.missing);
		ss_capture_packet(capture, type, pdu);
		break;
	case IN_ETHERNET:
		ss_capture_packet(capture, what.value, pdu);
		break;
	case IN_MTP3:
		capture->has_point_codes = tags->has_opc && tags->has_dpc;
		if (what.value == SS_SI_SCCP)
			ss_capture_bare(capture, OSMO_SIGSCREEN_SCCP, pdu);
		else
			ss_capture_unreadable(capture, SS_UNREAD_ABOVE_SCCP);
		capture->has_point_codes = false;
		break;
	case MTP2:
		ss_capture_mtp2(capture, tags->direction, SS_MTP2_UNKNOWN, pdu);
		break;
	case MTP3:
		ss_capture_bare(capture, OSMO_SIGSCREEN_MTP3, pdu);
		break;
	case DIAMETER:
		read_diameter(capture, pdu);
		break;
	case ABOVE_SCCP:
		ss_capture_unreadable(capture, SS_UNREAD_ABOVE_SCCP);
		break;
	case UNKNOWN:
		break;
	}
}

void ss_capture_exported(struct ss_capture *capture, struct ss_span frame)
{
	struct tags tags = { 0 };

	capture->kind = SS_OTHER_EXPORTED;
	if (read_tags(capture, &frame, &tags))
		read_pdu(capture, &tags, frame);
	else
		ss_capture_unreadable(capture, capture->origin.missing ? SS_UNREAD_SNAPPED : SS_UNREAD_EXPORTED);
	capture->opc = capture->dpc = 0;
}
