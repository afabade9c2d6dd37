/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The library queues messages without limit for an AS that may yet recover. They are bounded here, by watching the
 * events of the AS's state machine. */
#include <string.h>

#include <osmocom/core/fsm.h>
#include <osmocom/core/talloc.h>

#include "stp/hook.h"
#include "stp/stp.h"

/* What the library holds for one AS. A talloc child of its state machine. */
struct pending {
	struct llist_head list;
	const struct osmo_fsm_inst *as;
	struct ss_queue_use use;
	ss_account cursor;
};

static LLIST_HEAD(all_pending);
static struct pending *recovering;
static const struct osmo_fsm *as_fsm;
static uint32_t transfer_event, pending_state;

static bool find_state(const char *name, uint32_t *state)
{
	for (*state = 0; *state < as_fsm->num_states; ++*state) {
		if (!strcmp(as_fsm->states[*state].name, name))
			return true;
	}
	return false;
}

bool ss_pending_start(void)
{
	int event;

	as_fsm = osmo_fsm_find_by_name("XUA_AS");
	event = as_fsm ? get_string_value(as_fsm->event_names, "AS-TRANSFER.req") : -1;
	transfer_event = event;
	return event >= 0 && find_state("AS_PENDING", &pending_state);
}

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

/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): libosmocore's name */
int _osmo_fsm_inst_dispatch(struct osmo_fsm_inst *fi, uint32_t event, void *data, const char *file, int line)
{
	struct pending *outer = recovering, *pending;
	int rc;

	if (fi)
		ss_guard_asp_event(fi, event);
	if (!fi || fi->fsm != as_fsm)
		return SS_REAL(_osmo_fsm_inst_dispatch)(fi, event, data, file, line);
	/* After an error, the library frees the message. */
	if (event == transfer_event)
		return fi->state != pending_state || may_wait(fi) ?
			       SS_REAL(_osmo_fsm_inst_dispatch)(fi, event, data, file, line) :
			       -1;

	recovering = find(fi);
	rc = SS_REAL(_osmo_fsm_inst_dispatch)(fi, event, data, file, line);
	recovering = outer;
	pending = find(fi);
	if (pending && pending != outer && fi->state != pending_state)
		talloc_free(pending);
	return rc;
}
