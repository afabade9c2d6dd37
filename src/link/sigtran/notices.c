/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Route management on the wire: RFC 4666 3.4. The library sees none of it, and what it would send itself is left out.
 */
#include <osmocom/sigtran/protocol/m3ua.h>
#include <urcu/urcu-bp.h>

#include "link/sigtran/servers.h"
#include "link/sigtran/stp.h"
#include "proto/ss7/encode/encode.h"
#include "proto/ss7/message.h"

#define BLOCKS_AT_ONCE 256

osmo_static_assert(SS_MG_DRST - SS_MG_DUNA == M3UA_SNM_DRST - M3UA_SNM_DUNA, types_are_in_order);

void ss_server_tell(struct ss_linkset *set, struct ss_link *link, const struct ss_notice *notice)
{
	const struct ss_server *server = container_of(set, struct ss_server, set);
	struct ss_connection *c = container_of(link, struct ss_connection, link);
	uint8_t type = notice->type - SS_MG_DUNA + M3UA_SNM_DUNA, list_buf[4 * BLOCKS_AT_ONCE], buf[SS_MAX_XUA_LEN];
	struct ss_writer w = SS_WRITER(buf), list = SS_WRITER(list_buf);

	if (c->framing == SS_FRAMING_IPA || c->refused_notices >> type & 1)
		return;
	for (unsigned int i = 0; i < notice->n; i++)
		ss_put_be(&list, notice->blocks[i].wild << 24 | notice->blocks[i].pc, 4);
	ss_encode_xua_open(&w, SS_XUA_SNM, type);
	if (c->has_appearance)
		ss_encode_xua_u32(&w, SS_M3UA_NETWORK_APPEARANCE, c->appearance);
	if (server->facts.context)
		ss_encode_xua_u32(&w, SS_XUA_ROUTING_CONTEXT, server->facts.context);
	ss_encode_xua_param(&w, SS_XUA_AFFECTED_POINT_CODE, ss_written(&list));
	if (notice->has_detail)
		ss_encode_xua_u32(&w, notice->type == SS_MG_SCON ? M3UA_IEI_CONG_IND : M3UA_IEI_USER_CAUSE,
				  notice->detail);
	ss_encode_xua_close(&w);
	ss_send(c, ss_written(&w), 0);
}

/* A plain gateway takes no reports from an ASP, and a plain ASP no audits. Each is tried once on an association. */
bool ss_notices_take_error(struct ss_connection *c, const struct ss_xua *xua)
{
	const struct ss_span *code = ss_xua_find(xua, SS_XUA_ERROR_CODE),
			     *offender = ss_xua_find(xua, M3UA_IEI_DIAG_INFO);
	uint32_t error = code ? ss_load32be(code->p) : 0;

	if (xua->msg_class != SS_XUA_MANAGEMENT || xua->type != M3UA_MGMT_ERR || !offender || offender->len < 4 ||
	    offender->p[2] != SS_XUA_SNM || offender->p[3] > M3UA_SNM_DRST ||
	    (error != M3UA_ERR_UNSUPP_MSG_CLASS && error != M3UA_ERR_UNSUPP_MSG_TYPE))
		return false;
	c->refused_notices |= 1 << offender->p[3];
	return true;
}

/* A notice, narrowed to what the peer may speak of. */
struct taking {
	const struct ss_message *m;
	enum ss_management_fate fate;
	struct ss_management management;
	struct ss_source from;
	struct ss_notice notice;
	struct ss_affected blocks[BLOCKS_AT_ONCE];
};

static void flush(struct taking *t)
{
	t->notice.blocks = t->blocks;
	if (t->notice.n)
		ss_route_notice(&t->notice, &t->from);
	t->notice.n = 0;
}

static void add(struct taking *t, struct ss_affected block)
{
	t->blocks[t->notice.n++] = block;
	if (t->notice.n == BLOCKS_AT_ONCE)
		flush(t);
}

/* A DAVA that is let through must undo every DUNA that was, whether the agreement allows those or not. */
static enum ss_overlap share_wanted(const struct taking *t, struct ss_affected block)
{
	const struct ss_message *m = t->m;
	enum ss_overlap share, allowed;

	if (!m->policy->screens || m->link->trusted)
		return SS_SHARE_ALL;
	share = ss_share_outside_home(m->policy, block);
	if (t->fate == SS_MANAGEMENT_MONITORED || (t->fate == SS_MANAGEMENT_PASSED && t->notice.type != SS_MG_DUNA))
		return share;
	allowed = ss_share_to_manage(m->policy, m->link, &t->management, block);
	return OSMO_MIN(share, allowed);
}

