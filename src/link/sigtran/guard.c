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

bool ss_is_for_library(struct osmo_ss7_instance *inst, const struct ss_router *router, const struct ss_msu *msu)
{
	return ss_router_is_local(router, msu->label.dpc) && msu->label.si == SS_SI_SCCP && ss_hook_has_sccp(inst) &&
	       !ss_router_translates(router, msu, SS_VARIANT_ITU);
}

static struct ss_refusal guard_route(const struct ss_server *server, const struct osmo_sigscreen_input *input,
				     const struct ss_msu *msu)
{
	const struct ss_linkset *next;

	if (ss_is_for_library(server->inst, server->set.router, msu))
		return guard_parsed(input, true);
	next = msu->user_part.len > SS_MAX_SCCPLITE_LEN ? ss_router_next_hop(server->set.router, msu->label.dpc) : NULL;
	return next && next->is.only_sccp ?
		       SS_REFUSED(TOO_LONG, "longer than the 1197 octets that SCCPlite can carry", 0) :
		       SS_ACCEPTED;
}

struct ss_refusal ss_guard_sccplite(const struct ss_asp *asp, const struct ss_connection *c,
				    struct osmo_sigscreen_input *input, struct ss_server **server)
{
	struct ss_msu msu = { .label.si = SS_SI_SCCP, .user_part = { input->data, input->len } };
	const struct ss_as *as;

	if (input->len > SS_MAX_SCCPLITE_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1197 octets that SCCPlite can carry", 0);
	if (!osmo_ss7_asp_active(asp->asp) || !c->n_servers)
		return SS_REFUSED(NOT_ACTIVE, "data from an ASP that is not active", 0);
	*server = c->servers[0];
	as = &(*server)->facts;
	input->has_point_codes = true;
	input->opc = as->override_opc != SS_NO_PC ? as->override_opc : c->is_client ? as->override_dpc : as->key;
	input->dpc = msu.label.dpc = c->is_client ? as->key : as->override_dpc;
	if (!input->len)
		return SS_REFUSED(UNREADABLE, "IPA: empty message", 0);
	if (as->patches)
		return guard_parsed(input, ss_router_is_local((*server)->set.router, input->dpc));
	return guard_route(*server, input, &msu);
}

static struct ss_refusal guard_sender(const struct ss_asp *asp, const struct ss_connection *c, const struct ss_xua *xua,
				      const struct ss_packet *packet, struct ss_server **server)
{
	const struct ss_span *context = ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT);

	if (!osmo_ss7_asp_active(asp->asp) && !ss_standby_accepts_data(c))
		return SS_REFUSED(NOT_ACTIVE, "data from an ASP that is not active", M3UA_ERR_UNEXPECTED_MSG);
	if (!packet->stream)
		return SS_REFUSED(UNSUPPORTED, "data on SCTP stream 0", M3UA_ERR_INVAL_STREAM_ID);
	*server = ss_server_of(c, context ? context->p : NULL);
	if (*server)
		return SS_ACCEPTED;
	return SS_REFUSED(NOT_ACTIVE, "the routing context is not the ASP's",
			  context && osmo_ss7_as_find_by_rctx(asp->inst, ss_load32be(context->p)) ?
				  M3UA_ERR_NO_CONFGD_AS_FOR_ASP :
				  M3UA_ERR_INVAL_ROUT_CTX);
}

/* A network appearance means something only on its own association, so it goes no further, but is used in return. */
static struct ss_refusal guard_m3ua_data(struct ss_connection *c, const struct ss_server *server,
					 const struct ss_xua *xua, const struct osmo_sigscreen_input *input)
{
	/* The routing context is taken off, and the outgoing one put on. */
	size_t forwarded_len =
		ss_xua_padded(input->len) + (ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT) ? 0 : ROUTING_CONTEXT_LEN);
	const struct ss_span *appearance = ss_xua_find(xua, SS_M3UA_NETWORK_APPEARANCE);
	struct ss_msu msu;
	const char *fault = ss_decode_m3ua_data(xua, &msu.label, &msu.user_part);

	if (fault)
		return SS_REFUSED(UNREADABLE, fault, M3UA_ERR_PARAM_FIELD_ERR);
	if (forwarded_len > SS_MAX_XUA_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1536 octets that the STP can forward", 0);
	c->has_appearance = appearance;
	c->appearance = appearance ? ss_load32be(appearance->p) : 0;
	return msu.label.si == SS_SI_SCCP ? guard_route(server, input, &msu) : SS_ACCEPTED;
}

struct ss_refusal ss_guard_xua(const struct ss_asp *asp, struct ss_connection *c, const struct ss_packet *packet,
			       const struct osmo_sigscreen_input *input, struct ss_server **server)
{
	bool is_sua = asp->proto == OSMO_SS7_ASP_PROT_SUA;
	struct ss_refusal refusal;
	struct ss_xua xua;
	const char *fault;

	/* RFC 4666 7.1 allows 0. */
	if (c->framing == SS_FRAMING_SCTP && packet->ppid && packet->ppid != (is_sua ? SUA_PPID : M3UA_PPID))
		return SS_REFUSED(UNSUPPORTED, "the SCTP payload protocol is not the ASP's", 0);
	if (packet->len > SS_MAX_XUA_LEN)
		return SS_REFUSED(TOO_LONG, "longer than the 1536 octets that the STP can forward", 0);
	fault = ss_decode_xua((struct ss_span){ packet->data, packet->len }, &xua);
	if (!fault)
		fault = ss_guard_parameters(&xua);
	if (fault)
		return SS_REFUSED(UNREADABLE, fault,
				  packet->len && packet->data[0] != 1 ? M3UA_ERR_INVALID_VERSION :
									M3UA_ERR_PARAM_FIELD_ERR);

	if (is_sua ? xua.msg_class != SS_XUA_CONNECTIONLESS && xua.msg_class != SS_XUA_CONNECTION :
		     xua.msg_class != SS_XUA_TRANSFER) {
		fault = ss_guard_management(&xua, packet);
		return fault ? SS_REFUSED(UNREADABLE, fault, M3UA_ERR_INVAL_PARAM_VAL) : SS_ACCEPTED;
	}
	refusal = guard_sender(asp, c, &xua, packet, server);
	if (refusal.cause)
		return refusal;
	return is_sua ? guard_parsed(input, true) : guard_m3ua_data(c, *server, &xua, input);
}
