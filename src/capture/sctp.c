/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCTP chunks (RFC 9260), and M2UA (RFC 3331), which only wraps MTP3. */
#include <byteswap.h>

#include "base/clock.h"
#include "base/hash.h"
#include "capture/layers.h"
#include "capture/pieces.h"
#include "capture/recent.h"
#include "capture/tcp_diameter.h"
#include "proto/ss7/decode/xua.h"

#define COMMON_HEADER_LEN 12
#define DATA_HEADER_LEN 16
#define CHUNK_DATA 0
#define CHUNK_INIT 1
#define CHUNK_IDATA 64
#define FLAG_LAST 1
#define FLAG_FIRST 2
#define RETRANSMISSION_WINDOW_US (120 * SS_SECOND)
#define PPID_DIAMETER_DTLS 47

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
		ss_capture_unreadable(capture, SS_UNREAD_ADAPTATION);
}

static const struct adaptation {
	uint32_t ppid;
	uint16_t port; /* for senders that leave the PPID at 0 */
	uint8_t traffic_class; /* no other layer has it; Diameter has none */
	enum osmo_sigscreen_transport transport;
} adaptations[] = {
	{ 3, 2905, SS_XUA_TRANSFER, OSMO_SIGSCREEN_M3UA },
	{ 4, 14001, SS_XUA_CONNECTIONLESS, OSMO_SIGSCREEN_SUA },
	{ 5, 3565, SS_XUA_M2PA, OSMO_SIGSCREEN_M2PA },
	{ 2, 2904, SS_XUA_M2UA_USER, OSMO_SIGSCREEN_MTP3 }, /* inside M2UA */
	{ 46, SS_DIAMETER_PORT, 0, OSMO_SIGSCREEN_DIAMETER },
};

/* Some stacks send the PPID in their own byte order. */
static const struct adaptation *adaptation_named(const struct ss_origin *origin, uint32_t ppid)
{
	for (const struct adaptation *a = adaptations; a < adaptations + ARRAY_SIZE(adaptations); a++) {
		if (ppid ? ppid == a->ppid || bswap_32(ppid) == a->ppid : ss_has_port(origin, a->port))
			return a;
	}
	return NULL;
}

/* By the header of a message, or of its first fragment. */
static const struct adaptation *adaptation_seen(struct ss_span data, bool is_whole)
{
	static const struct ss_origin no_ports;

	if (data.len < SS_XUA_HEADER_LEN || data.p[0] != 1 || data.p[1])
		return NULL;
	for (const struct adaptation *a = adaptations; a < adaptations + ARRAY_SIZE(adaptations); a++) {
		size_t len = a->traffic_class ? ss_load32be(data.p + 4) : ss_load16be(data.p + 2);

		if (is_whole ? ss_xua_padded(len) != ss_xua_padded(data.len) : len <= data.len || len > UINT16_MAX)
			continue;
		if (a->traffic_class ? data.p[2] == a->traffic_class && data.p[3] && data.p[3] <= 2 :
				       data.len >= SS_DIAMETER_SIGN_LEN && !ss_diameter_find_header(&no_ports, data))
			return a;
	}
	return NULL;
}

/* Where neither the PPID nor a port tells, the content does, and then holds for the rest of the association. */
static const struct adaptation *adaptation_of(struct ss_capture *capture, uint64_t association, uint32_t ppid,
					      const struct ss_piece *piece)
{
	const struct adaptation *adaptation = adaptation_named(&capture->origin, ppid);
	uint64_t flow;
	uint8_t noted;

	if (adaptation)
		return adaptation;
	flow = ss_hash(association, ppid);
	noted = ss_capture_noted(capture, flow);
	if (noted)
		return &adaptations[(noted - 1) % ARRAY_SIZE(adaptations)];
	adaptation = piece->first ? adaptation_seen(piece->data, piece->last) : NULL;
	if (adaptation)
		ss_capture_note(capture, flow, adaptation - adaptations + 1);
	else if (ppid == PPID_DIAMETER_DTLS)
		ss_capture_unreadable(capture, SS_UNREAD_TLS);
	return adaptation;
}

static void read_message(struct ss_capture *capture, uint64_t association, const struct adaptation *adaptation,
			 struct ss_span message)
{
	if (adaptation->transport == OSMO_SIGSCREEN_M3UA || adaptation->transport == OSMO_SIGSCREEN_SUA)
		ss_capture_xua(capture, association, adaptation->transport, message);
	else if (adaptation->transport == OSMO_SIGSCREEN_MTP3)
		read_m2ua(capture, message);
	else
		ss_capture_message(capture, adaptation->transport, message);
}

/* One that was exported without its SCTP header. */
void ss_capture_sctp_message(struct ss_capture *capture, uint32_t ppid, struct ss_span message)
{
	const struct ss_piece whole = { .first = true, .last = true, .data = message };
	uint64_t path = ss_frame_path(capture);
	const struct adaptation *adaptation = adaptation_of(capture, path, ppid, &whole);

	capture->kind = SS_OTHER_SCTP;
	capture->frame_is_counted |= !!adaptation;
	if (adaptation && capture->origin.missing)
		ss_capture_unreadable(capture, SS_UNREAD_SNAPPED);
	else if (adaptation)
		read_message(capture, path, adaptation, message);
}

