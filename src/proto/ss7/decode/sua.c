/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SUA's user messages, RFC 3868 3.2, 3.3 and 3.10. */
#include "proto/ss7/decode/sccp.h"

#define ROUTE_ON_GT 1

static const char *read_gt(struct ss_span gt, struct ss_address *addr)
{
	if (gt.len < 8 || gt.p[4] > 2 * (gt.len - 8))
		return "SUA: global title is cut short";
	addr->format = gt.p[3];
	if (addr->format < 1 || addr->format > 4)
		return "SUA: unknown global title format";
	addr->is_bcd = addr->format != 2;
	addr->tt = addr->format >= 2 ? gt.p[5] : 0;
	addr->plan = addr->format >= 3 ? gt.p[6] : 0;
	addr->nature = addr->format == 1 || addr->format == 4 ? gt.p[7] : 0;
	return ss_address_set_digits(addr, gt.p + 8, gt.p[4]);
}

static const char *read_address(const struct ss_span *param, struct ss_address *addr)
{
	const struct ss_span *gt, *pc, *ssn;
	struct ss_xua parts;

	if (!param)
		return NULL;
	if (param->len < 4)
		return "SUA: address is cut short";
	addr->raw = *param;
	addr->route_on_ssn = ss_load16be(param->p) != ROUTE_ON_GT;
	parts.msg_class = SS_XUA_CONNECTIONLESS;
	SS_TRY(ss_decode_xua_params((struct ss_span){ param->p + 4, param->len - 4 }, &parts));

	pc = ss_xua_find(&parts, SS_SUA_POINT_CODE);
	ssn = ss_xua_find(&parts, SS_SUA_SSN);
	if ((pc && pc->len != 4) || (ssn && ssn->len != 4))
		return "SUA: point code or SSN is not 4 octets";
	addr->has_pc = pc;
	addr->pc = pc ? ss_load32be(pc->p) : 0;
	addr->ssn = ssn ? ssn->p[3] : 0;
	gt = ss_xua_find(&parts, SS_SUA_GLOBAL_TITLE);
	return gt ? read_gt(*gt, addr) : NULL;
}

static const char *read_connectionless(const struct ss_xua *xua, struct ss_sccp *sccp)
{
	bool returned = xua->type == SS_SUA_CLDR;
	const struct ss_span *class = ss_xua_find(xua, returned ? SS_SUA_CAUSE : SS_SUA_PROTOCOL_CLASS);
	const struct ss_span *segmentation = ss_xua_find(xua, SS_SUA_SEGMENTATION);
	const struct ss_span *data = ss_xua_find(xua, SS_SUA_DATA);

	if ((!returned && xua->type != SS_SUA_CLDT) || !class || !sccp->called.raw.p || !sccp->calling.raw.p ||
	    (!data && !returned))
		return NULL;
	if (class->len != 4)
		return "xUA: parameter is not 4 octets";
	if (segmentation && segmentation->len != 4)
		return "SUA: segmentation is not 4 octets";
	sccp->type = returned ? SS_SCCP_UDTS : SS_SCCP_UDT;
	sccp->protocol_class = class->p[3];
	if (segmentation)
		ss_segment_set(&sccp->segment, segmentation->p);
	if (data)
		sccp->data = *data;
	ss_sccp_set_kind(sccp, returned ? SS_SCCP_RETURNED : SS_SCCP_DATA);
	return NULL;
}

/* xua is of the connectionless or the connection-oriented class. The kind stays SS_SCCP_NONE for a reserved
 * connectionless type, and if a parameter that makes the message is missing. */
const char *ss_decode_sua(const struct ss_xua *xua, struct ss_sccp *sccp)
{
	/* SCCP's types for CORE to COIT. */
	static const uint8_t connection_types[] = {
		0, 0x01, 0x02, 0x03, 0x04, 0x05, 0x0e, 0x0d, 0x06, 0x08, 0x0f, 0x10
	};

	*sccp = (struct ss_sccp){ 0 };
	SS_TRY(read_address(ss_xua_find(xua, SS_SUA_SOURCE), &sccp->calling));
	SS_TRY(read_address(ss_xua_find(xua, SS_SUA_DESTINATION), &sccp->called));
	if (xua->msg_class == SS_XUA_CONNECTIONLESS)
		return read_connectionless(xua, sccp);
	sccp->type = xua->type < sizeof(connection_types) ? connection_types[xua->type] : 0;
	ss_sccp_set_kind(sccp, SS_SCCP_CONNECTION);
	return NULL;
}
