/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCPlite, M3UA and Diameter over TCP. None has a fixed port, so a stream is known by what a segment holds. */
#include <string.h>

#include <osmocom/core/talloc.h>

#include "capture/layers.h"
#include "capture/tcp_diameter.h"
#include "proto/ss7/decode/xua.h"

#define FLOWS 4096
#define PROBES 16
#define MAX_AHEAD 64 /* segments kept while an earlier one is missing */
#define MAX_MESSAGE_LEN 8192
#define IPA_SCCP 0xfd
#define IPA_CONTROL 0xfe
#define FLAG_SYN 0x02
#define FLAG_ACK 0x10
#define M3UA_PORT 2905

enum protocol {
	NEITHER,
	IPA,
	M3UA,
	DIAMETER
};

struct segment {
	uint32_t seq;
	struct ss_origin origin;
	struct ss_span data;
};

struct stream {
	enum protocol protocol; /* of SS7, NEITHER after a gap, until a segment begins a message again */
	struct ss_diameter_stream diameter;
	bool had_ss7; /* a whole message of it */
	uint32_t next;
	unsigned int n_ahead;
	struct segment *ahead[MAX_AHEAD];
	size_t len;
	uint8_t buf[MAX_MESSAGE_LEN];
};

struct ss_flow {
	uint64_t key, seen_us;
	struct stream *stream;
};

void ss_capture_tcp_init(struct ss_capture *capture)
{
	capture->flows = talloc_zero_array(capture, struct ss_flow, FLOWS);
	OSMO_ASSERT(capture->flows);
}

static size_t header_len(enum protocol protocol)
{
	return protocol == IPA ? SS_IPA_HEADER_LEN : SS_XUA_HEADER_LEN;
}

/* 0 if it cannot be a message. */
static size_t message_len(enum protocol protocol, const uint8_t *header)
{
	size_t len = protocol == IPA ? (size_t)SS_IPA_HEADER_LEN + ss_load16be(header) : ss_load32be(header + 4);

	return len >= header_len(protocol) && len <= MAX_MESSAGE_LEN ? len : 0;
}

static enum protocol recognise(struct ss_span data)
{
	const uint8_t *p = data.p;

	if (data.len >= SS_IPA_HEADER_LEN && (p[2] == IPA_SCCP || p[2] == IPA_CONTROL) && ss_load16be(p) &&
	    ss_load16be(p) < 2048 && (data.len == SS_IPA_HEADER_LEN || p[3] <= 0x14))
		return IPA;
	if (data.len >= SS_XUA_HEADER_LEN && p[0] == 1 && !p[1] && p[2] <= SS_XUA_ASP_TRAFFIC && p[3] <= 6 &&
	    message_len(M3UA, p))
		return M3UA;
	return NEITHER;
}

static void lose_step(struct ss_capture *capture, struct stream *s)
{
	capture->unread[SS_UNREAD_TCP_GAP]++;
	if (s->protocol != DIAMETER)
		s->protocol = NEITHER;
	s->diameter.in_step = false;
	s->diameter.len = s->diameter.skip = 0;
	s->len = 0;
}

static void read_bytes(struct ss_capture *capture, struct stream *s, struct ss_span data)
{
	if (!s->protocol)
		s->protocol = recognise(data);
	while (data.len && s->protocol) {
		size_t header = header_len(s->protocol);
		size_t n = OSMO_MIN(data.len, (s->len < header ? header : message_len(s->protocol, s->buf)) - s->len);

		memcpy(s->buf + s->len, ss_span_take(&data, n).p, n);
		s->len += n;
		if (s->len >= header && !message_len(s->protocol, s->buf))
			break;
		if (s->len < header || s->len < message_len(s->protocol, s->buf))
			continue;
		s->had_ss7 |= s->protocol == M3UA || s->buf[2] == IPA_SCCP;
		if (s->protocol == M3UA)
			ss_capture_message(capture, OSMO_SIGSCREEN_M3UA, (struct ss_span){ s->buf, s->len });
		else if (s->buf[2] == IPA_SCCP)
			ss_capture_message(capture, OSMO_SIGSCREEN_SCCP,
					   (struct ss_span){ s->buf + header, s->len - header });
		s->len = 0;
	}
	if (!s->protocol || (s->len >= header_len(s->protocol) && !message_len(s->protocol, s->buf)))
		lose_step(capture, s);
}