/* The recursion is as deep as a point code is wide. */
static void add_wanted(struct taking *t, struct ss_affected block)
{
	enum ss_overlap share = share_wanted(t, block);

	if (share == SS_SHARE_ALL)
		add(t, block);
	if (share != SS_SHARE_SOME || !block.wild)
		return;
	block.wild--;
	add_wanted(t, block);
	block.pc |= 1U << block.wild;
	add_wanted(t, block);
}

/* A DUNA or DAVA about every point code is news of the peer's own routes alone: RFC 4666 3.4.1. */
static void take_for(struct taking *t, struct ss_server *server)
{
	unsigned int width = ss_point_code_width(ss_router_point(server->set.router)->format);
	bool may_be_about_all = t->notice.type == SS_MG_DUNA || t->notice.type == SS_MG_DAVA, has_all = false;
	const struct ss_message *m = t->m;
	struct ss_affected entry;

	t->from.set = &server->set;
	for (size_t i = 0; ss_management_affected(&t->management, i, &entry); i++) {
		if (may_be_about_all && (entry.wild >= width ||
					 (m->policy->screens && ss_covers_every_point_code(m->policy, m->link, entry))))
			has_all = true;
		else if (t->fate != SS_MANAGEMENT_STOPPED || ss_may_manage(m->policy, m->link, &t->management, entry))
			add(t, entry);
	}
	if (has_all)
		add_wanted(t, (struct ss_affected){ 0, OSMO_MIN(width, SS_MAX_WILD_BITS) });
	flush(t);
}

/* 0, or the error for the peer. Without a routing context, it is for each of the ASP's servers. */
static uint32_t take(struct ss_connection *c, const struct ss_xua *xua, struct taking *t)
{
	const struct ss_span *contexts = ss_xua_find(xua, SS_XUA_ROUTING_CONTEXT);
	const struct ss_span *detail =
		ss_xua_find(xua, t->notice.type == SS_MG_SCON ? M3UA_IEI_CONG_IND : M3UA_IEI_USER_CAUSE);
	const struct ss_span *appearance = ss_xua_find(xua, SS_M3UA_NETWORK_APPEARANCE);

	if (!c->asp)
		return M3UA_ERR_UNEXPECTED_MSG;
	/* An audit may come before any data. */
	if (appearance) {
		c->has_appearance = true;
		c->appearance = ss_load32be(appearance->p);
	}
	if (t->notice.type == SS_MG_DUPU && !detail)
		return M3UA_ERR_MISSING_PARAM;
	t->notice.has_detail = detail && (t->notice.type == SS_MG_SCON || t->notice.type == SS_MG_DUPU);
	t->notice.detail = !t->notice.has_detail	? 0 :
			   t->notice.type == SS_MG_SCON ? detail->p[3] & 3 :
							  ss_load32be(detail->p);
	for (size_t pos = 0; contexts && pos < contexts->len; pos += 4) {
		if (!ss_server_of(c, contexts->p + pos))
			return M3UA_ERR_INVAL_ROUT_CTX;
	}
	/* SUA's news of a subsystem is none of a route. */
	for (unsigned int i = 0; i < c->n_servers && !ss_xua_find(xua, SS_SUA_SSN); i++) {
		bool is_named = !contexts;

		for (size_t pos = 0; contexts && pos < contexts->len; pos += 4)
			is_named |= ss_server_of(c, contexts->p + pos) == c->servers[i];
		if (is_named)
			take_for(t, c->servers[i]);
	}
	return 0;
}

bool ss_notices_take(struct ss_connection *c, const struct osmo_sigscreen_input *input, enum ss_management_fate fate)
{
	const struct ss_span message = { input->data, input->len };
	struct ss7_message m;
	struct taking t = { .m = &m.core, .fate = fate, .from.link = &c->link };
	struct ss_xua xua;
	uint32_t error;

	if (ss_decode_xua(message, &xua) || xua.type < M3UA_SNM_DUNA || xua.type > M3UA_SNM_DRST)
		return false;
	t.notice.type = SS_MG_DUNA + xua.type - M3UA_SNM_DUNA;
	t.management = (struct ss_management){ t.notice.type, t.notice.type == SS_MG_DAUD,
					       .list = *ss_xua_find(&xua, SS_XUA_AFFECTED_POINT_CODE) };
	ss_routing_settle();
	urcu_bp_read_lock();
	ss7_read_envelope(&m.core, g_stp.engine, input);
	t.from.variant = m.core.link->settings[SS_SET_VARIANT];
	error = take(c, &xua, &t);
	urcu_bp_read_unlock();
	if (error)
		ss_send_error(c, message, error);
	return true;
}
