/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The way of a message: the guard, the engine, and then the router, the library or nowhere. */
#include <string.h>

#include <osmocom/gsm/protocol/ipaccess.h>
#include <osmocom/sigtran/mtp_sap.h>
#include <osmocom/sigtran/protocol/m3ua.h>
#include <osmocom/sigtran/protocol/sua.h>

#include "link/sigtran/guard.h"
#include "proto/ss7/encode/encode.h"
#include "proto/ss7/message.h"

/* In an input's `user`: enough to find the way again after a message was held. */
struct origin {
	uint64_t link;
	uint32_t linkset; /* 0 unless it is data */
	ss_account account;
	uint16_t stream;
	uint8_t instance;
	uint8_t sls; /* these two are for SCCPlite */
	bool patches;
} __attribute__((may_alias));

osmo_static_assert(sizeof(struct origin) <= sizeof(((struct osmo_sigscreen_input *)0)->user) && !SS_USER_LINK,
		   origin_fits);

static bool setup_stopped;

static const struct origin *origin_of(const struct osmo_sigscreen_input *input)
{
	return (const struct origin *)input->user;
}

static void give_to_library(struct osmo_ss7_instance *inst, const struct ss_msu *msu, ss_account account)
{
	struct msgb *msg = msgb_alloc(sizeof(struct osmo_mtp_prim) + msu->user_part.len, "screening");
	const struct ss_label *label = &msu->label;
	struct osmo_mtp_prim *prim;

	OSMO_ASSERT(msg);
	prim = (struct osmo_mtp_prim *)msgb_put(msg, sizeof(*prim));
	osmo_prim_init(&prim->oph, MTP_SAP_USER, OSMO_MTP_PRIM_TRANSFER, PRIM_OP_REQUEST, msg);
	prim->u.transfer = (struct osmo_mtp_transfer_param){ label->opc, label->dpc, label->sls & 15,
							     label->ni << 6 | label->mp << 4 | label->si };
	msg->l2h = memcpy(msgb_put(msg, msu->user_part.len), msu->user_part.p, msu->user_part.len);
	ss_routing_for = account;
	ss_hook_transfer(inst, prim);
	ss_account_count(ss_routing_for, SS_FORWARDED, 1);
	ss_routing_for = 0;
}

static void transfer(unsigned int instance, const struct ss_msu *msu, const struct ss_source *from)
{
	struct ss_router *router = ss_router_of(instance);
	struct osmo_ss7_instance *inst =
		ss_router_is_local(router, msu->label.dpc) ? osmo_ss7_instance_find(instance) : NULL;

	if (inst && ss_is_for_library(inst, router, msu))
		give_to_library(inst, msu, from->account);
	else
		ss_route_transfer(router, msu, from);
}

/* The guard has read it before. */
static void read_m3ua(struct ss_span message, struct ss_msu *msu)
{
	struct ss_xua xua;

	*msu = (struct ss_msu){ .user_part = { message.p, 0 } };
	if (!ss_decode_xua(message, &xua))
		ss_decode_m3ua_data(&xua, &msu->label, &msu->user_part);
}

/* SCCPlite has no label, so the configuration gives one, and may want it in the addresses too. */
static void read_sccplite(const struct osmo_sigscreen_input *input, struct ss_span message, struct ss_msu *msu,
			  struct ss_writer *w)
{
	const struct origin *origin = origin_of(input);
	struct ss_sccp sccp;

	*msu = (struct ss_msu){ { input->opc, input->dpc, true, true, SS_SI_SCCP,
				  ss_router_point(ss_router_of(origin->instance))->ni, 0, origin->sls },
				message };
	if (!origin->patches || ss_decode_sccp(message, SS_VARIANT_ITU, &sccp))
		return;
	ss_edit_sccp(w, message, &sccp, SS_VARIANT_ITU,
		     (struct ss_address_edit){ .sets_pc = !sccp.called.has_pc, .pc = input->dpc },
		     (struct ss_address_edit){ .sets_pc = !sccp.calling.has_pc, .pc = input->opc });
	if (!w->overflow)
		msu->user_part = ss_written(w);
}

/* Translation reads an address as screening has. */
static enum ss_variant variant_of(const struct ss_message *m, unsigned int instance)
{
	if (m->policy->screens)
		return m->link->settings[SS_SET_VARIANT];
	return ss_point_code_width(ss_router_point(ss_router_of(instance))->format) == SS_ANSI_PC_WIDTH ?
		       SS_VARIANT_ANSI :
		       SS_VARIANT_ITU;
}

/* The library counts only what it is given. */
static void count_taken(const struct ss_connection *c)
{
	if (c && c->received)
		c->received->current++;
}

