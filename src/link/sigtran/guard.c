/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Messages that carry user data. */
#include "link/sigtran/guard.h"

#include <osmocom/sigtran/protocol/m3ua.h>
#include <osmocom/sigtran/protocol/sua.h>

#define ROUTING_CONTEXT_LEN 8
/* When it parses SCCP, the library may encode it again: as a UDT, or as SUA with more parameters. */
#define MAX_PARSED_DATA_LEN 255
#define MAX_PARSED_LEN 1024

static bool library_reads_address(const struct ss_address *address)
{
	return !address->format || (address->is_bcd && address->n_digits);
}

/* For a message that the library's own SCCP parser will see. That reads ITU addresses only. */
static struct ss_refusal guard_parsed(const struct osmo_sigscreen_input *input, bool ends_here)
{
	struct ss_envelope e;
	const char *fault = ss_decode_envelope(input, SS_VARIANT_ITU, &e);
	const struct ss_sccp *sccp = &e.sccp;
	bool is_sua = input->transport == OSMO_SIGSCREEN_SUA;

	if (fault)
		return SS_REFUSED(UNREADABLE, fault, 0);
	if (!sccp->kind)
		return SS_REFUSED(UNREADABLE, e.irregular ? e.irregular : "not an SCCP message", 0);
	if (sccp->data.len > MAX_PARSED_DATA_LEN || input->len > MAX_PARSED_LEN)
		return SS_REFUSED(TOO_LONG, "more than 255 octets of data for the STP's own SCCP", 0);
	/* Nothing here takes connections, and the library leaks memory in refusing one. */
	if (ends_here && sccp->kind == SS_SCCP_CONNECTION)
		return SS_REFUSED(UNSUPPORTED, "the STP's own SCCP takes no connections", 0);
	/* It would drop the segmentation, and so make each segment a message that nobody has judged. */
	if (sccp->segment.present)
		return SS_REFUSED(UNSUPPORTED, "the STP's own SCCP cannot handle segments", 0);
	if (!is_sua && (!library_reads_address(&sccp->called) || !library_reads_address(&sccp->calling)))
		return SS_REFUSED(UNSUPPORTED, "the STP's own SCCP cannot read this global title", 0);
	if (log_check_level(DLSCCP, LOGL_DEBUG) &&
	    (is_sua ? ss_guard_dump_len(&e.xua) : 2 * input->len + 600) >= SS_DUMP_SIZE)
		return SS_REFUSED(TOO_LONG, "too long for the library's debug log (logging level lsccp)", 0);
	return SS_ACCEPTED;
}

static struct ss_refusal guard_route(const struct ss_asp *asp, const struct osmo_sigscreen_input *input, uint32_t dpc,
				     size_t sccp_len)
{
	if (osmo_ss7_pc_is_local(asp->inst, dpc))
		return asp->has_sccp ? guard_parsed(input, true) : SS_ACCEPTED;
	if (sccp_len > SS_MAX_SCCPLITE_LEN && ss_hook_routes_to_sccplite(asp, dpc))
		return SS_REFUSED(TOO_LONG, "longer than the 1197 octets that SCCPlite can carry", 0);
	return SS_ACCEPTED;
}

struct ss_refusal ss_guard_sccplite(const struct ss_asp *asp, const struct ss_connection *c,
				    struct osmo_sigscreen_input *input)
{
	struct ss_sccplite sccplite;

	if (input->len > SS_MAX_SCCPLITE_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1197 octets that SCCPlite can carry", 0);
	if (!osmo_ss7_asp_active(asp->asp) || !ss_hook_sccplite(c, asp, &sccplite))
		return SS_REFUSED(NOT_ACTIVE, "data from an ASP that is not active", 0);
	input->has_point_codes = true;
	input->opc = sccplite.opc;
	input->dpc = sccplite.dpc;
	if (!input->len)
		return SS_REFUSED(UNREADABLE, "IPA: empty message", 0);
	if (sccplite.patches)
		return guard_parsed(input, osmo_ss7_pc_is_local(asp->inst, sccplite.dpc));
	return guard_route(asp, input, sccplite.dpc, input->len);
}

/* What the library would turn down must not count as forwarded, least of all one segment of several. */
static struct ss_refusal guard_sender(const struct ss_asp *asp, const struct ss_xua *xua,
				      const struct ss_packet *packet)
{
	const struct ss_span *context = ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT);
	struct osmo_ss7_as *as = context ? osmo_ss7_as_find_by_rctx(asp->inst, ss_load32be(context->p)) : NULL;

