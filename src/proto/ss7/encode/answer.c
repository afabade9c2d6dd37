/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/encode/encode.h"

#define SUA_RETURN_CAUSE 0x0100
#define MAX_SCCP_LEN 4500

static void copy_param(struct ss_writer *w, const struct ss_envelope *request, uint16_t tag)
{
	const struct ss_span *value = ss_xua_find(&request->xua, tag);

	if (value)
		ss_encode_xua_param(w, tag, *value);
}

static void answer_sua(struct ss_writer *w, const struct ss_envelope *request, const struct ss_sccp *answer)
{
	bool returned = answer->kind == SS_SCCP_RETURNED;

	ss_encode_xua_open(w, SS_XUA_CONNECTIONLESS, returned ? SS_SUA_CLDR : SS_SUA_CLDT);
	copy_param(w, request, SS_XUA_ROUTING_CONTEXT);
	if (returned)
		ss_encode_xua_u32(w, SS_SUA_CAUSE, SUA_RETURN_CAUSE | answer->protocol_class);
	else
		ss_encode_xua_u32(w, SS_SUA_PROTOCOL_CLASS, answer->protocol_class);
	ss_encode_xua_param(w, SS_SUA_SOURCE, answer->calling.raw);
	ss_encode_xua_param(w, SS_SUA_DESTINATION, answer->called.raw);
	if (returned)
		copy_param(w, request, SS_SUA_SEGMENTATION);
	else
		ss_encode_xua_u32(w, SS_SUA_SEQUENCE_CONTROL, 0);
	ss_encode_xua_param(w, SS_SUA_DATA, answer->data);
	ss_encode_xua_close(w);
}

static void answer_m3ua(struct ss_writer *w, const struct ss_envelope *request, const struct ss_label *label,
			const struct ss_sccp *answer)
{
	uint8_t buf[MAX_SCCP_LEN];
	struct ss_writer sccp = SS_WRITER(buf);

	ss_encode_sccp(&sccp, answer);
	w->overflow |= sccp.overflow;
	ss_encode_xua_open(w, SS_XUA_TRANSFER, SS_M3UA_DATA);
	copy_param(w, request, SS_M3UA_NETWORK_APPEARANCE);
	copy_param(w, request, SS_XUA_ROUTING_CONTEXT);
	ss_encode_protocol_data(w, label, ss_written(&sccp));
	ss_encode_xua_close(w);
}

static void put_mtp3_label(struct ss_writer *w, const struct ss_label *label, enum ss_variant variant)
{
	ss_put_u8(w, label->ni << 6 | label->mp << 4 | label->si);
	if (variant == SS_VARIANT_ANSI) {
		ss_put_le(w, label->dpc, 3);
		ss_put_le(w, label->opc, 3);
		ss_put_u8(w, label->sls);
	} else {
		ss_put_le(w, (uint32_t)label->sls << 28 | label->opc << 14 | label->dpc, 4);
	}
}

void ss_encode_like(struct ss_writer *w, const struct ss_envelope *request, enum ss_variant variant,
		    const struct ss_label *label, const struct ss_sccp *sccp)
{
	switch (request->transport) {
	case OSMO_SIGSCREEN_SUA:
		answer_sua(w, request, sccp);
		break;
	case OSMO_SIGSCREEN_M3UA:
		answer_m3ua(w, request, label, sccp);
		break;
	case OSMO_SIGSCREEN_MTP3:
		put_mtp3_label(w, label, variant);
		ss_encode_sccp(w, sccp);
		break;
	case OSMO_SIGSCREEN_SCCP:
		ss_encode_sccp(w, sccp);
		break;
	default:
		break;
	}
}

void ss_encode_answer(struct ss_writer *w, const struct ss_envelope *request, enum ss_variant variant,
		      const struct ss_sccp *answer)
{
	struct ss_label label = request->label;

	label.opc = request->label.dpc;
	label.dpc = request->label.opc;
	ss_encode_like(w, request, variant, &label, answer);
}