static void route(struct ss_connection *c, const struct osmo_sigscreen_verdict *verdict, struct ss_span message)
{
	const struct origin *origin = origin_of(verdict->input);
	const struct ss_message *m = verdict->message;
	const struct ss_envelope *e = &ss7(m)->envelope;
	struct ss_source from = { .account = origin->account, .variant = variant_of(m, origin->instance) };
	uint8_t patched[SS_MAX_XUA_LEN];
	struct ss_msu msu;

	ss_routing_settle();
	from.set = ss_linkset_by_id(origin->linkset);
	from.link = from.set && c && c->asp ? &c->link : NULL;
	if (verdict->input->transport == OSMO_SIGSCREEN_SCCP)
		read_sccplite(verdict->input, message, &msu, &SS_WRITER(patched));
	else if (message.p == m->input->data && e->label.has_dpc && !e->sccp.segment.present)
		msu = (struct ss_msu){ e->label, e->user_part };
	else
		read_m3ua(message, &msu);
	count_taken(c);
	if (from.set)
		ss_server_count_received(container_of(from.set, struct ss_server, set), msu.label.sls);
	transfer(origin->instance, &msu, &from);
}

static void deliver_control(struct ss_connection *c, struct ss_packet *packet)
{
	struct ss_xua xua;

	if (c->framing != SS_FRAMING_IPA && !ss_decode_xua((struct ss_span){ packet->data, packet->len }, &xua)) {
		c->we_are_asp |= xua.msg_class == SS_XUA_ASP_STATE && xua.type == M3UA_ASPSM_UP_ACK;
		/* Not every receiver ignores them, and the library does not always. */
		ss_xua_clear_spare_bits(packet->data, packet->len, &xua);
		ss_guard_tame_info_string(packet, &xua);
		if (ss_notices_take_error(c, &xua) || ss_standby_takes(c, &xua)) {
			count_taken(c);
			return;
		}
		if (xua.msg_class == SS_XUA_KEY_MANAGEMENT)
			ss_servers_note(SS_SERVERS_CHANGED);
	}
	ss_hook_deliver(c, packet);
}

/* Management, and SUA. Of a message that is stopped, no more than the allowed part of its list goes on. */
static void hand_over(struct ss_connection *c, const struct osmo_sigscreen_input *input, struct ss_span message,
		      enum ss_management_fate fate)
{
	uint8_t buf[sizeof(c->buf)];
	struct ss_packet packet = { buf, 0, input->transport == OSMO_SIGSCREEN_SUA ? SUA_PPID : M3UA_PPID,
				    origin_of(input)->stream };
	struct ss_writer w = SS_WRITER(buf);

	if (c->framing != SS_FRAMING_IPA && message.p[2] == SS_XUA_SNM && ss_notices_take(c, input, fate)) {
		count_taken(c);
		return;
	}
	if (fate == SS_MANAGEMENT_STOPPED)
		return;
	ss_put_packet(&w, c, message);
	packet.len = w.len;
	deliver_control(c, &packet);
}

/* The library routes no SUA on: it only returns it over the connection that it came by. */
static void give_sua(struct ss_connection *c, const struct osmo_sigscreen_verdict *verdict, struct ss_span message)
{
	const struct origin *origin = origin_of(verdict->input);
	bool ends_here = ss_router_is_local(ss_router_of(origin->instance), ss7(verdict->message)->envelope.label.dpc);

	ss_routing_for = origin->account;
	if (c)
		hand_over(c, verdict->input, message, SS_MANAGEMENT_MONITORED);
	ss_account_count(ss_routing_for, !c ? SS_SHED_LINK_DOWN : ends_here ? SS_FORWARDED : SS_SHED_NO_ROUTE, 1);
	ss_routing_for = 0;
}

static void forward(struct ss_connection *c, const struct osmo_sigscreen_verdict *verdict)
{
	const struct osmo_sigscreen_input *input = verdict->input;
	struct ss_span message =
		verdict->replacement.len ? verdict->replacement : (struct ss_span){ input->data, input->len };
	const struct origin *origin = origin_of(input);

	/* Another transaction id can make it a few octets longer than what the guard has passed. */
	if (message.len > input->len && message.len > SS_MAX_SCCPLITE_LEN) {
		rate_ctr_inc2(g_stp.counters, SS_CTR_GUARD_TOO_LONG);
		ss_account_count(origin->account, SS_STOPPED, 1);
	} else if (!origin->linkset) {
		ss_account_count(origin->account, SS_FORWARDED, 1);
		if (c)
			hand_over(c, input, message, SS_MANAGEMENT_MONITORED);
	} else if (input->transport == OSMO_SIGSCREEN_SUA) {
		give_sua(c, verdict, message);
	} else {
		route(c, verdict, message);
	}
}

static void route_own(const struct osmo_sigscreen_input *cause, struct ss_span message)
{
	const struct ss_source from = { .variant = ss_engine_policy(g_stp.engine)->settings[SS_SET_VARIANT] };
	struct ss_msu msu;

	ss_routing_settle();
	read_m3ua(message, &msu);
	if (msu.label.has_dpc)
		transfer(origin_of(cause)->instance, &msu, &from);
}

static void take(struct ss_link *link, struct ss_span message)
{
	struct ss_connection *c = ss_connection_of_link(link);

	if (c)
		ss_send(c, message, SS_DATA_STREAM);
}

