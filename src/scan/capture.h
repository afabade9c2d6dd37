/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From capture files to signalling messages. */
#pragma once

#include <osmocom/core/utils.h>
#include <osmocom/sigscreen/input.h>

#include "decode/span.h"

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
	SS_NUM_UNREAD
};

extern const struct value_string ss_unread_names[];

struct ss_endpoint {
	uint8_t address[16];
	uint16_t port;
};

/* Where and when a frame was seen. */
struct ss_origin {
	uint64_t time_us, frame;
	unsigned int file;
	int family; /* 0 below IP */
	struct ss_endpoint source, destination;
};

struct ss_capture {
	/* The input's user[0] is the frame and user[1] the file. */
	void (*on_message)(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin);
	void (*on_frame)(void *priv); /* after each frame of a file; may be NULL */
	void *priv;
	bool stop; /* set it to leave the rest of the files unread */

	uint64_t frames, other_frames, retransmissions;
	uint64_t unread[SS_NUM_UNREAD];
	unsigned int failed_files;
	uint64_t octets, total_octets; /* taken from the files, and their size if that is known */

	struct ss_origin origin; /* of the current frame */
	struct ss_span frame; /* empty between frames */
	int link_type;
	bool frame_is_ss7;
	struct ss_pieces *ip_pieces, *sctp_pieces;
	struct ss_recent *chunks;
	struct ss_flow *flows;
	struct ss_asps *asps; /* NULL until it first shows an ASP's state */
	uint64_t flags; /* for the message that is being handed on */
};

struct ss_capture *ss_capture_alloc(void *ctx);
void ss_capture_read_files(struct ss_capture *capture, char *const *paths, unsigned int n_paths);
void ss_capture_frame(struct ss_capture *capture, int link_type, struct ss_span frame);
void ss_capture_finish(struct ss_capture *capture);
uint64_t ss_capture_unread(const struct ss_capture *capture);

/* The layers, for this folder's own files. */
void ss_capture_ip(struct ss_capture *capture, struct ss_span packet);
void ss_capture_sctp(struct ss_capture *capture, struct ss_span packet);
void ss_capture_tcp(struct ss_capture *capture, struct ss_span segment);
void ss_capture_tcp_init(struct ss_capture *capture);
void ss_capture_tcp_finish(struct ss_capture *capture);
void ss_capture_message(struct ss_capture *capture, enum osmo_sigscreen_transport transport, struct ss_span message);
uint64_t ss_endpoint_hash(uint64_t hash, const struct ss_endpoint *endpoint);
uint64_t ss_path_hash(const struct ss_endpoint *from, const struct ss_endpoint *to);