static int32_t distance(const struct stream *s, uint32_t seq)
{
	return (int32_t)(seq - s->next);
}

/* The segment does not start past the next octet. */
static void read_segment(struct ss_capture *capture, struct stream *s, uint32_t seq, struct ss_span data)
{
	size_t repeated = s->next - seq;

	if (repeated >= data.len) {
		capture->retransmissions++;
		return;
	}
	ss_span_take(&data, repeated);
	s->next += data.len;
	/* The middle of a Diameter message may have looked like the start of something else. */
	if (!s->had_ss7 && data.len >= SS_DIAMETER_SIGN_LEN && !ss_diameter_find_header(&capture->origin, data)) {
		s->protocol = DIAMETER;
		s->len = 0;
	}
	if (s->protocol == DIAMETER)
		ss_diameter_stream_read(capture, s, &s->diameter, data);
	else
		read_bytes(capture, s, data);
}

/* Reads the kept segments that are now in turn; with skip_gap, it first gives up on what is missing. */
static void catch_up(struct ss_capture *capture, struct stream *s, bool skip_gap)
{
	const struct ss_origin current = capture->origin;

	for (; s->n_ahead; skip_gap = false) {
		struct segment *segment;
		unsigned int first = 0;

		for (unsigned int i = 1; i < s->n_ahead; i++) {
			if (distance(s, s->ahead[i]->seq) < distance(s, s->ahead[first]->seq))
				first = i;
		}
		segment = s->ahead[first];
		if (distance(s, segment->seq) > 0) {
			if (!skip_gap)
				break;
			lose_step(capture, s);
			s->next = segment->seq;
		}
		s->ahead[first] = s->ahead[--s->n_ahead];
		capture->origin = segment->origin;
		read_segment(capture, s, segment->seq, segment->data);
		talloc_free(segment);
	}
	capture->origin = current;
}

static void end_flow(struct ss_capture *capture, struct ss_flow *flow)
{
	while (flow->stream && flow->stream->n_ahead)
		catch_up(capture, flow->stream, true);
	if (flow->stream && (flow->stream->len || (flow->stream->diameter.in_step && flow->stream->diameter.len)))
		lose_step(capture, flow->stream);
	talloc_free(flow->stream);
	*flow = (struct ss_flow){ 0 };
}

void ss_capture_tcp_finish(struct ss_capture *capture)
{
	for (int i = 0; i < FLOWS; i++)
		end_flow(capture, &capture->flows[i]);
}

/* The flow with that key, or else the slot that a new one would take. */
static struct ss_flow *slot_of(struct ss_capture *capture, uint64_t key)
{
	struct ss_flow *oldest = NULL;

	for (int i = 0; i < PROBES; i++) {
		struct ss_flow *flow = &capture->flows[(key + i) % FLOWS];

		if (flow->stream && flow->key == key)
			return flow;
		if (!oldest || flow->seen_us < oldest->seen_us || (oldest->stream && !flow->stream))
			oldest = flow;
	}
	return oldest;
}

static void keep(struct ss_capture *capture, struct stream *s, uint32_t seq, struct ss_span data)
{
	struct segment *segment = talloc_size(s, sizeof(*segment) + data.len);

	OSMO_ASSERT(segment);
	*segment = (struct segment){ seq, capture->origin, { memcpy(segment + 1, data.p, data.len), data.len } };
	s->ahead[s->n_ahead++] = segment;
}

/* What the receiver has acknowledged will not be sent again. To wait for it would put answers before their requests. */
static void note_ack(struct ss_capture *capture, uint32_t ack)
{
	uint64_t key = ss_path_hash(&capture->origin.destination, &capture->origin.source);
	struct ss_flow *flow = slot_of(capture, key);
	struct stream *s = flow->key == key ? flow->stream : NULL;

	for (unsigned int i = 0; s && s->protocol == DIAMETER && i < s->n_ahead;) {
		if (distance(s, s->ahead[i++]->seq) > distance(s, ack))
			continue;
		catch_up(capture, s, true);
		i = 0;
	}
}

/* All that it has shown is the first few octets of what may be a Diameter header. */
static bool is_guess(const struct stream *s)
{
	return s->protocol == DIAMETER && !s->diameter.is_certain;
}

