/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where we are the ASP, we choose when to be active: RFC 4666 4.3.4.3 and 4.3.4.4. The library would ask once, at the
 * start, and never again. So its ASP Active is kept back, and sent whenever we can deliver. It still gets the answers.
 */
#include <osmocom/core/talloc.h>
#include <osmocom/sigtran/protocol/m3ua.h>

#include "link/sigtran/servers.h"
#include "link/sigtran/stp.h"
#include "proto/ss7/encode/encode.h"

#define ACK_US (2 * SS_SECOND) /* T(ack) */
#define LOOK_US 100000

static unsigned int revision;

static void enter(struct ss_connection *c, enum ss_activity state)
{
	c->activity.state = state;
	c->activity.is_unanswered = false;
	c->activity.asked_us = ss_service_now();
	ss_servers_note(SS_LINKS_CHANGED);
	revision = ss_routing_revision - 1;
}

bool ss_standby_takes_own(struct ss_connection *c, struct ss_span message)
{
	struct ss_asp asp;

	if (message.p[2] != SS_XUA_ASP_TRAFFIC || message.p[3] != M3UA_ASPTM_ACTIVE || !ss_hook_asp(c, &asp) ||
	    asp.proto != OSMO_SS7_ASP_PROT_M3UA)
		return false;
	talloc_free((void *)c->activity.request.p);
	c->activity.request = (struct ss_span){ talloc_memdup(c, message.p, message.len), message.len };
	OSMO_ASSERT(c->activity.request.p);
	if (c->activity.state == SS_NOT_OURS)
		enter(c, SS_STANDING_BY);
	return c->activity.state != SS_SERVING;
}

/* With the routing contexts of the ASP Active. */
static void put_like_request(struct ss_writer *w, const struct ss_connection *c, uint8_t type)
{
	const struct ss_span *contexts;
	struct ss_xua request;

	ss_encode_xua_open(w, SS_XUA_ASP_TRAFFIC, type);
	contexts = ss_decode_xua(c->activity.request, &request) ? NULL : ss_xua_find(&request, SS_XUA_ROUTING_CONTEXT);
	if (contexts)
		ss_encode_xua_param(w, SS_XUA_ROUTING_CONTEXT, *contexts);
	ss_encode_xua_close(w);
}

/* ASP Inactive follows the data on its stream. */
static void ask(struct ss_connection *c)
{
	uint8_t buf[SS_MAX_XUA_LEN];
	struct ss_writer w = SS_WRITER(buf);

	c->activity.asked_us = ss_service_now();
	if (c->activity.state == SS_RETURNING) {
		ss_send(c, c->activity.request, 0);
		return;
	}
	put_like_request(&w, c, M3UA_ASPTM_INACTIVE);
	ss_send(c, ss_written(&w), SS_DATA_STREAM);
}

static void give_way(struct ss_connection *c)
{
	uint8_t buf[SS_MAX_XUA_LEN];
	struct ss_writer w = SS_WRITER(buf);

	LOGP(DSCREEN, LOGL_NOTICE, "ASP %s: another ASP has taken over; we take over again if it goes\n", c->link.name);
	enter(c, SS_OVERRIDDEN);
	put_like_request(&w, c, M3UA_ASPTM_INACTIVE_ACK);
	if (osmo_ss7_asp_active(c->asp))
		ss_hook_deliver(c, &(struct ss_packet){ buf, w.len, M3UA_PPID, 0 });
}

static bool is_spare(void)
{
	const struct ss_connection *c;

	llist_for_each_entry (c, &ss_connections, list) {
		if (c->activity.state == SS_OVERRIDDEN && c->asp)
			return true;
	}
	return false;
}

/* The library has one state for all of an ASP's servers, so with several, one's news cannot be followed. */
static void take_notification(struct ss_connection *c, uint32_t status)
{
	enum ss_activity state = c->activity.state;
	bool is_replaced = status == (M3UA_NOTIFY_T_OTHER << 16 | M3UA_NOTIFY_I_OT_ALT_ASP_ACT) &&
			   (state == SS_SERVING || state == SS_LEAVING);

	/* We left this side because the other was taken over. To come back unasked would split the pair. */
	is_replaced |= status == (M3UA_NOTIFY_T_STATCHG << 16 | M3UA_NOTIFY_I_AS_ACT) && c->activity.has_asked &&
		       (state == SS_STANDING_BY || state == SS_LEAVING) && is_spare();
	if (is_replaced && c->n_servers <= 1)
		give_way(c);
	else if (state == SS_OVERRIDDEN && (status == (M3UA_NOTIFY_T_STATCHG << 16 | M3UA_NOTIFY_I_AS_PEND) ||
					    status == (M3UA_NOTIFY_T_STATCHG << 16 | M3UA_NOTIFY_I_AS_INACT)))
		enter(c, SS_STANDING_BY);
}

