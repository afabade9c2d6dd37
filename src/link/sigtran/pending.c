/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The library queues messages without limit for an AS that may yet recover. They are bounded here, by standing in
 * for that one state's action in the AS's state machine. */
#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/core/talloc.h>

#include "link/sigtran/hook.h"
#include "link/sigtran/stp.h"

#define MAX_STATES 8

/* What the library holds for one AS. A talloc child of its state machine. */
struct pending {
	struct llist_head list;
	const struct osmo_fsm_inst *as;
	struct ss_queue_use use;
	ss_account cursor;
};

static LLIST_HEAD(all_pending);
static struct pending *recovering;
static void (*library_action)(struct osmo_fsm_inst *as, uint32_t event, void *data);
static uint32_t transfer_event, pending_state;

static struct pending *find(const struct osmo_fsm_inst *as)
{
	struct pending *pending;

	llist_for_each_entry (pending, &all_pending, list) {
		if (pending->as == as)
			return pending;
	}
	return NULL;
}

static int give_up(struct pending *pending)
{
	for (ss_account i = 0; i < SS_MAX_ACCOUNTS; i++) {
		ss_account_count(i, SS_SHED_LINK_DOWN, pending->use.by_account[i]);
		ss_queue_leave(&pending->use, i, pending->use.by_account[i]);
	}
	llist_del(&pending->list);
	return 0;
}

void ss_pending_discard(void)
{
	while (!llist_empty(&all_pending))
		talloc_free(llist_first_entry(&all_pending, struct pending, list));
}

static const char *describe(const void *as)
{
	return talloc_asprintf(OTC_SELECT, "AS %s is pending", ((const struct osmo_fsm_inst *)as)->id);
}

static bool may_wait(struct osmo_fsm_inst *as)
{
	struct pending *pending = find(as);
	ss_account account = ss_routing_for;

	if (!pending) {
		pending = talloc_zero(as, struct pending);
		OSMO_ASSERT(pending);
		pending->as = as;
		llist_add(&pending->list, &all_pending);
		talloc_set_destructor(pending, give_up);
	}
	ss_routing_for = 0;
	return ss_queue_enter(&pending->use, account, describe, as);
}

/* While an AS recovers: the account for the next message that the library lets go. Only the sums are kept. */
ss_account ss_pending_take(void)
{
	if (!recovering || !recovering->use.total)
		return 0;
	while (!recovering->use.by_account[recovering->cursor])
		recovering->cursor++;
	ss_queue_leave(&recovering->use, recovering->cursor, 1);
	return recovering->cursor;
}

static void while_pending(struct osmo_fsm_inst *as, uint32_t event, void *data)
{
	struct pending *outer = recovering, *pending;

	if (event == transfer_event) {
		/* The message is a msgb or, from 2.3, a parsed one. Both are freed by talloc. */
		if (may_wait(as))
			library_action(as, event, data);
		else
			talloc_free(data);
		return;
	}
	recovering = find(as);
	library_action(as, event, data);
	recovering = outer;
	pending = find(as);
	if (pending && pending != outer && as->state != pending_state)
		talloc_free(pending);
}

bool ss_pending_start(void)
{
	struct osmo_fsm *fsm = osmo_fsm_find_by_name("XUA_AS");
	int event = fsm ? get_string_value(fsm->event_names, "AS-TRANSFER.req") : -1;
	static struct osmo_fsm_state states[MAX_STATES];

	if (event < 0 || fsm->num_states > MAX_STATES || fsm->allstate_event_mask & 1U << event)
		return false;
	transfer_event = event;
	/* The library's own table is read-only. */
	fsm->states = memcpy(states, fsm->states, fsm->num_states * sizeof(*states));
	for (uint32_t i = 0; i < fsm->num_states; i++) {
		if (strcmp(states[i].name, "AS_PENDING") != 0)
			continue;
		pending_state = i;
		library_action = states[i].action;
		states[i].action = while_pending;
	}
	return library_action;
}