/* association is of ports and tag, without addresses: a retransmission may take another path. */
static void read_data(struct ss_capture *capture, uint64_t association, struct ss_span chunk)
{
	uint32_t tsn = ss_load32be(chunk.p + 4);
	struct ss_piece piece = { .key = association,
				  .start = tsn,
				  .end = tsn + 1,
				  .first = chunk.p[1] & FLAG_FIRST,
				  .last = chunk.p[1] & FLAG_LAST,
				  .time_us = capture->origin.time_us,
				  .data = { chunk.p + DATA_HEADER_LEN, chunk.len - DATA_HEADER_LEN },
				  .frames = 1,
				  .lost = &capture->unread[SS_UNREAD_SCTP_FRAGMENT] };
	const struct adaptation *adaptation = adaptation_of(capture, association, ss_load32be(chunk.p + 12), &piece);
	struct ss_recent_walk seen = { association + tsn, 0, piece.time_us, RETRANSMISSION_WINDOW_US, 0 };

	capture->kind = SS_OTHER_SCTP;
	if (!adaptation)
		return;
	capture->frame_is_counted = true;
	seen.hash = ss_fingerprint(association, chunk.p + 4, chunk.len - 4);
	if (ss_recent_next(capture->chunks, &seen)) {
		capture->retransmissions++;
		return;
	}
	ss_recent_prefetch(capture->chunks, seen.place + 4);
	ss_recent_add(capture->chunks, seen.place, (struct ss_sighting){ .hash = seen.hash, .time_us = piece.time_us });
	if ((piece.first && piece.last) || ss_pieces_add(capture->sctp_pieces, &piece))
		read_message(capture, association, adaptation, piece.data);
}

/* To any port, since a scan tries them all. The frame still counts as one without signalling. */
static void read_init(struct ss_capture *capture)
{
	capture->kind = SS_OTHER_SCTP_SETUP;
	ss_capture_forget_asps(capture);
	if (capture->origin.family && capture->origin.destination.port != SS_DIAMETER_PORT)
		ss_capture_message(capture, OSMO_SIGSCREEN_SETUP, (struct ss_span){ 0 });
}

/* Empty if it does not fit. */
static struct ss_span take_chunk(struct ss_span *rest)
{
	struct ss_span chunk = { rest->p, rest->len < 4 ? 0 : ss_load16be(rest->p + 2) };

	if (chunk.len < (rest->p[0] == CHUNK_DATA ? DATA_HEADER_LEN : 4) || chunk.len > rest->len)
		return (struct ss_span){ 0 };
	ss_span_take(rest, OSMO_MIN(ss_xua_padded(chunk.len), rest->len));
	return chunk;
}

/* Of a packet that is cut short, the chunks before the cut are read. */
void ss_capture_sctp(struct ss_capture *capture, struct ss_span packet, bool is_cut)
{
	enum ss_unread fault = is_cut ? SS_UNREAD_SNAPPED : SS_UNREAD_SCTP;
	uint64_t association;

	if (packet.len < COMMON_HEADER_LEN) {
		ss_capture_unreadable(capture, fault);
		return;
	}
	capture->kind = SS_OTHER_SCTP_CONTROL;
	capture->origin.source.port = ss_load16be(packet.p);
	capture->origin.destination.port = ss_load16be(packet.p + 2);
	association = ss_hash_bytes(0, ss_span_take(&packet, COMMON_HEADER_LEN).p, 8);
	while (packet.len) {
		struct ss_span chunk = take_chunk(&packet);

		if (!chunk.len)
			break;
		if (chunk.p[0] == CHUNK_DATA)
			read_data(capture, association, chunk);
		else if (chunk.p[0] == CHUNK_INIT)
			read_init(capture);
		else if (chunk.p[0] == CHUNK_IDATA)
			ss_capture_unreadable(capture, SS_UNREAD_SCTP_IDATA);
	}
	if (packet.len || is_cut)
		ss_capture_unreadable(capture, fault);
}

/* RFC 9260 appendix A */
static bool has_checksum(struct ss_span packet)
{
	uint32_t crc = UINT32_MAX;

	for (size_t i = 0; i < packet.len; i++) {
		crc ^= i / 4 == 2 ? 0 : packet.p[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0x82f63b78 : 0);
	}
	return ~crc == bswap_32(ss_load32be(packet.p + 8));
}

/* Its chunks fill it exactly, and either one holds signalling or the checksum is right. */
bool ss_is_sctp(struct ss_span packet)
{
	struct ss_span rest = packet;
	bool has_signalling = false;

	if (rest.len <= COMMON_HEADER_LEN)
		return false;
	ss_span_take(&rest, COMMON_HEADER_LEN);
	while (rest.len) {
		struct ss_span chunk = take_chunk(&rest);

		if (!chunk.len)
			return false;
		if (chunk.p[0] == CHUNK_DATA && chunk.p[1] & FLAG_FIRST) {
			bool is_whole = ss_span_take(&chunk, DATA_HEADER_LEN).p[1] & FLAG_LAST;

			has_signalling |= !!adaptation_seen(chunk, is_whole);
		}
	}
	return has_signalling || has_checksum(packet);
}
