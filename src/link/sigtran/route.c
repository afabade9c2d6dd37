/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The way of a message: the guard, the engine, and then the library or nowhere. */
#include <string.h>

#include <osmocom/core/msgb.h>
#include <osmocom/gsm/protocol/ipaccess.h>
#include <osmocom/netif/stream.h>
#include <osmocom/sigtran/mtp_sap.h>
#include <osmocom/sigtran/protocol/m3ua.h>

#include "proto/ss7/encode/encode.h"
#include "link/sigtran/affected.h"
#include "link/sigtran/guard.h"
#include "proto/ss7/message.h"

#define DATA_STREAM 1

/* In an input's `user`: enough to find the way again after a message was held. */
enum {
	USER_PPID_AND_STREAM = SS_USER_LINK + 1,
	USER_ACCOUNT,
	USER_INSTANCE
};

static bool setup_stopped;

static void put_packet(struct ss_writer *w, const struct ss_connection *c, struct ss_span message)
{
	if (c->framing == SS_FRAMING_IPA) {
		ss_put_be(w, message.len, 2);
		ss_put_u8(w, IPAC_PROTO_SCCP);
	}
	ss_put(w, message.p, message.len);
}

/* message is M3UA, SUA or, for SCCPlite, SCCP. */
void ss_send(struct ss_connection *c, struct ss_span message, uint16_t stream)
{
	struct msgb *msg;
	struct ss_asp asp;
	struct ss_writer w;

	if (!ss_hook_asp(c, &asp) || !(msg = msgb_alloc(message.len + SS_IPA_HEADER_LEN, "screening")))
		return;
	w = (struct ss_writer){ .buf = msgb_data(msg), .size = msgb_tailroom(msg) };
	put_packet(&w, c, message);
	msgb_put(msg, w.len);
	msgb_sctp_stream(msg) = stream;
	osmo_ss7_asp_send(asp.asp, msg);
}

/* For our own message, or a held one whose connection has closed: straight into MTP routing. */
static void transfer(const struct osmo_sigscreen_input *input)
{
	struct osmo_ss7_instance *inst = osmo_ss7_instance_find(input->user[USER_INSTANCE]);
	struct osmo_mtp_prim *prim;
	struct ss_envelope e;
	struct msgb *msg;

	ss_decode_envelope(input, SS_VARIANT_ITU, &e);
	if (!inst || !(msg = msgb_alloc(sizeof(*prim) + e.user_part.len, "screening")))
		return;
	prim = (struct osmo_mtp_prim *)msgb_put(msg, sizeof(*prim));
	osmo_prim_init(&prim->oph, MTP_SAP_USER, OSMO_MTP_PRIM_TRANSFER, PRIM_OP_REQUEST, msg);
	prim->u.transfer = (struct osmo_mtp_transfer_param){ e.label.opc, e.label.dpc, e.label.sls,
							     e.label.ni << 6 | (e.label.mp & 3) << 4 | e.label.si };
	msg->l2h = memcpy(msgb_put(msg, e.user_part.len), e.user_part.p, e.user_part.len);
	ss_hook_transfer(inst, prim);
}

void ss_deliver(struct ss_connection *c, struct ss_packet *packet)
{
	struct ss_xua xua;

	if (c->framing != SS_FRAMING_IPA && !ss_decode_xua((struct ss_span){ packet->data, packet->len }, &xua)) {
		c->we_are_asp |= xua.msg_class == SS_XUA_ASP_STATE && xua.type == M3UA_ASPSM_UP_ACK;
		/* Not every receiver ignores them, and the library does not always. */
		ss_xua_clear_spare_bits(packet->data, packet->len, &xua);
		ss_guard_tame_info_string(packet, &xua);
	}
	ss_hook_deliver(c, packet);
}

