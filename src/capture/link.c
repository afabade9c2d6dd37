/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The header that each link type puts first. */
#include <osmocom/core/bits.h>
#include <pcap/dlt.h>

#include "capture/layers.h"

/* A file's number for raw IP, which libpcap translates to the platform's DLT_RAW, and OpenBSD's own. */
#define LINKTYPE_RAW 101
#define OPENBSD_RAW 14
#define NFLOG_PAYLOAD 9

static uint16_t after(struct ss_capture *capture, struct ss_span *frame, size_t len, uint16_t type)
{
	return ss_capture_skip(capture, frame, len) ? type : SS_TYPE_NONE;
}

static uint16_t unwrap_typed(struct ss_capture *capture, struct ss_span *frame, size_t type_at, size_t len)
{
	const uint8_t *header = frame->p;

	if (!ss_capture_skip(capture, frame, len))
		return SS_TYPE_NONE;
	return ss_unwrap_tags(capture, ss_load16be(header + type_at), frame);
}

/* Attributes in the byte order of the machine that captured. Their types are small, which shows it. */
static uint16_t unwrap_nflog(struct ss_capture *capture, struct ss_span *frame)
{
	size_t len = 4;

	while (ss_capture_skip(capture, frame, len) && frame->len >= 4) {
		const uint8_t *p = ss_span_take(frame, 4).p;
		bool is_little = p[2] & 0x3f;

		if (p[is_little ? 2 : 3] == NFLOG_PAYLOAD)
			return SS_TYPE_IPV4;
		len = (OSMO_MAX(is_little ? osmo_load16le(p) : ss_load16be(p), 4) - 1) & ~3U;
	}
	return ss_capture_other(capture, SS_OTHER_IP);
}

/* Endace's record: its type has the top bit set if an extension follows, and so has each extension. */
static uint16_t unwrap_erf(struct ss_capture *capture, struct ss_span *frame)
{
	uint8_t type;

	if (!ss_capture_skip(capture, frame, 16))
		return SS_TYPE_NONE;
	type = frame->p[-8];
	while (frame->p[-8] & 0x80) {
		if (!ss_capture_skip(capture, frame, 8))
			return SS_TYPE_NONE;
	}
	switch (type & 0x7f) {
	case 2: /* Ethernet, plain or coloured */
	case 11:
	case 16:
	case 20:
		return after(capture, frame, 2, SS_TYPE_ETHERNET);
	case 22:
	case 23:
		return SS_TYPE_IPV4;
	case 27: /* metadata */
	case 48: /* padding */
		return ss_capture_other(capture, SS_OTHER_LINK_CONTROL);
	default:
		return ss_capture_unreadable(capture, SS_UNREAD_LINK_TYPE);
	}
}

/* Either IP type stands for both versions. */
static uint16_t unwrap_link(struct ss_capture *capture, int link_type, struct ss_span *frame)
{
	switch (link_type) {
	case DLT_EN10MB:
		return ss_unwrap_ethernet(capture, frame);
	case DLT_LINUX_SLL:
		return unwrap_typed(capture, frame, 14, 16);
	case DLT_LINUX_SLL2:
		return unwrap_typed(capture, frame, 0, 20);
	case DLT_NULL:
	case DLT_LOOP:
		return after(capture, frame, 4, SS_TYPE_IPV4);
	case DLT_RAW:
	case LINKTYPE_RAW:
	case OPENBSD_RAW:
	case DLT_IPV4:
	case DLT_IPV6:
		return SS_TYPE_IPV4;
	case DLT_PPP:
	case DLT_PPP_SERIAL:
		/* Cisco's HDLC has its own two addresses. */
		return frame->len && (frame->p[0] & 0x7f) == 0x0f ? unwrap_typed(capture, frame, 2, 4) : SS_TYPE_PPP;
	case DLT_C_HDLC:
		return unwrap_typed(capture, frame, 2, 4);
	case DLT_PPP_ETHER:
		return SS_TYPE_PPPOE;
	case DLT_MPLS:
		return SS_TYPE_MPLS;
	case DLT_NFLOG:
		return unwrap_nflog(capture, frame);
	case DLT_ERF:
		return unwrap_erf(capture, frame);
	default:
		return ss_capture_unreadable(capture, SS_UNREAD_LINK_TYPE);
	}
}

/* The pseudo-header has the direction, the format and the link's number. */
static void read_mtp2_with_header(struct ss_capture *capture, struct ss_span frame)
{
	const uint8_t *header = frame.p;

	if (ss_capture_skip(capture, &frame, 4))
		ss_capture_mtp2(capture, ss_load16be(header + 2) << 1 | !!header[0],
				OSMO_MIN(header[1], SS_MTP2_UNKNOWN), frame);
}

void ss_capture_link(struct ss_capture *capture, int link_type, struct ss_span frame)
{
	uint16_t type;

	switch (link_type) {
	case DLT_MTP2_WITH_PHDR:
		read_mtp2_with_header(capture, frame);
		break;
	case DLT_MTP2:
		ss_capture_mtp2(capture, 0, SS_MTP2_UNKNOWN, frame);
		break;
	case DLT_MTP3:
		ss_capture_bare(capture, OSMO_SIGSCREEN_MTP3, frame);
		break;
	case DLT_SCCP:
		ss_capture_bare(capture, OSMO_SIGSCREEN_SCCP, frame);
		break;
	case DLT_SCTP:
		ss_capture_sctp(capture, frame, capture->origin.missing);
		break;
	case DLT_WIRESHARK_UPPER_PDU:
		ss_capture_exported(capture, frame);
		break;
	default:
		type = unwrap_link(capture, link_type, &frame);
		ss_capture_packet(capture, type, frame);
	}
}