	if (!osmo_ss7_asp_active(asp->asp))
		return SS_REFUSED(NOT_ACTIVE, "data from an ASP that is not active", M3UA_ERR_UNEXPECTED_MSG);
	if (!packet->stream)
		return SS_REFUSED(UNSUPPORTED, "data on SCTP stream 0", M3UA_ERR_INVAL_STREAM_ID);
	if (context ? !as || !osmo_ss7_as_has_asp(as, asp->asp) : ss_hook_count_as(asp) != 1)
		return SS_REFUSED(NOT_ACTIVE, "the routing context is not the ASP's",
				  as ? M3UA_ERR_NO_CONFGD_AS_FOR_ASP : M3UA_ERR_INVAL_ROUT_CTX);
	if (SIGTRAN_VERSION >= 200 && ss_xua_find(xua, SS_M3UA_NETWORK_APPEARANCE))
		return SS_REFUSED(UNSUPPORTED, "libosmo-sigtran 2 takes no network appearance",
				  M3UA_ERR_INVAL_NET_APPEAR);
	return SS_ACCEPTED;
}

static struct ss_refusal guard_m3ua_data(const struct ss_asp *asp, const struct ss_xua *xua,
					 const struct osmo_sigscreen_input *input)
{
	/* The library takes the routing context off, and puts the outgoing one on. */
	size_t forwarded_len =
		ss_xua_padded(input->len) + (ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT) ? 0 : ROUTING_CONTEXT_LEN);
	struct ss_label label;
	struct ss_span user_part;
	const char *fault = ss_decode_m3ua_data(xua, &label, &user_part);

	if (fault)
		return SS_REFUSED(UNREADABLE, fault, M3UA_ERR_PARAM_FIELD_ERR);
	if (forwarded_len > SS_MAX_XUA_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1536 octets that the STP can forward", 0);
	if (SIGTRAN_VERSION >= 203 && label.sls > 15)
		return SS_REFUSED(UNSUPPORTED, "libosmo-sigtran 2.3 takes no SLS above 15", 0);
	return label.si == SS_SI_SCCP ? guard_route(asp, input, label.dpc, user_part.len) : SS_ACCEPTED;
}

struct ss_refusal ss_guard_xua(const struct ss_asp *asp, const struct ss_connection *c, const struct ss_packet *packet,
			       const struct osmo_sigscreen_input *input)
{
	bool is_sua = asp->proto == OSMO_SS7_ASP_PROT_SUA;
	struct ss_refusal refusal;
	struct ss_xua xua;
	const char *fault;

	if (c->framing == SS_FRAMING_SCTP && packet->ppid != (is_sua ? SUA_PPID : M3UA_PPID))
		return SS_REFUSED(UNSUPPORTED, "the SCTP payload protocol is not the ASP's", 0);
	if (packet->len > SS_MAX_XUA_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1536 octets that the STP can forward", 0);
	fault = ss_decode_xua((struct ss_span){ packet->data, packet->len }, &xua);
	if (!fault)
		fault = ss_guard_parameters(asp, &xua);
	if (fault)
		return SS_REFUSED(UNREADABLE, fault,
				  packet->len && packet->data[0] != 1 ? M3UA_ERR_INVALID_VERSION :
									M3UA_ERR_PARAM_FIELD_ERR);

	if (is_sua ? xua.msg_class != SS_XUA_CONNECTIONLESS && xua.msg_class != SS_XUA_CONNECTION :
		     xua.msg_class != SS_XUA_TRANSFER) {
		fault = ss_guard_management(&xua, packet);
		return fault ? SS_REFUSED(UNREADABLE, fault, M3UA_ERR_INVAL_PARAM_VAL) : SS_ACCEPTED;
	}
	refusal = guard_sender(asp, &xua, packet);
	if (refusal.cause)
		return refusal;
	return is_sua ? guard_parsed(input, true) : guard_m3ua_data(asp, &xua, input);
}
