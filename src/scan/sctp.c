/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCTP chunks (RFC 9260), and M2UA (RFC 3331), which only wraps MTP3. */
#include "decode/xua.h"
#include "policy/hash.h"
#include "scan/asps.h"
#include "scan/capture.h"
#include "scan/fingerprint.h"
#include "scan/pieces.h"
#include "scan/recent.h"
#include "state/clock.h"

#define COMMON_HEADER_LEN 12
#define DATA_HEADER_LEN 16
#define CHUNK_DATA 0
#define CHUNK_INIT 1
#define CHUNK_IDATA 64
#define FLAG_LAST 1
#define FLAG_FIRST 2
#define RETRANSMISSION_WINDOW_US (120 * SS_SECOND)
#define DIAMETER_PORT 3868

#define M2UA_DATA 1
#define M2UA_PROTOCOL_DATA 0x0300
#define M2UA_PROTOCOL_DATA_TTC 0x0301

static void read_m2ua(struct ss_capture *capture, struct ss_span message)
{
	const struct ss_span *data, *ttc;
	struct ss_xua xua;
	const char *fault = ss_decode_xua(message, &xua);

	if (!fault && (xua.msg_class != SS_XUA_M2UA_USER || xua.type != M2UA_DATA))
		return;
	data = fault ? NULL : ss_xua_find(&xua, M2UA_PROTOCOL_DATA);
	ttc = fault ? NULL : ss_xua_find(&xua, M2UA_PROTOCOL_DATA_TTC);
	if (data)
		ss_capture_message(capture, OSMO_SIGSCREEN_MTP3, *data);
	else if (ttc && ttc->len)
		ss_capture_message(capture, OSMO_SIGSCREEN_MTP3, (struct ss_span){ ttc->p + 1, ttc->len - 1 });
	else
		capture->unread[SS_UNREAD_ADAPTATION]++;
}

static const struct adaptation {
	uint32_t ppid;
	uint16_t port; /* for senders that leave the PPID at 0 */
	enum osmo_sigscreen_transport transport;
} adaptations[] = {
	{ 3, 2905, OSMO_SIGSCREEN_M3UA },
	{ 4, 14001, OSMO_SIGSCREEN_SUA },
	{ 5, 3565, OSMO_SIGSCREEN_M2PA },
	{ 2, 2904, OSMO_SIGSCREEN_MTP3 }, /* inside M2UA */
	{ 46, DIAMETER_PORT, OSMO_SIGSCREEN_DIAMETER },
};

static const struct adaptation *adaptation_of(const struct ss_origin *origin, uint32_t ppid)
{
	for (const struct adaptation *a = adaptations; a < adaptations + ARRAY_SIZE(adaptations); a++) {
		if (ppid ? ppid == a->ppid : origin->source.port == a->port || origin->destination.port == a->port)
			return a;
	}
	return NULL;
}

/* association is of ports and tag, without addresses: a retransmission may take another path. */
static void read_data(struct ss_capture *capture, uint64_t association, struct ss_span chunk)
{
	const struct adaptation *adaptation = adaptation_of(&capture->origin, ss_load32be(chunk.p + 12));
	uint32_t tsn = ss_load32be(chunk.p + 4);
	struct ss_piece piece = { association,
				  tsn,
				  tsn + 1,
				  chunk.p[1] & FLAG_FIRST,
				  chunk.p[1] & FLAG_LAST,
				  capture->origin.time_us,
				  { chunk.p + DATA_HEADER_LEN, chunk.len - DATA_HEADER_LEN } };
	struct ss_span message = piece.data;
	struct ss_recent_walk seen = { association + tsn, 0, piece.time_us, RETRANSMISSION_WINDOW_US, 0 };

	if (!adaptation)
		return;
	capture->frame_is_ss7 = true;
	seen.hash = ss_fingerprint(association, chunk.p + 4, chunk.len - 4);
	if (ss_recent_next(capture->chunks, &seen)) {
		capture->retransmissions++;
		return;
	}
	ss_recent_prefetch(capture->chunks, seen.place + 4);
	ss_recent_add(capture->chunks, seen.place, (struct ss_sighting){ .hash = seen.hash, .time_us = piece.time_us });
	if (!(piece.first && piece.last) && !ss_pieces_add(capture->sctp_pieces, &piece, &message))
		return;
	if (adaptation->transport == OSMO_SIGSCREEN_M3UA || adaptation->transport == OSMO_SIGSCREEN_SUA)
		ss_capture_xua(capture, association, adaptation->transport, message);
	else if (adaptation->transport == OSMO_SIGSCREEN_MTP3)
		read_m2ua(capture, message);
	else
		ss_capture_message(capture, adaptation->transport, message);
}

/* To any port, since a scan tries them all. The frame still counts as one without signalling. */
static void read_init(struct ss_capture *capture)
{
	bool is_ss7 = capture->frame_is_ss7;

	ss_capture_forget_asps(capture);
	if (capture->origin.destination.port != DIAMETER_PORT)
		ss_capture_message(capture, OSMO_SIGSCREEN_SETUP, (struct ss_span){ 0 });
	capture->frame_is_ss7 = is_ss7;
}

void ss_capture_sctp(struct ss_capture *capture, struct ss_span packet)
{
	uint64_t association;

	if (packet.len < COMMON_HEADER_LEN) {
		capture->unread[SS_UNREAD_SCTP]++;
		return;
	}
	association = ss_hash_bytes(0, ss_span_take(&packet, COMMON_HEADER_LEN).p, 8);
	while (packet.len) {
		size_t len = packet.len < 4 ? 0 : ss_load16be(packet.p + 2);

		if (len < (packet.p[0] == CHUNK_DATA ? DATA_HEADER_LEN : 4) || len > packet.len) {
			capture->unread[SS_UNREAD_SCTP]++;
			return;
		}
		if (packet.p[0] == CHUNK_DATA)
			read_data(capture, association, (struct ss_span){ packet.p, len });
		if (packet.p[0] == CHUNK_INIT)
			read_init(capture);
		capture->unread[SS_UNREAD_SCTP_IDATA] += packet.p[0] == CHUNK_IDATA;
		ss_span_take(&packet, OSMO_MIN(ss_xua_padded(len), packet.len));
	}
}