bool ss_standby_takes(struct ss_connection *c, const struct ss_xua *xua)
{
	enum ss_activity state = c->activity.state;
	const struct ss_span *status = ss_xua_find(xua, M3UA_IEI_STATUS);
	bool is_active;

	if (!state)
		return false;
	ss_routing_settle();
	is_active = c->asp && osmo_ss7_asp_active(c->asp);
	if (xua->msg_class == SS_XUA_ASP_STATE && xua->type == M3UA_ASPSM_DOWN_ACK)
		enter(c, SS_NOT_OURS);
	if (xua->msg_class == SS_XUA_MANAGEMENT && xua->type == M3UA_MGMT_NTFY && status && c->asp) {
		take_notification(c, ss_load32be(status->p));
		return true;
	}
	if (xua->msg_class != SS_XUA_ASP_TRAFFIC)
		return false;
	if (xua->type == M3UA_ASPTM_ACTIVE_ACK) {
		if (state != SS_LEAVING)
			enter(c, SS_SERVING);
		return is_active;
	}
	if (xua->type != M3UA_ASPTM_INACTIVE_ACK)
		return false;
	if (state == SS_LEAVING) {
		enter(c, SS_STANDING_BY);
	} else if (state == SS_SERVING) {
		/* The gateway has put us out of service. We ask again after a while. */
		enter(c, SS_RETURNING);
		c->activity.is_unanswered = true;
	}
	return !is_active;
}

/* Data may overtake an acknowledgement, or be overtaken by one, since they travel on different streams. */
bool ss_standby_accepts_data(const struct ss_connection *c)
{
	return c->activity.state == SS_RETURNING || (c->activity.state && c->activity.has_asked);
}

static bool is_wanted(const struct ss_connection *c)
{
	for (unsigned int i = 0; i < c->n_servers; i++) {
		if (ss_linkset_is_wanted(&c->servers[i]->set))
			return true;
	}
	return !c->n_servers;
}

static void follow(struct ss_connection *c, uint64_t now_us)
{
	enum ss_activity state = c->activity.state;
	bool wanted = is_wanted(c), is_overdue = now_us >= c->activity.asked_us + ACK_US;

	if (wanted ? state == SS_STANDING_BY || state == SS_LEAVING : state == SS_SERVING) {
		if (c->activity.has_asked)
			LOGP(DSCREEN, LOGL_NOTICE, "ASP %s goes %s\n", c->link.name,
			     wanted ? "active again" : "inactive, so that its gateway turns elsewhere");
		enter(c, wanted ? SS_RETURNING : SS_LEAVING);
		c->activity.has_asked = true;
		ask(c);
	} else if (state == SS_RETURNING && is_overdue && !wanted) {
		enter(c, osmo_ss7_asp_active(c->asp) ? SS_SERVING : SS_STANDING_BY);
	} else if ((state == SS_RETURNING || state == SS_LEAVING) && is_overdue) {
		c->activity.is_unanswered = true;
		ss_servers_note(SS_LINKS_CHANGED);
		ask(c);
	}
}

/* After ss_routing_end_turn(). The service's tick keeps the loop turning. */
void ss_standby_end_turn(void)
{
	static uint64_t looked_us;
	uint64_t now_us = ss_engine_state(g_stp.engine)->now_us;
	struct ss_connection *c;

	if (revision == ss_routing_revision && now_us < looked_us + LOOK_US)
		return;
	revision = ss_routing_revision;
	looked_us = now_us;
	llist_for_each_entry (c, &ss_connections, list) {
		if (c->activity.state && c->asp && !g_stp.is_closing)
			follow(c, ss_service_now());
	}
	ss_routing_end_turn();
}
