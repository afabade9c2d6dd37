/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/xua.h"

#include <osmocom/core/utils.h>

const struct ss_span *ss_xua_find(const struct ss_xua *xua, uint16_t tag)
{
	for (unsigned int i = 0; i < xua->n_params; i++) {
		if (xua->params[i].tag == tag)
			return &xua->params[i].value;
	}
	return NULL;
}

/* Also reads nested parameters. Only key management may repeat one; the caller sets msg_class. */
const char *ss_decode_xua_params(struct ss_span in, struct ss_xua *xua)
{
	xua->n_params = 0;
	while (in.len) {
		uint16_t tag;
		size_t len;

		if (in.len < 4)
			return "xUA: parameter header is cut short";
		tag = ss_load16be(in.p);
		len = ss_load16be(in.p + 2);
		if (len < 4 || len > in.len)
			return "xUA: parameter length does not fit the message";
		if (xua->msg_class != SS_XUA_KEY_MANAGEMENT && ss_xua_find(xua, tag))
			return "xUA: repeated parameter";
		if (xua->n_params == SS_XUA_MAX_PARAMS)
			return "xUA: more than 32 parameters";
		xua->params[xua->n_params++] = (struct ss_xua_param){ tag, { in.p + 4, len - 4 } };
		ss_span_take(&in, OSMO_MIN(ss_xua_padded(len), in.len));
	}
	return NULL;
}

const char *ss_decode_xua(struct ss_span in, struct ss_xua *xua)
{
	size_t len;

	xua->n_params = 0;
	if (in.len < SS_XUA_HEADER_LEN)
		return "xUA: header is cut short";
	if (in.p[0] != 1)
		return "xUA: version is not 1";
	xua->msg_class = in.p[2];
	xua->type = in.p[3];
	len = ss_load32be(in.p + 4);
	/* RFC 4666 3.1.4: the length may leave out the last padding. */
	if (len < SS_XUA_HEADER_LEN || len > in.len || in.len > ss_xua_padded(len))
		return "xUA: header's length is not the message's";
	in.len = len;
	ss_span_take(&in, SS_XUA_HEADER_LEN);
	return ss_decode_xua_params(in, xua);
}
