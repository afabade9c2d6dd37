/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The layers between a frame and its messages, for this folder's own files. */
#pragma once

#include "capture/capture.h"

/* What a header says comes next. Tunnels that number their payloads otherwise are translated to these. */
enum ss_ethertype {
	SS_TYPE_NONE = 0, /* nothing is left to read */
	SS_TYPE_IPV4 = 0x0800,
	SS_TYPE_ARP = 0x0806,
	SS_TYPE_ERSPAN_3 = 0x22eb,
	SS_TYPE_ETHERNET = 0x6558,
	SS_TYPE_IPV6 = 0x86dd,
	SS_TYPE_PPP = 0x880b,
	SS_TYPE_MPLS = 0x8847,
	SS_TYPE_MPLS_MULTICAST = 0x8848,
	SS_TYPE_PPPOE = 0x8864,
	SS_TYPE_ERSPAN = 0x88be,
	SS_TYPE_MACSEC = 0x88e5,
	SS_TYPE_PBB = 0x88e7,
	SS_TYPE_FABRICPATH = 0x8903,
	SS_TYPE_SECURITY_GROUP = 0x8909, /* Cisco's */
	SS_TYPE_NSH = 0x894f,
};

#define SS_ETHERNET_HEADER_LEN 14
#define SS_MAX_802_3_LEN 1500
#define SS_DIAMETER_PORT 3868

/* These two say what the current frame is, and end its reading. */
static inline uint16_t ss_capture_other(struct ss_capture *capture, enum ss_other kind)
{
	capture->kind = kind;
	return SS_TYPE_NONE;
}

static inline uint16_t ss_capture_unreadable(struct ss_capture *capture, enum ss_unread cause)
{
	capture->unread[cause]++;
	capture->frame_is_counted = true;
	return SS_TYPE_NONE;
}

/* Takes a header off. False, and counted, if the frame ends within it. */
static inline bool ss_capture_skip(struct ss_capture *capture, struct ss_span *rest, size_t len)
{
	if (rest->len < len) {
		ss_capture_unreadable(capture, SS_UNREAD_SNAPPED);
		return false;
	}
	ss_span_take(rest, len);
	return true;
}

static inline uint64_t ss_frame_path(const struct ss_capture *capture)
{
	return ss_path_hash(&capture->origin.source, &capture->origin.destination);
}

static inline bool ss_has_port(const struct ss_origin *origin, uint16_t port)
{
	return origin->source.port == port || origin->destination.port == port;
}

/* Each of these takes its header off, and returns the type of the rest. is_cut: the end was not captured. */
uint16_t ss_unwrap_ethernet(struct ss_capture *capture, struct ss_span *rest);
uint16_t ss_unwrap_tags(struct ss_capture *capture, uint16_t type, struct ss_span *rest);
uint16_t ss_unwrap_ppp(struct ss_capture *capture, struct ss_span *rest);
uint16_t ss_unwrap_ip(struct ss_capture *capture, struct ss_span *rest);
uint16_t ss_unwrap_protocol(struct ss_capture *capture, uint8_t protocol, struct ss_span *rest, bool is_cut);
uint16_t ss_unwrap_udp(struct ss_capture *capture, struct ss_span *rest, bool is_cut);
uint16_t ss_unwrap_gre(struct ss_capture *capture, struct ss_span *rest);
uint16_t ss_unwrap_l2tp_session(struct ss_capture *capture, struct ss_span *rest);
uint16_t ss_type_of_next_protocol(struct ss_capture *capture, uint8_t protocol);

/* Each of these reads its layer and all within it. */
void ss_capture_link(struct ss_capture *capture, int link_type, struct ss_span frame);
void ss_capture_packet(struct ss_capture *capture, uint16_t type, struct ss_span packet);
void ss_capture_exported(struct ss_capture *capture, struct ss_span frame);
void ss_capture_sctp(struct ss_capture *capture, struct ss_span packet, bool is_cut);
void ss_capture_sctp_message(struct ss_capture *capture, uint32_t ppid, struct ss_span message);
void ss_capture_tcp(struct ss_capture *capture, struct ss_span segment, bool is_cut);
/* Without a sequence number, the data follows what came before. */
void ss_capture_tcp_data(struct ss_capture *capture, const uint32_t *seq, struct ss_span data);
void ss_capture_message(struct ss_capture *capture, enum osmo_sigscreen_transport transport, struct ss_span message);
/* For a message that has no length of its own, and so is whole only if the frame is. */
void ss_capture_bare(struct ss_capture *capture, enum osmo_sigscreen_transport transport, struct ss_span message);

enum ss_mtp2_format {
	SS_MTP2_BASIC,
	SS_MTP2_EXTENDED,
	SS_MTP2_UNKNOWN,
};

/* link tells apart the links and directions of one interface, as far as the frame shows them. */
void ss_capture_mtp2(struct ss_capture *capture, uint32_t link, enum ss_mtp2_format format, struct ss_span frame);

/* Hands M3UA or SUA on, marked if its sender is not active. `sender` is the same on all paths of an association. */
void ss_capture_xua(struct ss_capture *capture, uint64_t sender, enum osmo_sigscreen_transport transport,
		    struct ss_span message);
/* The current frame begins a new association between its ends. */
void ss_capture_forget_asps(struct ss_capture *capture);

void ss_capture_tcp_init(struct ss_capture *capture);
void ss_capture_tcp_finish(struct ss_capture *capture);

/* Of a tag of fixed size, with the type that ends it; 0 if this type is no such tag. */
size_t ss_tag_len(uint16_t type);
bool ss_is_link_control(uint16_t type);
/* Some tunnels do not name their payload. These give 0 to what cannot be of the kind, and more with each sign of it. */
unsigned int ss_looks_like_ip(struct ss_span in, size_t offset);
unsigned int ss_looks_like_ethernet(struct ss_span in, size_t offset);
/* Whether a fragment of a UDP datagram may be part of a tunnel. */
bool ss_udp_may_be_tunnel(struct ss_capture *capture, bool is_first, struct ss_span fragment);
/* Whether a UDP payload is SCTP beyond doubt. */
bool ss_is_sctp(struct ss_span packet);

/* A small memory of what a flow has shown itself to be. It returns 0 for what was never noted, or was pushed out. */
static inline void ss_capture_note(struct ss_capture *capture, uint64_t flow, uint8_t value)
{
	capture->notes[flow % SS_CAPTURE_NOTES] = (flow & ~0xffULL) | value;
}

static inline uint8_t ss_capture_noted(const struct ss_capture *capture, uint64_t flow)
{
	uint64_t note = capture->notes[flow % SS_CAPTURE_NOTES];

	return (note ^ flow) >> 8 ? 0 : note & 0xff;
}
