/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCP routing control for messages to our own point code: Q.714 2.3 and 2.4. We relay; we have no subsystem. */
#include "base/hash.h"
#include "proto/ss7/encode/encode.h"
#include "route/route_private.h"

#define MAX_LEN 4096 /* of a LUDT, with room to grow */
#define MAX_HOPS 15
#define CONNECTION_REQUEST 0x01
#define CONNECTION_REFUSED 0x03
#define ADDRESS_UNKNOWN 0x04 /* Q.713 3.15 */

/* Q.713 3.12 */
enum cause {
	NO_TRANSLATOR = 0,
	NO_TRANSLATION = 1,
	SUBSYSTEM_FAILURE = 3,
	UNEQUIPPED_USER = 4,
	MTP_FAILURE = 5,
	LOCAL_ERROR = 9,
	SCCP_FAILURE = 11,
	HOP_COUNTER = 12,
};

struct message {
	struct ss_router *router;
	const struct ss_msu *msu;
	const struct ss_source *from;
	struct ss_sccp sccp;
};

static struct ss_msu answer_to(const struct message *m, struct ss_span user_part)
{
	struct ss_msu answer = { m->msu->label, user_part };

	answer.label.opc = m->msu->label.dpc;
	answer.label.dpc = m->msu->label.opc;
	return answer;
}

/* It goes back to the node that it came from, which can translate the calling address if that needs it. So a forged
 * address cannot turn it towards home. */
static void send_back(const struct message *m, const struct ss_writer *w)
{
	const struct ss_msu answer = answer_to(m, ss_written(w));

	if (!m->from->set || !answer.user_part.len)
		return;
	ss_routing_count(SS_COUNT_RETURNED);
	ss_send_back(m->from, &answer);
}

/* Q.714 4.2: of a segmented message, only the first segment is returned. */
static void fail(const struct message *m, enum cause cause, enum ss_routing_counter counter)
{
	struct ss_sccp returned = m->sccp;
	uint8_t buf[MAX_LEN];
	struct ss_writer w = SS_WRITER(buf);

	ss_routing_count(counter);
	ss_account_count(m->from->account, m->from->waiting_since_us ? SS_SHED_LINK_DOWN : SS_SHED_NO_ROUTE, 1);
	if (m->sccp.type == CONNECTION_REQUEST && m->sccp.kind) {
		ss_put_u8(&w, CONNECTION_REFUSED);
		ss_put(&w, m->msu->user_part.p + 1, 3);
		ss_put(&w, (uint8_t[]){ ADDRESS_UNKNOWN, 0 }, 2);
	} else if (m->sccp.kind == SS_SCCP_DATA && m->sccp.protocol_class & SS_SCCP_RETURN_ON_ERROR &&
		   (!m->sccp.segment.present || m->sccp.segment.first)) {
		returned.type++;
		returned.protocol_class = cause;
		returned.hops = MAX_HOPS;
		returned.called = m->sccp.calling;
		returned.calling = m->sccp.called;
		ss_encode_sccp(&w, &returned);
	}
	send_back(m, &w);
}

enum ss_member_state ss_gtt_member_state(const struct ss_router *router, const struct ss_gtt_member *member,
					 uint8_t called_ssn)
{
	const ss_dest *d = ss_dest_find(router, member->pc);
	uint8_t ssn = member->ssn ? member->ssn : member->route_on_ssn ? called_ssn : 0;

	if (!d->n_used && !ss_dest_awaited(d, NULL))
		return SS_MEMBER_UNREACHABLE;
	if (ss_subsystems.used &&
	    (ss_subsystem_is_prohibited(member->pc, SS_SSN_MANAGEMENT) || ss_subsystem_is_prohibited(member->pc, ssn)))
		return SS_MEMBER_PROHIBITED;
	return d->n_used ? SS_MEMBER_READY : SS_MEMBER_AWAITED;
}

/* A UDT has no hop counter, and two nodes can pass it to and fro for ever. A message keeps its place here while it goes
 * round, or two of them could save each other. */
static bool goes_round(const struct message *m)
{
	static struct {
		uint64_t key, seen_us;
		struct ss_bucket turns;
	} seen[4096];
	uint64_t key = ss_hash_bytes(ss_engine_state(g_service.engine)->secret + m->msu->label.opc, m->msu->user_part.p,
				     m->msu->user_part.len);
	unsigned int i = key % ARRAY_SIZE(seen);

	if (seen[i].key != key) {
		if (seen[i].key && ss_routing_now() < seen[i].seen_us + SS_SECOND)
			return false;
		seen[i].turns = (struct ss_bucket){ 0 };
		seen[i].key = key;
	}
	seen[i].seen_us = ss_routing_now();
	return !ss_bucket_spend(&seen[i].turns, MAX_HOPS, 10 * SS_SECOND, ss_routing_now());
}

/* Once a segment is lost, the rest must be, or the receiver could join them to another message's first segments and get
 * what nobody has judged. Screening releases a message's segments together, so one is enough to remember. */
static bool is_lost(const struct ss_sccp *sccp, bool is_unfit)
{
	static uint64_t broken;
	uint64_t series;

	if (!sccp->segment.present)
		return is_unfit;
	series = ss_hash_bytes(sccp->segment.reference, sccp->calling.raw.p, sccp->calling.raw.len);
	if (is_unfit)
		broken = series;
	else if (series == broken && sccp->segment.first)
		broken = 0;
	return is_unfit || series == broken;
}

