/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "decode/envelope.h"

/* xua is of the transfer class. RFC 4666 3.3.1. */
const char *ss_decode_m3ua_data(const struct ss_xua *xua, struct ss_label *label, struct ss_span *user_part)
{
	const struct ss_span *data = ss_xua_find(xua, SS_M3UA_PROTOCOL_DATA);
	const uint8_t *p;

	if (xua->type != SS_M3UA_DATA)
		return "M3UA: unknown transfer message type";
	if (!data || data->len < SS_M3UA_LABEL_LEN)
		return "M3UA: routing label is missing or cut short";
	p = data->p;
	/* A receiver that masks these would see another message than the one that we judge. */
	if (p[0] || p[4] || p[8] > 15)
		return "M3UA: point code or service indicator is out of range";
	*label = (struct ss_label){ ss_load32be(p), ss_load32be(p + 4), true, true, p[8], p[9], p[10], p[11] };
	*user_part = (struct ss_span){ p + SS_M3UA_LABEL_LEN, data->len - SS_M3UA_LABEL_LEN };
	return NULL;
}

static const char *decode_m3ua(struct ss_span in, struct ss_envelope *e)
{
	SS_TRY(ss_decode_xua(in, &e->xua));
	e->is_audit = e->xua.msg_class == SS_XUA_SNM && e->xua.type == SS_XUA_DAUD;
	e->is_user_message = e->xua.msg_class == SS_XUA_TRANSFER;
	return e->is_user_message ? ss_decode_m3ua_data(&e->xua, &e->label, &e->user_part) : NULL;
}

static const char *decode_sua(struct ss_span in, struct ss_envelope *e)
{
	SS_TRY(ss_decode_xua(in, &e->xua));
	e->is_audit = e->xua.msg_class == SS_XUA_SNM && e->xua.type == SS_XUA_DAUD;
	e->is_user_message = e->xua.msg_class == SS_XUA_CONNECTIONLESS || e->xua.msg_class == SS_XUA_CONNECTION;
	return e->is_user_message ? ss_decode_sua(&e->xua, &e->sccp) : NULL;
}

/* With no routing label, the link's point codes stand in, or else the addresses'. */
static void make_label(const struct osmo_sigscreen_input *input, struct ss_envelope *e)
{
	const struct ss_sccp *sccp = &e->sccp;

	e->label.si = SS_SI_SCCP;
	e->label.has_opc = input->has_point_codes || sccp->calling.has_pc;
	e->label.has_dpc = input->has_point_codes || sccp->called.has_pc;
	e->label.opc = input->has_point_codes ? input->opc : sccp->calling.pc;
	e->label.dpc = input->has_point_codes ? input->dpc : sccp->called.pc;
}

/* After a fault, the layers below it are still described. */
const char *ss_decode_envelope(const struct osmo_sigscreen_input *input, enum ss_variant variant, struct ss_envelope *e)
{
	struct ss_span in = { input->data, input->len };
	const char *fault;

	e->transport = input->transport;
	e->is_user_message = true;
	e->is_audit = false;
	e->name = NULL;
	e->cic = -1;
	e->xua.msg_class = e->xua.type = 0;
	e->xua.n_params = 0;
	e->label = (struct ss_label){ 0 };
	e->user_part = (struct ss_span){ 0 };
	e->sccp = (struct ss_sccp){ 0 };

	switch (input->transport) {
	case OSMO_SIGSCREEN_M3UA:
		SS_TRY(decode_m3ua(in, e));
		break;
	case OSMO_SIGSCREEN_MTP3:
		SS_TRY(ss_decode_mtp3(in, variant, &e->label, &e->user_part));
		break;
	case OSMO_SIGSCREEN_SUA:
		fault = decode_sua(in, e);
		make_label(input, e);
		return fault;
	case OSMO_SIGSCREEN_SCCP:
		e->user_part = in;
		fault = ss_decode_sccp(in, variant, &e->sccp);
		make_label(input, e);
		return fault;
	case OSMO_SIGSCREEN_SETUP:
		e->is_user_message = false;
		e->name = "set-up";
		return NULL;
	default:
		return "unknown transport";
	}
	e->is_audit |=
		e->label.si == SS_SI_MANAGEMENT && e->user_part.len && (e->user_part.p[0] & 0xf) == SS_H0_ROUTE_TEST;
	return e->label.si == SS_SI_SCCP ? ss_decode_sccp(e->user_part, variant, &e->sccp) : NULL;
}
