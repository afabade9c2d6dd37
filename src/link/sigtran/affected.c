/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/sigtran/affected.h"

#include <osmocom/sigtran/protocol/m3ua.h>
#include <urcu/urcu-bp.h>

#include "link/sigtran/stp.h"
#include "proto/ss7/encode/encode.h"
#include "proto/ss7/message.h"

/* With these, a message stays short enough for the library to relay. */
#define ENTRIES_PER_MESSAGE 64
#define MAX_INFO_LEN 255

struct rewrite {
	struct ss_connection *c;
	struct ss_asp asp;
	const struct ss_packet *like;
	const struct ss_message *m;
	enum ss_management_fate fate;
	uint32_t n_point_codes; /* that the masks found so far cover */
	bool is_cut;
	struct ss_writer list;
};

static bool is_kept(const struct ss_xua_param *param)
{
	return param->tag == M3UA_IEI_INFO_STRING ? param->value.len <= MAX_INFO_LEN :
						    param->tag == SS_XUA_ROUTING_CONTEXT || param->value.len == 4;
}

static void flush(struct rewrite *r)
{
	const struct ss_xua *xua = &ss7(r->m)->envelope.xua;
	uint8_t buf[SS_MAX_XUA_LEN];
	struct ss_writer w = SS_WRITER(buf);

	ss_encode_xua_open(&w, SS_XUA_SNM, xua->type);
	for (const struct ss_xua_param *param = xua->params; param < xua->params + xua->n_params; param++) {
		if (param->tag == SS_XUA_AFFECTED_POINT_CODE)
			ss_encode_xua_param(&w, param->tag, ss_written(&r->list));
		else if (is_kept(param))
			ss_encode_xua_param(&w, param->tag, param->value);
	}
	ss_encode_xua_close(&w);
	if (r->list.len && !w.overflow && ss_connection_is_open(r->c))
		ss_deliver(r->c, &(struct ss_packet){ buf, w.len, r->like->ppid, r->like->stream });
	r->list.len = 0;
}

static void add_entry(struct rewrite *r, struct ss_affected entry)
{
	ss_put_be(&r->list, entry.wild << 24 | entry.pc, 4);
	if (r->list.len == r->list.size)
		flush(r);
}

static void add_route(void *priv, struct ss_affected block)
{
	struct rewrite *r = priv;
	uint32_t total = r->n_point_codes + (1U << block.wild);

	/* 2.2 makes a route of each point code. */
	if (total > SS_MAX_AFFECTED_POINT_CODES && (r->asp.has_sccp || SIGTRAN_VERSION >= 203)) {
		r->is_cut = true;
		return;
	}
	r->n_point_codes = total;
	add_entry(r, block);
}

/* A DAVA that is let through must undo every DUNA that was, whether the agreement allows those or not. */
static enum ss_overlap share_wanted(void *priv, struct ss_affected block)
{
	const struct rewrite *r = priv;
	const struct ss_message *m = r->m;
	const struct ss_management *management = &ss7(m)->envelope.management;
	enum ss_overlap share;

	if (!m->policy->screens || m->link->trusted)
		return SS_SHARE_ALL;
	share = ss_share_outside_home(m->policy, block);
	if (r->fate == SS_MANAGEMENT_STOPPED || (r->fate == SS_MANAGEMENT_PASSED && management->type == SS_MG_DUNA))
		share = OSMO_MIN(share, ss_share_to_manage(m->policy, m->link, management, block));
	return share;
}

static void add_peers_routes(struct rewrite *r)
{
	const struct ss_span *context = ss_xua_find(&ss7(r->m)->envelope.xua, SS_XUA_ROUTING_CONTEXT);
	struct ss_peer_routes search = { &r->asp, NULL, share_wanted, add_route, r };

	if (context)
		search.as = osmo_ss7_as_find_by_rctx(r->asp.inst, ss_load32be(context->p));
	if (ss_find_peer_routes(&search) && !r->is_cut)
		return;
	rate_ctr_inc2(g_stp.counters, SS_CTR_GUARD_TOO_LONG);
	LOGP(DSCREEN, LOGL_NOTICE,
	     "%s about every destination from ASP %s: too many routes, some are left as they are\n",
	     ss7(r->m)->envelope.name, r->asp.name);
}

static bool is_about_all(const struct rewrite *r, struct ss_affected entry)
{
	const struct ss_message *m = r->m;

	return ss_is_about_availability(&ss7(m)->envelope.xua) &&
	       (entry.wild >= ss_hook_point_code_width(&r->asp) ||
		(m->policy->screens && ss_covers_every_point_code(m->policy, m->link, entry)));
}

static bool rewrite(struct rewrite *r)
{
	const struct ss_message *m = r->m;
	const struct ss_management *management = &ss7(m)->envelope.management;
	bool is_stopped = r->fate == SS_MANAGEMENT_STOPPED, has_all = false;
	struct ss_affected entry;

	for (size_t i = 0; ss_management_affected(management, i, &entry); i++)
		has_all |= is_about_all(r, entry);
	if (!has_all && !is_stopped)
		return false;
	for (size_t i = 0; ss_management_affected(management, i, &entry); i++) {
		if (!is_about_all(r, entry) && (!is_stopped || ss_may_manage(m->policy, m->link, management, entry)))
			add_entry(r, entry);
	}
	if (has_all)
		add_peers_routes(r);
	flush(r);
	return true;
}

bool ss_deliver_affected(struct ss_connection *c, const struct osmo_sigscreen_input *input,
			 const struct ss_packet *like, enum ss_management_fate fate)
{
	uint8_t list[4 * ENTRIES_PER_MESSAGE];
	struct ss7_message m;
	struct rewrite r = { .c = c, .like = like, .m = &m.core, .fate = fate, .list = SS_WRITER(list) };
	bool is_done;

	if (!ss_hook_asp(c, &r.asp))
		return false;
	urcu_bp_read_lock();
	ss7_read_envelope(&m.core, g_stp.engine, input);
	is_done = m.envelope.management.type && rewrite(&r);
	urcu_bp_read_unlock();
	return is_done;
}
