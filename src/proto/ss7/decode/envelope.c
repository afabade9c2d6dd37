/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/envelope.h"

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
	/* These say where the message goes, and receivers differ on whether they mask them. */
	if (p[0] || p[4] || p[8] > 15)
		return "M3UA: point code or service indicator is out of range";
	*label = (struct ss_label){ ss_load32be(p), ss_load32be(p + 4), true, true, p[8], p[9] & 3, p[10] & 3, p[11] };
	*user_part = (struct ss_span){ p + SS_M3UA_LABEL_LEN, data->len - SS_M3UA_LABEL_LEN };
	return NULL;
}

static const char *decode_xua(struct ss_span in, struct ss_envelope *e)
{
	uint8_t msg_class;

	SS_TRY(ss_decode_xua(in, &e->xua));
	msg_class = e->xua.msg_class;
	e->is_user_message =
		ss_xua_is_traffic(msg_class) && (msg_class == SS_XUA_TRANSFER) == (e->transport == OSMO_SIGSCREEN_M3UA);
	e->spare_bits = ss_xua_find_spare_bits(in, &e->xua);
	SS_TRY(ss_check_xua(e));
	return msg_class == SS_XUA_SNM ? ss_decode_xua_management(e) : NULL;
}

static const char *decode_isup(struct ss_envelope *e, enum ss_variant variant)
{
	const char *fault = ss_decode_isup(e->user_part, variant, &e->isup);
	const char *name = ss_isup_name(e->isup.type, variant);

	e->name = name ? name : "ISUP";
	if (e->isup.body.p)
		e->cic = e->isup.cic;
	return fault;
}

static const char *decode_user_part(struct ss_envelope *e, enum ss_variant variant)
{
	if (e->label.si < SS_SI_SCCP)
		return ss_decode_mtp_management(e, variant);
	if (e->label.si != SS_SI_SCCP)
		return e->label.si == SS_SI_ISUP ? decode_isup(e, variant) : NULL;
	SS_TRY(ss_decode_sccp(e->user_part, variant, &e->sccp));
	return e->sccp.kind == SS_SCCP_MANAGEMENT ? ss_decode_sccp_management(e, variant) : NULL;
}

static const char *decode_m3ua(struct ss_span in, enum ss_variant variant, struct ss_envelope *e)
{
	SS_TRY(decode_xua(in, e));
	if (!e->is_user_message ||
	    (e->irregular && (e->xua.type != SS_M3UA_DATA || !ss_xua_find(&e->xua, SS_M3UA_PROTOCOL_DATA))))
		return NULL;
	SS_TRY(ss_decode_m3ua_data(&e->xua, &e->label, &e->user_part));
	return decode_user_part(e, variant);
}

static const char *decode_sua(struct ss_span in, enum ss_variant variant, struct ss_envelope *e)
{
	SS_TRY(decode_xua(in, e));
	if (!e->is_user_message)
		return NULL;
	SS_TRY(ss_decode_sua(&e->xua, &e->sccp));
	return e->sccp.kind == SS_SCCP_MANAGEMENT ? ss_decode_sccp_management(e, variant) : NULL;
}

static const char *decode_mtp3(struct ss_span in, enum ss_variant variant, struct ss_envelope *e)
{
	SS_TRY(ss_decode_mtp3(in, variant, &e->label, &e->user_part));
	/* Q.704 14.2.2: only a national network may use them, for a priority. */
	if (!e->spare_bits && variant == SS_VARIANT_ITU && e->label.ni < SS_NI_NATIONAL && e->label.mp)
		e->spare_bits = "MTP3: the service information octet's spare bits are set";
	return decode_user_part(e, variant);
}

static const char *decode_m2pa(struct ss_span in, enum ss_variant variant, struct ss_envelope *e)
{
	struct ss_span mtp3 = { 0 };

	SS_TRY(ss_decode_m2pa(in, e, &mtp3));
	e->is_user_message = mtp3.len;
	if (!mtp3.len)
		return NULL;
	e->transport = OSMO_SIGSCREEN_MTP3;
	return decode_mtp3(mtp3, variant, e);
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
	e->name = e->irregular = e->spare_bits = NULL;
	e->management.type = SS_MG_NONE;
	e->cic = -1;
	e->xua.msg_class = e->xua.type = 0;
	e->xua.n_params = 0;
	e->label = (struct ss_label){ 0 };
	e->user_part = (struct ss_span){ 0 };
	ss_sccp_clear(&e->sccp);

	switch (input->transport) {
	case OSMO_SIGSCREEN_M3UA:
		return decode_m3ua(in, variant, e);
	case OSMO_SIGSCREEN_MTP3:
		return decode_mtp3(in, variant, e);
	case OSMO_SIGSCREEN_M2PA:
		return decode_m2pa(in, variant, e);
	case OSMO_SIGSCREEN_SUA:
		fault = decode_sua(in, variant, e);
		make_label(input, e);
		return fault;
	case OSMO_SIGSCREEN_SCCP:
		e->label.si = SS_SI_SCCP;
		e->user_part = in;
		fault = decode_user_part(e, variant);
		make_label(input, e);
		return fault;
	case OSMO_SIGSCREEN_SETUP:
		e->is_user_message = false;
		e->name = "set-up";
		return NULL;
	default:
		return "unknown transport";
	}
}