/* False if the segment is none of ours. A guess takes no other stream's place. */
static bool start_flow(struct ss_capture *capture, struct ss_flow *flow, uint64_t key, uint32_t seq,
		       struct ss_span data)
{
	size_t at = ss_diameter_find_header(&capture->origin, data);
	enum protocol protocol = !at && data.len >= SS_XUA_HEADER_LEN ? NEITHER : recognise(data);

	if (!protocol && (at == data.len || (data.len - at < SS_DIAMETER_SIGN_LEN && flow->seen_us)))
		return false;
	end_flow(capture, flow);
	flow->key = key;
	flow->stream = talloc_zero(capture, struct stream);
	OSMO_ASSERT(flow->stream);
	flow->stream->protocol = protocol ? protocol : DIAMETER;
	flow->stream->next = seq;
	return true;
}

/* A TLS record on one of Diameter's ports. RFC 6733 has 5658, which its errata correct to 5868. */
static bool is_diameter_in_tls(const struct ss_origin *origin, struct ss_span data)
{
	return (ss_has_port(origin, SS_DIAMETER_PORT) || ss_has_port(origin, 5868) || ss_has_port(origin, 5658)) &&
	       data.len >= 5 && data.p[0] >= 20 && data.p[0] <= 23 && data.p[1] == 3 && data.p[2] <= 4;
}

void ss_capture_tcp_data(struct ss_capture *capture, const uint32_t *stated_seq, struct ss_span data)
{
	uint64_t key = ss_frame_path(capture);
	struct ss_flow *flow = slot_of(capture, key);
	const struct stream *known = flow->key == key ? flow->stream : NULL;
	uint32_t seq = stated_seq ? *stated_seq : known ? known->next : 0;

	capture->kind = data.len ? SS_OTHER_TCP : SS_OTHER_TCP_CONTROL;
	if (!data.len)
		return;
	if ((!known || is_guess(known)) && is_diameter_in_tls(&capture->origin, data)) {
		ss_capture_unreadable(capture, SS_UNREAD_TLS);
		return;
	}
	if (flow->stream && flow->key == key && is_guess(flow->stream) &&
	    (seq != flow->stream->next || !ss_diameter_stream_goes_on(&flow->stream->diameter, &capture->origin, data)))
		end_flow(capture, flow);
	if ((!flow->stream || flow->key != key) && !start_flow(capture, flow, key, seq, data))
		return;

	if (distance(flow->stream, seq) > 0)
		keep(capture, flow->stream, seq, data);
	else
		read_segment(capture, flow->stream, seq, data);
	catch_up(capture, flow->stream, flow->stream->n_ahead == MAX_AHEAD);
	if (is_guess(flow->stream))
		return;
	flow->seen_us = capture->origin.time_us + 1;
	capture->frame_is_counted = true;
}

void ss_capture_tcp(struct ss_capture *capture, struct ss_span data, bool is_cut)
{
	size_t tcp_header_len = data.len < 20 ? 0 : (size_t)(data.p[12] >> 4) * 4;
	struct ss_origin *origin = &capture->origin;

	capture->kind = SS_OTHER_TCP;
	if (data.len < 4)
		return;
	origin->source.port = ss_load16be(data.p);
	origin->destination.port = ss_load16be(data.p + 2);
	if (tcp_header_len >= 20 && tcp_header_len <= data.len) {
		uint32_t seq = ss_load32be(data.p + 4);

		if (data.p[13] & FLAG_ACK)
			note_ack(capture, ss_load32be(data.p + 8));
		if (data.p[13] & FLAG_SYN) {
			uint64_t key = ss_frame_path(capture);
			struct ss_flow *flow = slot_of(capture, key);

			if (flow->key == key)
				end_flow(capture, flow);
		}
		ss_span_take(&data, tcp_header_len);
		ss_capture_tcp_data(capture, &seq, data);
	}
	/* What is cut from a known stream shows as a gap. Where too little is left to know one, the port tells. */
	if (is_cut && !capture->frame_is_counted &&
	    (ss_has_port(origin, SS_DIAMETER_PORT) || ss_has_port(origin, M3UA_PORT)))
		ss_capture_unreadable(capture, SS_UNREAD_SNAPPED);
}
