/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Learns of each change in the library's state machines, by standing in for the functions that enter their states. */
#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/core/talloc.h>

#include "link/sigtran/servers.h"

#define MAX_STATES 12

static struct machine {
	const char *name;
	const struct osmo_fsm *fsm;
	const struct osmo_fsm_state *library_states; /* read-only */
	struct osmo_fsm_state states[MAX_STATES];
} machines[] = { { .name = "XUA_AS" }, { .name = "XUA_ASP" }, { .name = "IPA_ASP" } };

static int transfer_event;
static uint32_t pending_state = UINT32_MAX;

/* The library adds and removes some routes as an AS changes its state. */
static void on_enter(struct osmo_fsm_inst *fi, uint32_t previous)
{
	const struct machine *m = machines;

	while (m->fsm != fi->fsm)
		m++;
	ss_servers_note(m == machines ? SS_SERVERS_CHANGED : SS_LINKS_CHANGED);
	if (m->library_states[fi->state].onenter)
		m->library_states[fi->state].onenter(fi, previous);
}

/* 2.3 aborts when it has to send anything through an AS of SUA. Its SCCP frees such a message itself. */
static bool can_send(const struct osmo_fsm_inst *fi)
{
#if SIGTRAN_VERSION >= 203
	const struct osmo_ss7_as *as = talloc_find_parent_bytype(fi, struct osmo_ss7_as);

	return as && osmo_ss7_as_get_asp_protocol(as) != OSMO_SS7_ASP_PROT_SUA;
#else
	return true;
#endif
}

/* All that the library still routes is its own SCCP's answers. It would queue them without limit for a pending AS. The
 * message is a msgb or, from 2.3, a parsed one; both are freed by talloc. */
static void on_event(struct osmo_fsm_inst *as, uint32_t event, void *data)
{
	if ((int)event == transfer_event && !can_send(as))
		return;
	if ((int)event == transfer_event && as->state == pending_state)
		talloc_free(data);
	else
		machines[0].library_states[as->state].action(as, event, data);
}

bool ss_watch_start(void)
{
	for (struct machine *m = machines; m < machines + ARRAY_SIZE(machines); m++) {
		struct osmo_fsm *fsm = osmo_fsm_find_by_name(m->name);

		if (!fsm || fsm->num_states > MAX_STATES)
			return false;
		m->fsm = fsm;
		m->library_states = fsm->states;
		fsm->states = memcpy(m->states, fsm->states, fsm->num_states * sizeof(*m->states));
		for (uint32_t i = 0; i < fsm->num_states; i++) {
			m->states[i].onenter = on_enter;
			if (m == machines && m->states[i].action)
				m->states[i].action = on_event;
			if (m == machines && !strcmp(m->states[i].name, "AS_PENDING"))
				pending_state = i;
		}
	}
	transfer_event = get_string_value(machines[0].fsm->event_names, "AS-TRANSFER.req");
	return pending_state != UINT32_MAX && transfer_event >= 0 &&
	       !(machines[0].fsm->allstate_event_mask & 1U << transfer_event);
}
