/* SPDX-License-Identifier: GPL-2.0-or-later */
/* RFC 4666 and RFC 3868. A message starts at the writer's first octet. */
#include <osmocom/core/bits.h>

#include "proto/ss7/encode/encode.h"

void ss_encode_xua_open(struct ss_writer *w, enum ss_xua_class msg_class, uint8_t type)
{
	const uint8_t header[SS_XUA_HEADER_LEN] = { 1, 0, msg_class, type };

	ss_put(w, header, sizeof(header));
}

void ss_encode_xua_close(struct ss_writer *w)
{
	if (!w->overflow)
		osmo_store32be(w->len, w->buf + 4);
}

static void put_param(struct ss_writer *w, uint16_t tag, struct ss_span head, struct ss_span tail)
{
	size_t len = 4 + head.len + tail.len;

	ss_put_be(w, tag, 2);
	ss_put_be(w, len, 2);
	ss_put(w, head.p, head.len);
	ss_put(w, tail.p, tail.len);
	ss_put_be(w, 0, ss_xua_padded(len) - len);
}

void ss_encode_xua_param(struct ss_writer *w, uint16_t tag, struct ss_span value)
{
	put_param(w, tag, value, (struct ss_span){ 0 });
}

void ss_encode_xua_u32(struct ss_writer *w, uint16_t tag, uint32_t value)
{
	uint8_t octets[4];

	osmo_store32be(value, octets);
	ss_encode_xua_param(w, tag, (struct ss_span){ octets, sizeof(octets) });
}

void ss_encode_protocol_data(struct ss_writer *w, const struct ss_label *label, struct ss_span user_part)
{
	uint8_t head[SS_M3UA_LABEL_LEN] = { [8] = label->si, label->ni, label->mp, label->sls };

	osmo_store32be(label->opc, head);
	osmo_store32be(label->dpc, head + 4);
	put_param(w, SS_M3UA_PROTOCOL_DATA, (struct ss_span){ head, sizeof(head) }, user_part);
}