/* Of a message that is stopped, no more than the allowed part of its list goes on. */
static void hand_over(struct ss_connection *c, const struct osmo_sigscreen_input *input, enum ss_management_fate fate)
{
	uint64_t ppid_and_stream = input->user[USER_PPID_AND_STREAM];
	uint8_t buf[sizeof(c->buf)];
	struct ss_packet packet = { buf, 0, ppid_and_stream >> 16, (uint16_t)ppid_and_stream };
	struct ss_writer w = SS_WRITER(buf);

	if (!c) {
		transfer(input);
		return;
	}
	if (c->framing != SS_FRAMING_IPA && input->data[2] == SS_XUA_SNM &&
	    ss_deliver_affected(c, input, &packet, fate))
		return;
	if (fate == SS_MANAGEMENT_STOPPED)
		return;
	put_packet(&w, c, (struct ss_span){ input->data, input->len });
	packet.len = w.len;
	ss_deliver(c, &packet);
}

static bool ends_here(const struct osmo_sigscreen_verdict *verdict)
{
	struct osmo_ss7_instance *inst = osmo_ss7_instance_find(verdict->input->user[USER_INSTANCE]);

	return inst && osmo_ss7_pc_is_local(inst, ss7(verdict->message)->envelope.label.dpc);
}

/* The library routes no SUA on: it only returns it over the connection that it came by. */
static bool has_lost_its_way(const struct ss_connection *c, const struct osmo_sigscreen_input *input)
{
	return !c && input->transport == OSMO_SIGSCREEN_SUA;
}

static void forward(struct ss_connection *c, const struct osmo_sigscreen_verdict *verdict)
{
	struct osmo_sigscreen_input input = *verdict->input;
	ss_account account = input.user[USER_ACCOUNT];

	if (has_lost_its_way(c, &input)) {
		ss_account_count(account, SS_SHED_LINK_DOWN, 1);
		return;
	}
	if (verdict->replacement.len) {
		input.data = verdict->replacement.p;
		input.len = verdict->replacement.len;
	}
	/* Another transaction id can make it a few octets longer than what the guard has passed. */
	if (input.len > verdict->input->len && input.len > SS_MAX_SCCPLITE_LEN) {
		rate_ctr_inc2(g_stp.counters, SS_CTR_GUARD_TOO_LONG);
		ss_account_count(account, SS_STOPPED, 1);
		return;
	}
	if (ss7(verdict->message)->envelope.is_user_message)
		ss_routing_for = account;
	else
		ss_account_count(account, SS_FORWARDED, 1);
	hand_over(c, &input, SS_MANAGEMENT_MONITORED);
	if (ss_routing_for)
		ss_account_count(account, ends_here(verdict) ? SS_FORWARDED : SS_SHED_NO_ROUTE, 1);
	ss_routing_for = 0;
}

static void route_own(const struct osmo_sigscreen_input *cause, struct ss_span message)
{
	struct osmo_sigscreen_input own = { .transport = OSMO_SIGSCREEN_M3UA, .data = message.p, .len = message.len };

	own.user[USER_INSTANCE] = cause->user[USER_INSTANCE];
	transfer(&own);
}

static void take(struct ss_link *link, struct ss_span message)
{
	struct ss_connection *c = ss_connection_of_link(link);

	if (c)
		ss_send(c, message, DATA_STREAM);
}

static bool is_stopped_for_its_list(const struct osmo_sigscreen_verdict *verdict)
{
	if (verdict->action < OSMO_SIGSCREEN_REJECT || !ss7(verdict->message)->envelope.management.type ||
	    !ss7(verdict->message)->envelope.management.list.len)
		return false;
	for (const struct ss_finding *f = verdict->findings; f < verdict->findings + verdict->n_findings; f++) {
		if (f->action >= OSMO_SIGSCREEN_REJECT && (int)f->rule != ss_rule_index("network-management"))
			return false;
	}
	return true;
}

