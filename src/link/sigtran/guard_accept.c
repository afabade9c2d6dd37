/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A new connection is judged before the library sees it, since that would close the ASP's old one for it. */
#include <errno.h>
#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/netif/stream.h>

#include "link/sigtran/hook.h"

/* The library has one for all of its servers. */
static int (*library_accept)(struct osmo_stream_srv_link *link, int fd);
static bool is_accepting;

static struct asp_machine {
	const char *name;
	struct osmo_fsm *fsm;
	void (*library_action)(struct osmo_fsm_inst *fi, uint32_t event, void *data);
	int established, down;
} machines[] = { { .name = "XUA_ASP" }, { .name = "IPA_ASP" } };

/* On an error, libosmo-netif closes the socket. */
static int on_accept(struct osmo_stream_srv_link *link, int fd)
{
	struct ss_connection *c;
	struct ss_asp asp;
	int rc;

	if (!ss_route_setup(fd))
		return -ECONNREFUSED;
	is_accepting = true;
	rc = library_accept(link, fd);
	is_accepting = false;
	c = ss_connection_by_fd(fd);
	if (c && ss_hook_asp(c, &asp)) {
		ss_hook_take_framing(c);
		ss_guard_note_accepted(asp.asp);
	}
	return rc;
}

void osmo_stream_srv_link_set_accept_cb(struct osmo_stream_srv_link *link,
					int (*accept_cb)(struct osmo_stream_srv_link *link, int fd))
{
	if (ss_hook_is_library(accept_cb)) {
		library_accept = accept_cb;
		accept_cb = on_accept;
	}
	SS_REAL(osmo_stream_srv_link_set_accept_cb)(link, accept_cb);
}

/* If a peer comes back before its old connection is seen to close, 1.6 and 2.1 leave its ASP as it was. Over SCCPlite
 * the peer is then never asked who it is, and waits for ever. */
static void in_any_state(struct osmo_fsm_inst *fi, uint32_t event, void *data)
{
	const struct asp_machine *machine = &machines[fi->fsm != machines[0].fsm];
	const struct osmo_fsm_state *state;

	if ((int)event != machine->established) {
		machine->library_action(fi, event, data);
		return;
	}
	if (is_accepting && fi->state)
		osmo_fsm_inst_dispatch(fi, machine->down, NULL);
	state = &fi->fsm->states[fi->state];
	if (state->in_event_mask & 1U << event)
		state->action(fi, event, data);
}

bool ss_guard_accept_start(void)
{
	for (struct asp_machine *m = machines; SIGTRAN_VERSION <= 201 && m < machines + ARRAY_SIZE(machines); m++) {
		m->fsm = osmo_fsm_find_by_name(m->name);
		if (!m->fsm || !m->fsm->allstate_action)
			return false;
		m->established = get_string_value(m->fsm->event_names, "SCTP-EST.ind");
		m->down = get_string_value(m->fsm->event_names, "SCTP-COMM_DOWN.ind");
		if (m->established < 0 || m->down < 0)
			return false;
		m->library_action = m->fsm->allstate_action;
		m->fsm->allstate_action = in_any_state;
		m->fsm->allstate_event_mask |= 1U << m->established;
	}
	return true;
}
