/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From capture files to signalling messages. */
#pragma once

#include <osmocom/core/utils.h>
#include <osmocom/sigscreen/input.h>

#include "base/span.h"

enum ss_unread {
	SS_UNREAD_LINK_TYPE,
	SS_UNREAD_SNAPPED,
	SS_UNREAD_IP,
	SS_UNREAD_IP_FRAGMENT,
	SS_UNREAD_SCTP,
	SS_UNREAD_SCTP_FRAGMENT,
	SS_UNREAD_SCTP_IDATA,
	SS_UNREAD_ADAPTATION,
	SS_UNREAD_TCP_GAP,
	SS_UNREAD_TOO_DEEP,
	SS_UNREAD_EXPORTED,
	SS_UNREAD_ABOVE_SCCP,
	SS_UNREAD_TLS,
	/* Nothing shows whether these hold signalling. */
	SS_UNREAD_ESP,
	SS_UNREAD_ENCRYPTED,
	SS_UNREAD_TUNNEL,
	SS_NUM_UNREAD
};

#define SS_UNREAD_FIRST_OPAQUE SS_UNREAD_ESP

/* What a frame without signalling is, by its innermost protocol. */
enum ss_other {
	SS_OTHER_SCTP_SETUP,
	SS_OTHER_SCTP_CONTROL,
	SS_OTHER_SCTP,
	SS_OTHER_TCP_CONTROL,
	SS_OTHER_TCP,
	SS_OTHER_GTP,
	SS_OTHER_UDP,
	SS_OTHER_UDP_FRAGMENT,
	SS_OTHER_ICMP,
	SS_OTHER_IP,
	SS_OTHER_ARP,
	SS_OTHER_LINK_CONTROL,
	SS_OTHER_ETHERNET,
	SS_OTHER_MTP2,
	SS_OTHER_EXPORTED,
	SS_NUM_OTHER
};

extern const struct value_string ss_unread_names[], ss_other_names[];

#define SS_CAPTURE_NOTES 4096

struct ss_endpoint {
	uint8_t address[16];
	uint16_t port;
};

/* Where and when a frame was seen. */
struct ss_origin {
	uint64_t time_us, frame;
	unsigned int file;
	uint32_t interface; /* with the direction, where the file has them */
	uint32_t missing; /* octets that the file says were not captured */
	int family; /* of the innermost addresses; 0 below IP */
	struct ss_endpoint source, destination;
};

struct ss_capture {
	/* The input's user[0] is the frame and user[1] the file. */
	void (*on_message)(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin);
	void (*on_frame)(void *priv); /* after each frame of a file; may be NULL */
	/* Whether the address is that of a signalling peer; may be NULL. */
	bool (*is_peer)(void *priv, int family, const uint8_t *address);
	void *priv;
	bool stop; /* set it to leave the rest of the files unread */

	uint64_t frames, retransmissions;
	uint64_t messages; /* with link management */
	uint64_t unread[SS_NUM_UNREAD], others[SS_NUM_OTHER];
	uint64_t esp_of_peers; /* among the unread */
	unsigned int failed_files;
	uint64_t octets, total_octets; /* taken from the files, and their size if that is known */

	struct ss_origin origin; /* of the current frame */
	struct ss_span frame; /* empty between frames */
	int link_type;
	bool frame_is_counted; /* as signalling, as not read, or as a fragment that waits; if not, it is of `kind` */
	enum ss_other kind;
	unsigned int weight; /* the frames that it stands for: more than one if it completes a packet */
	struct ss_pieces *ip_pieces, *udp_pieces, *sctp_pieces;
	struct ss_recent *chunks;
	struct ss_flow *flows;
	struct ss_asps *asps; /* NULL until it first shows an ASP's state */
	struct ss_mtp2 *mtp2; /* NULL until it first shows MTP2 */
	/* For the message that is being handed on */
	uint64_t flags;
	bool has_point_codes;
	uint32_t opc, dpc;
	uint64_t notes[SS_CAPTURE_NOTES];
};

struct ss_capture *ss_capture_alloc(void *ctx);
void ss_capture_read_files(struct ss_capture *capture, char *const *paths, unsigned int n_paths);
void ss_capture_frame(struct ss_capture *capture, int link_type, struct ss_span frame);
void ss_capture_finish(struct ss_capture *capture);
uint64_t ss_capture_unread(const struct ss_capture *capture);
uint64_t ss_capture_others(const struct ss_capture *capture);

uint64_t ss_endpoint_hash(uint64_t hash, const struct ss_endpoint *endpoint);
uint64_t ss_path_hash(const struct ss_endpoint *from, const struct ss_endpoint *to);
