/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/diameter/encode.h"

#include <string.h>

#include <osmocom/core/bits.h>

#define NO_STATE_MAINTAINED 1

static void put_header(struct ss_writer *w, uint32_t code, size_t len)
{
	ss_put_be(w, code, 4);
	ss_put_u8(w, SS_AVP_MANDATORY);
	ss_put_be(w, 8 + len, 3);
}

static void put_octets(struct ss_writer *w, uint32_t code, const void *data, size_t len)
{
	put_header(w, code, len);
	ss_put(w, data, len);
	ss_put_be(w, 0, -len % 4);
}

static void put_unsigned(struct ss_writer *w, uint32_t code, uint32_t value)
{
	put_header(w, code, 4);
	ss_put_be(w, value, 4);
}

/* RFC 6733 6.2, and 7.2 for a protocol error. The writer starts empty. */
void ss_encode_diameter_refusal(struct ss_writer *w, const struct ss_diameter *request,
				const struct ss_diameter_refusal *refusal)
{
	bool is_protocol_error = refusal->result / 1000 == 3 && !refusal->is_experimental;
	struct ss_span rest = request->avps;
	struct ss_avp avp;

	ss_put_be(w, 0, 4);
	ss_put_u8(w, (request->flags & SS_DIAMETER_PROXIABLE) | (is_protocol_error ? SS_DIAMETER_ERROR : 0));
	ss_put_be(w, request->command, 3);
	ss_put_be(w, request->application, 4);
	ss_put_be(w, request->hop_by_hop, 4);
	ss_put_be(w, request->end_to_end, 4);
	if (request->session_id.p)
		put_octets(w, SS_AVP_SESSION_ID, request->session_id.p, request->session_id.len);
	if (refusal->is_experimental) {
		put_header(w, SS_AVP_EXPERIMENTAL_RESULT, 24);
		put_unsigned(w, SS_AVP_VENDOR_ID, SS_VENDOR_3GPP);
	}
	put_unsigned(w, refusal->is_experimental ? SS_AVP_EXPERIMENTAL_CODE : SS_AVP_RESULT_CODE, refusal->result);
	if (!is_protocol_error && ss_diameter_is_s6a(request))
		put_unsigned(w, SS_AVP_SESSION_STATE, NO_STATE_MAINTAINED);
	put_octets(w, SS_AVP_ORIGIN_HOST, refusal->host, strlen(refusal->host));
	put_octets(w, SS_AVP_ORIGIN_REALM, refusal->realm, strlen(refusal->realm));
	while (request->is_whole && ss_avp_take(&rest, &avp)) {
		if (avp.id == SS_AVP_PROXY_INFO)
			put_octets(w, SS_AVP_PROXY_INFO, avp.data.p, avp.data.len);
	}
	if (!w->overflow)
		osmo_store32be(1 << 24 | w->len, w->buf);
}
