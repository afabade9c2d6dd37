/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "scan/proposals.h"

#include <stdio.h>
#include <string.h>

#include <osmocom/core/hashtable.h>
#include <osmocom/core/talloc.h>

#include "policy/hash.h"
#include "scan/listing.h"

#define MAX_PROPOSALS 10000

struct proposal {
	struct hlist_node by_line;
	struct llist_head in_order;
	struct ss_exception exception;
	uint64_t count, last_message;
	char *first; /* its frame, rule and reason */
};

static DEFINE_HASHTABLE(by_line, 12);
static LLIST_HEAD(in_order);
static unsigned int n_proposals;
static uint64_t no_room;

static struct proposal *find_or_add(const struct ss_scan *scan, const struct ss_exception *e)
{
	uint64_t hash = ss_hash_text(scan->engine->state.secret, e->line);
	struct proposal *p;

	hash_for_each_possible (by_line, p, by_line, hash) {
		if (!strcmp(p->exception.line, e->line))
			return p;
	}
	if (n_proposals == MAX_PROPOSALS)
		return NULL;
	n_proposals++;
	p = talloc_zero(scan->ctx, struct proposal);
	OSMO_ASSERT(p);
	p->exception = *e;
	hash_add(by_line, &p->by_line, hash);
	llist_add_tail(&p->in_order, &in_order);
	return p;
}

void ss_proposals_add(const struct ss_scan *scan, const struct ss_exception *e, const struct ss_event *event,
		      uint64_t message)
{
	struct proposal *p = find_or_add(scan, e);

	if (!p) {
		no_room++;
		return;
	}
	p->count += p->last_message != message;
	p->last_message = message;
	/* A whitelist entry lifts several rules at once, so one that it must not lift bars it, and is the example. */
	if (!p->first || (e->barred && !p->exception.barred)) {
		talloc_free(p->first);
		p->first = talloc_asprintf(p, "%s%s: %s", SS_PLACE_STR(event), event->rule, event->reason);
		OSMO_ASSERT(p->first);
		p->exception.barred = e->barred;
	}
	if (!e->still_stopped_by)
		p->exception.still_stopped_by = NULL;
	if (e->operation_id >= 0)
		p->exception.operation_id = e->operation_id;
	p->exception.would_stop |= e->would_stop;
}

/* A dialogue that opens without an operation is let through by the entry for the one that followed. */
static bool is_covered(const struct ss_exception *e)
{
	const struct proposal *p;

	if (!e->gt || e->operation_id >= 0 || e->barred)
		return false;
	llist_for_each_entry (p, &in_order, in_order) {
		const struct ss_exception *other = &p->exception;
		const struct ss_operation *op = other->gt == e->gt ? ss_operation_by_id(other->operation_id) : NULL;

		if (op && op->application == e->context.application && ss_context_contains(e->context, op))
			return true;
	}
	return false;
}

static void print_proposal(const struct ss_scan *scan, const struct proposal *p)
{
	const struct ss_exception *e = &p->exception;

	printf(" !\n ! %s message%s (%s)%s; first, %s\n", SS_VOLUME_STR(scan->privacy, p->count),
	       p->count == 1 && !(scan->privacy->omit & SS_OMIT_VOLUMES) ? "" : "s", e->owner,
	       e->would_stop ? "" : ", only monitored", p->first);
	if (e->barred)
		printf(" ! Not proposed: %s\n", e->barred);
	else if (e->still_stopped_by)
		printf(" ! Not proposed: %s would still stop these messages\n", e->still_stopped_by);
	printf(" %s%s\n", e->barred || e->still_stopped_by ? "! " : "", e->line);
}

bool ss_proposals_print(const struct ss_scan *scan)
{
	const struct proposal *p;

	puts(n_proposals ?
		     "! Exceptions to review. A capture may hold attacks, and these lines would let them in too." :
		     "! No message matched a rule, so no exception is needed.");
	puts("screening");
	llist_for_each_entry (p, &in_order, in_order) {
		if (!is_covered(&p->exception))
			print_proposal(scan, p);
	}
	if (no_room) {
		printf(" !\n ! %s more findings have no line here\n", SS_VOLUME_STR(scan->privacy, no_room));
		fprintf(stderr, "osmo-sigscreen-scan: only the first %u exceptions are listed\n", MAX_PROPOSALS);
	}
	return !no_room;
}
