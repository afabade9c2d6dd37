/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter has no marker between messages, so where a capture begins or has a gap, a header is known by its looks. */
#include "capture/tcp_diameter.h"

#include <string.h>

#include <osmocom/core/talloc.h>

#include "capture/layers.h"
#include "proto/diameter/decode.h"

#define FIRST_VENDOR_COMMAND 0x800000
#define COMMANDS 1024 /* IANA has assigned fewer, from either start */

static bool is_plausible_command(uint32_t command)
{
	return (command >= SS_CER && command < COMMANDS) || command - FIRST_VENDOR_COMMAND < COMMANDS;
}

static bool is_plausible_avp(const uint8_t *p, size_t room)
{
	size_t len = ss_load32be(p + 4) & 0xffffff;

	return ss_load32be(p) && !(p[4] & 0x1f) && len >= 8 && len <= room;
}

/* Off Diameter's own port, where other protocols are expected, the first AVP has to be plausible too. */
static bool is_plausible(const uint8_t *p, size_t len, bool on_its_port)
{
	if (p[0] != 1 || (len >= 2 && p[1]))
		return false;
	if (len >= 4 && (ss_diameter_len(p) < SS_DIAMETER_SIGN_LEN || ss_diameter_len(p) % 4))
		return false;
	if (len >= 8 && (p[4] & 0xf || !is_plausible_command(ss_load32be(p + 4) & 0xffffff)))
		return false;
	if (len >= 12 && ss_load32be(p + 8) > 0xff && ss_load16be(p + 8) != SS_APPLICATION_S6A >> 16)
		return false;
	return len < SS_DIAMETER_SIGN_LEN || on_its_port ||
	       is_plausible_avp(p + SS_DIAMETER_HEADER_LEN, ss_diameter_len(p) - SS_DIAMETER_HEADER_LEN);
}

size_t ss_diameter_find_header(const struct ss_origin *origin, struct ss_span data)
{
	bool on_its_port = ss_has_port(origin, SS_DIAMETER_PORT);
	size_t at = 0;

	while (at < data.len && !is_plausible(data.p + at, data.len - at, on_its_port))
		at++;
	return at;
}

bool ss_diameter_stream_goes_on(const struct ss_diameter_stream *s, const struct ss_origin *origin, struct ss_span data)
{
	size_t held = OSMO_MIN(s->len, SS_DIAMETER_SIGN_LEN), more = OSMO_MIN(data.len, SS_DIAMETER_SIGN_LEN);
	uint8_t joined[2 * SS_DIAMETER_SIGN_LEN];

	if (!held)
		return false;
	memcpy(joined, s->buf, held);
	memcpy(joined + held, data.p, more);
	return ss_diameter_find_header(origin, (struct ss_span){ joined, held + more }) < held;
}

/* False when it needs more. Of what cannot be a message, the engine gets the header, and calls it malformed. */
static bool step(struct ss_capture *capture, struct ss_diameter_stream *s, struct ss_span *rest)
{
	size_t len;

	s->skip -= ss_span_take(rest, OSMO_MIN(s->skip, rest->len)).len;
	if (!s->in_step) {
		ss_span_take(rest, ss_diameter_find_header(&capture->origin, *rest));
		s->in_step = rest->len >= SS_DIAMETER_SIGN_LEN;
		s->is_certain |= s->in_step;
	}
	if (!s->in_step || rest->len < SS_DIAMETER_HEADER_LEN)
		return false;
	len = ss_diameter_len(rest->p);
	if (rest->p[0] != 1 || len < SS_DIAMETER_HEADER_LEN) {
		capture->unread[SS_UNREAD_TCP_GAP]++;
		s->in_step = false;
		s->skip = 1;
		len = SS_DIAMETER_HEADER_LEN;
	} else {
		if (len <= SS_DIAMETER_MAX_LEN && len > rest->len)
			return false;
		s->skip = len;
	}
	ss_capture_message(capture, OSMO_SIGSCREEN_DIAMETER,
			   (struct ss_span){ rest->p, len > SS_DIAMETER_MAX_LEN ? SS_DIAMETER_HEADER_LEN : len });
	return true;
}

void ss_diameter_stream_read(struct ss_capture *capture, void *ctx, struct ss_diameter_stream *s, struct ss_span data)
{
	struct ss_span rest;

	if (s->len + data.len > talloc_array_length(s->buf))
		s->buf = talloc_realloc_size(ctx, s->buf, s->len + data.len + SS_DIAMETER_SIGN_LEN);
	OSMO_ASSERT(s->buf);
	memcpy(s->buf + s->len, data.p, data.len);
	rest = (struct ss_span){ s->buf, s->len + data.len };
	while (step(capture, s, &rest))
		;
	memmove(s->buf, rest.p, rest.len);
	s->len = rest.len;
}