static bool is_stopped_for_its_list(const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_management *management = &ss7(verdict->message)->envelope.management;

	if (verdict->action < OSMO_SIGSCREEN_REJECT || !management->type || !management->list.len)
		return false;
	for (const struct ss_finding *f = verdict->findings; f < verdict->findings + verdict->n_findings; f++) {
		if (f->action >= OSMO_SIGSCREEN_REJECT && (int)f->rule != ss_rule_index("network-management"))
			return false;
	}
	return true;
}

static void judged(struct ss_link *link, const struct osmo_sigscreen_verdict *verdict)
{
	const struct osmo_sigscreen_input *input = verdict->input;
	struct ss_connection *c = ss_connection_of_link(link);
	bool is_stopped = verdict->action >= OSMO_SIGSCREEN_REJECT;

	if (input->transport == OSMO_SIGSCREEN_SETUP)
		setup_stopped = is_stopped;
	else if (is_stopped || verdict->is_ours)
		ss_account_count(origin_of(input)->account, is_stopped ? SS_STOPPED : SS_FORWARDED, 1);
	else
		forward(c, verdict);
	if (c && is_stopped_for_its_list(verdict))
		hand_over(c, input, (struct ss_span){ input->data, input->len }, SS_MANAGEMENT_STOPPED);
}

const struct ss_link_kind ss_sigtran_link = { take, judged, route_own };

bool ss_route_setup(int fd)
{
	struct osmo_sigscreen_input input = { .transport = OSMO_SIGSCREEN_SETUP, .time_us = ss_service_now() };

	input.address_family = ss_peer_address(fd, input.address);
	setup_stopped = false;
	ss_link_deliver(&(struct ss_link){ .kind = &ss_sigtran_link }, &input);
	return !setup_stopped;
}

static struct ss_refusal guard_ipa(const struct ss_asp *asp, const struct ss_connection *c,
				   const struct ss_packet *packet, struct osmo_sigscreen_input *input,
				   struct ss_server **server)
{
	const char *fault;

	input->transport = OSMO_SIGSCREEN_SCCP;
	input->data += SS_IPA_HEADER_LEN;
	input->len -= SS_IPA_HEADER_LEN;
	if (packet->data[2] == IPAC_PROTO_SCCP)
		return ss_guard_sccplite(asp, c, input, server);
	if (packet->data[2] != IPAC_PROTO_IPACCESS)
		return SS_REFUSED(UNSUPPORTED, "IPA: the stream is not SCCP", 0);
	fault = ss_guard_ipa_control((struct ss_span){ input->data, input->len });
	return fault ? SS_REFUSED(UNREADABLE, fault, 0) : SS_ACCEPTED;
}

static void start_counting(struct ss_connection *c, const struct ss_asp *asp)
{
	static uint8_t next_sls;

	c->account = ss_account_of(asp->name);
	if (c->framing == SS_FRAMING_IPA)
		c->sls = next_sls++ & 15;
}

void ss_route(struct ss_connection *c, struct ss_packet *packet)
{
	struct osmo_sigscreen_input input = { .data = packet->data, .len = packet->len, .time_us = ss_service_now() };
	bool is_ipa = c->framing == SS_FRAMING_IPA;
	struct ss_server *server = NULL;
	struct ss_refusal refusal;
	struct ss_asp asp;

	ss_routing_settle();
	if (!ss_hook_asp(c, &asp))
		return;
	if (!c->account)
		start_counting(c, &asp);
	input.transport = asp.proto == OSMO_SS7_ASP_PROT_SUA ? OSMO_SIGSCREEN_SUA : OSMO_SIGSCREEN_M3UA;
	input.asp = asp.name;
	input.address_family = c->address_family;
	memcpy(input.address, c->address, sizeof(input.address));
	refusal = is_ipa ? guard_ipa(&asp, c, packet, &input, &server) : ss_guard_xua(&asp, c, packet, &input, &server);
	*(struct origin *)input.user =
		(struct origin){ 0,	 server ? server->set.id : 0,	 c->account, packet->stream, asp.inst_id,
				 c->sls, server && server->facts.patches };
	input.refused = refusal.cause;
	if (refusal.cause)
		rate_ctr_inc2(g_stp.counters, refusal.counter);
	if (refusal.cause && refusal.counter == SS_CTR_GUARD_NOT_ACTIVE)
		input.flags |= OSMO_SIGSCREEN_F_NOT_ACTIVE;
	if (refusal.xua_error)
		ss_send_error(c, (struct ss_span){ packet->data, packet->len }, refusal.xua_error);

	if (is_ipa && packet->data[2] == IPAC_PROTO_IPACCESS && !refusal.cause)
		ss_hook_deliver(c, packet);
	else if (!ss_link_deliver(&c->link, &input))
		hand_over(c, &input, (struct ss_span){ input.data, input.len }, SS_MANAGEMENT_PASSED);
	else
		ss_account_count(origin_of(&input)->account, SS_RECEIVED, 1);
}