static void relay(const struct message *m, const struct ss_gtt_member *member)
{
	struct ss_msu msu = *m->msu;
	uint8_t buf[MAX_LEN];
	struct ss_writer w = SS_WRITER(buf);
	/* Q.714 2.7.5.1: the OPC is about to become ours, so a calling address that relies on it has to carry it. */
	struct ss_address_edit calling = { .sets_pc = m->sccp.calling.route_on_ssn && !m->sccp.calling.has_pc,
					   .pc = msu.label.opc };
	struct ss_address_edit called = { m->sccp.called.has_pc, member->pc, member->ssn, member->route_on_ssn };

	ss_edit_sccp(&w, msu.user_part, &m->sccp, m->from->variant, called, calling);
	if (is_lost(&m->sccp, w.overflow)) {
		fail(m, LOCAL_ERROR, SS_COUNT_UNTRANSLATED);
		return;
	}
	if (m->sccp.type >= SS_SCCP_XUDT)
		buf[2]--;
	msu.user_part = ss_written(&w);
	msu.label.opc = m->from->set ? m->msu->label.dpc & ((1U << m->router->width) - 1) : m->msu->label.opc;
	msu.label.dpc = member->pc;
	ss_routing_count(SS_COUNT_TRANSLATED);
	ss_forward(m->router, &msu, m->from, m->msu->label.dpc);
}

/* Q.714 2.8.3 */
static enum cause cause_of(const struct ss_gtt_member *member, enum ss_member_state state)
{
	if (state != SS_MEMBER_PROHIBITED)
		return MTP_FAILURE;
	return ss_subsystem_is_prohibited(member->pc, SS_SSN_MANAGEMENT) ? SCCP_FAILURE : SUBSYSTEM_FAILURE;
}

static void translate(const struct message *m)
{
	const struct ss_sccp *sccp = &m->sccp;
	const struct ss_gtt_member *member;
	struct ss_translation found = { 0 };
	struct ss_linkset *awaited;
	enum ss_member_state state;
	const ss_dest *d;

	if (sccp->type >= SS_SCCP_XUDT && sccp->hops <= 1) {
		fail(m, HOP_COUNTER, SS_COUNT_HOPS);
		return;
	}
	if (!m->router->instance)
		found = ss_translate(ss_engine_policy(g_service.engine), &sccp->called);
	if (!found.result) {
		fail(m, found.is_known_kind ? NO_TRANSLATION : NO_TRANSLATOR, SS_COUNT_UNTRANSLATED);
		return;
	}
	member = found.result->n == 1 ? found.result->members :
					ss_gtt_choose(m->router, found.result, m->msu, sccp, m->from->account);
	state = ss_gtt_member_state(m->router, member, sccp->called.ssn);
	d = ss_dest_find(m->router, member->pc);
	awaited = state == SS_MEMBER_AWAITED ? ss_dest_awaited(d, NULL) : NULL;
	if (awaited && g_routing.drained_us && awaited->is.last_resort)
		state = SS_MEMBER_READY;
	if (state == SS_MEMBER_UNREACHABLE && d->n_ways)
		d->ways->route->is_missed = true;
	/* It waits as it came, so that it can still be returned. */
	if (state == SS_MEMBER_AWAITED && !m->from->cannot_wait)
		ss_wait_for(awaited, m->msu, m->from);
	else if (state != SS_MEMBER_READY)
		fail(m, cause_of(member, state), SS_COUNT_GTT_UNREACHABLE);
	else if (member->route_on_ssn && !member->ssn && !sccp->called.ssn)
		fail(m, NO_TRANSLATION, SS_COUNT_UNTRANSLATED);
	else if (!member->route_on_ssn && member->pc == m->msu->label.opc && sccp->type < SS_SCCP_XUDT && goes_round(m))
		fail(m, HOP_COUNTER, SS_COUNT_HOPS);
	else
		relay(m, member);
}

void ss_gtt_route(struct ss_router *router, const struct ss_msu *msu, const struct ss_source *from)
{
	struct message m;

	m.router = router;
	m.msu = msu;
	m.from = from;
	if (ss_decode_sccp(msu->user_part, from->variant, &m.sccp))
		m.sccp.kind = SS_SCCP_NONE;
	if (!m.sccp.kind || m.sccp.kind == SS_SCCP_CONNECTION) {
		fail(&m, NO_TRANSLATOR, SS_COUNT_UNTRANSLATED);
	} else if (!m.sccp.called.route_on_ssn) {
		translate(&m);
	} else if (m.sccp.kind == SS_SCCP_DATA) {
		fail(&m, UNEQUIPPED_USER, SS_COUNT_UNTRANSLATED);
	} else {
		ss_account_count(from->account, SS_FORWARDED, 1);
		if (m.sccp.kind == SS_SCCP_MANAGEMENT && m.sccp.type & 1)
			ss_subsystems_manage(router, msu, &m.sccp, from);
	}
}

bool ss_router_translates(const struct ss_router *router, const struct ss_msu *msu, enum ss_variant variant)
{
	struct ss_sccp sccp;

	return !router->instance && ss_plan_in_force()->translates && msu->label.si == SS_SI_SCCP &&
	       !ss_decode_sccp(msu->user_part, router->width == SS_ANSI_PC_WIDTH ? SS_VARIANT_ANSI : variant, &sccp) &&
	       (sccp.kind == SS_SCCP_MANAGEMENT || (sccp.called.raw.len && !sccp.called.route_on_ssn));
}

static const uint32_t *own_point_codes(void)
{
	return ss_router_of(0)->point.pcs;
}

void ss_gtt_init(void)
{
	ss_own_point_codes = own_point_codes;
	ss_gtt_dialogues_init();
}