static void judged(struct ss_link *link, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_connection *c = ss_connection_of_link(link);
	bool is_stopped = verdict->action >= OSMO_SIGSCREEN_REJECT;

	if (verdict->input->transport == OSMO_SIGSCREEN_SETUP)
		setup_stopped = is_stopped;
	else if (is_stopped || verdict->is_ours)
		ss_account_count(verdict->input->user[USER_ACCOUNT], is_stopped ? SS_STOPPED : SS_FORWARDED, 1);
	else
		forward(c, verdict);
	if (c && is_stopped_for_its_list(verdict))
		hand_over(c, verdict->input, SS_MANAGEMENT_STOPPED);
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

/* As the library would have, but never for an error: RFC 4666 3.8.1. */
static void send_error(struct ss_connection *c, const struct ss_packet *packet, uint32_t code)
{
	uint8_t buf[64];
	struct ss_writer w = SS_WRITER(buf);

	if (packet->len < 4 || (packet->data[2] == SS_XUA_MANAGEMENT && packet->data[3] == M3UA_MGMT_ERR))
		return;
	ss_encode_xua_open(&w, SS_XUA_MANAGEMENT, M3UA_MGMT_ERR);
	ss_encode_xua_u32(&w, SS_XUA_ERROR_CODE, code);
	ss_encode_xua_param(&w, M3UA_IEI_DIAG_INFO, (struct ss_span){ packet->data, OSMO_MIN(packet->len, 40) });
	ss_encode_xua_close(&w);
	ss_send(c, ss_written(&w), 0);
}

static struct ss_refusal guard_ipa(const struct ss_asp *asp, const struct ss_connection *c,
				   const struct ss_packet *packet, struct osmo_sigscreen_input *input)
{
	const char *fault;

	input->transport = OSMO_SIGSCREEN_SCCP;
	input->data += SS_IPA_HEADER_LEN;
	input->len -= SS_IPA_HEADER_LEN;
	if (packet->data[2] == IPAC_PROTO_SCCP)
		return ss_guard_sccplite(asp, c, input);
	if (packet->data[2] != IPAC_PROTO_IPACCESS)
		return SS_REFUSED(UNSUPPORTED, "IPA: the stream is not SCCP", 0);
	fault = ss_guard_ipa_control((struct ss_span){ input->data, input->len });
	return fault ? SS_REFUSED(UNREADABLE, fault, 0) : SS_ACCEPTED;
}

void ss_route(struct ss_connection *c, struct ss_packet *packet)
{
	struct osmo_sigscreen_input input = { .data = packet->data, .len = packet->len, .time_us = ss_service_now() };
	bool is_ipa = c->framing == SS_FRAMING_IPA;
	struct ss_refusal refusal;
	struct ss_asp asp;
	bool is_control;

	if (!ss_hook_asp(c, &asp))
		return;
	if (!c->account)
		c->account = ss_account_of(asp.name);
	input.transport = asp.proto == OSMO_SS7_ASP_PROT_SUA ? OSMO_SIGSCREEN_SUA : OSMO_SIGSCREEN_M3UA;
	input.asp = asp.name;
	input.address_family = c->address_family;
	memcpy(input.address, c->address, sizeof(input.address));
	input.user[USER_PPID_AND_STREAM] = (uint64_t)packet->ppid << 16 | packet->stream;
	input.user[USER_ACCOUNT] = c->account;
	input.user[USER_INSTANCE] = asp.inst_id;

	refusal = is_ipa ? guard_ipa(&asp, c, packet, &input) : ss_guard_xua(&asp, c, packet, &input);
	input.refused = refusal.cause;
	if (refusal.cause)
		rate_ctr_inc2(g_stp.counters, refusal.counter);
	if (refusal.cause && refusal.counter == SS_CTR_GUARD_NOT_ACTIVE)
		input.flags |= OSMO_SIGSCREEN_F_NOT_ACTIVE;
	if (refusal.xua_error)
		send_error(c, packet, refusal.xua_error);

	is_control = is_ipa && packet->data[2] == IPAC_PROTO_IPACCESS && !refusal.cause;
	if (is_control)
		ss_deliver(c, packet);
	else if (!ss_link_deliver(&c->link, &input))
		hand_over(c, &input, SS_MANAGEMENT_PASSED);
	else
		ss_account_count(input.user[USER_ACCOUNT], SS_RECEIVED, 1);
}
