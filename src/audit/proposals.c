/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/proposals.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/hashtable.h>
#include <osmocom/core/talloc.h>

#include "audit/listing.h"
#include "base/hash.h"

/* For partners, and as many again for strangers, who so cannot crowd them out. */
#define MAX_PROPOSALS 10000
/* The most by which a GT may differ from the one before it in a set. */
#define NEIGHBOURHOOD 10

struct proposal {
	struct hlist_node by_line;
	struct llist_head in_order;
	struct ss_exception exception;
	uint64_t count, last_message;
	char *first; /* its frame, rule and reason */
	bool is_done; /* printed, or not needed */
	struct proposal *lowest, *next; /* of the neighbours that share its line; NULL without any */
};

static DEFINE_HASHTABLE(by_line, 12);
static LLIST_HEAD(in_order);
static unsigned int n_proposals, n_for_partners;
static uint64_t no_room;

static int compare_what(const struct ss_exception *a, const struct ss_exception *b)
{
	return a->is_whitelist != b->is_whitelist ? a->is_whitelist - b->is_whitelist : strcmp(a->what, b->what);
}

static struct proposal *find_or_add(const struct ss_scan *scan, const struct ss_exception *e)
{
	uint64_t hash = ss_hash_text(ss_hash_text(ss_engine_state(scan->engine)->secret, e->what), e->who);
	bool is_for_partner = ss_is_partner(e->owner);
	struct proposal *p;

	hash_for_each_possible (by_line, p, by_line, hash) {
		if (!compare_what(&p->exception, e) && !strcmp(p->exception.who, e->who))
			return p;
	}
	if ((is_for_partner ? n_for_partners : n_proposals - n_for_partners) == MAX_PROPOSALS)
		return NULL;
	n_proposals++;
	n_for_partners += is_for_partner;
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
	if (!p->exception.opens)
		p->exception.opens = e->opens;
	p->exception.would_stop |= e->would_stop;
	p->exception.needs_own_line |= e->needs_own_line;
}

/* A dialogue that opens without an operation is let through by the entry for the one that followed. */
static bool is_covered(const struct ss_exception *e)
{
	const struct proposal *p;

	if (!e->is_whitelist || !e->gt || e->operation_id >= 0 || (e->barred && ss_is_partner(e->owner)))
		return false;
	llist_for_each_entry (p, &in_order, in_order) {
		const struct ss_exception *other = &p->exception;
		const struct ss_operation *op = other->gt == e->gt ? ss_operation_by_id(other->operation_id) : NULL;

		if (op && op->application == e->context.application && ss_context_contains(e->context, op))
			return true;
	}
	return false;
}

static bool is_live(const struct ss_exception *e)
{
	return !e->barred && !e->still_stopped_by;
}

static int compare_lines(const void *pa, const void *pb)
{
	const struct ss_exception *a = &(*(struct proposal *const *)pa)->exception;
	const struct ss_exception *b = &(*(struct proposal *const *)pb)->exception;
	int order = compare_what(a, b);

	order = order ? order : strcmp(a->owner->name, b->owner->name);
	order = order ? order : OSMO_CMP(ss_number_len(a->gt), ss_number_len(b->gt));
	return order ? order : OSMO_CMP(ss_number_value(a->gt), ss_number_value(b->gt));
}

static uint64_t distance(const struct proposal *lower, const struct proposal *higher)
{
	return ss_number_value(higher->exception.gt) - ss_number_value(lower->exception.gt);
}

static bool are_neighbours(const struct proposal *lower, const struct proposal *higher)
{
	const struct ss_exception *a = &lower->exception, *b = &higher->exception;

	return !compare_what(a, b) && a->owner == b->owner && ss_number_len(a->gt) == ss_number_len(b->gt) &&
	       distance(lower, higher) <= NEIGHBOURHOOD;
}

static void link_neighbours(const struct ss_scan *scan)
{
	struct proposal **all = talloc_array(scan->ctx, struct proposal *, n_proposals + 1), *p;
	size_t n = 0;

	OSMO_ASSERT(all);
	llist_for_each_entry (p, &in_order, in_order) {
		if (!p->is_done && is_live(&p->exception) && p->exception.gt && !p->exception.needs_own_line)
			all[n++] = p;
	}
	qsort(all, n, sizeof(void *), compare_lines);
	for (size_t i = 1; i < n; i++) {
		if (!are_neighbours(all[i - 1], all[i]))
			continue;
		all[i - 1]->next = all[i];
		all[i]->lowest = all[i - 1]->lowest = all[i - 1]->lowest ? all[i - 1]->lowest : all[i - 1];
	}
	talloc_free(all);
}

/* Two sets of one name become one. So the name says what the set is for, and is none that is configured. */
static void name_set(char *name, size_t size, const struct ss_scan *scan, const struct ss_exception *lowest)
{
	int len = snprintf(name, size, "%s-%s", lowest->what, SS_NUMBER_STR(lowest->gt));

	for (unsigned int n = 2; ss_config_find(ss_engine_policy(scan->engine)->config, SS_BLOCK_GT_SET, name); n++)
		snprintf(name + len, size - len, "-%u", n);
}

/* It holds the GTs that were seen and no other: the number between two of them may be another node's or network's. */
static void print_set(const char *name, const struct proposal *p)
{
	printf(" gt-set %s\n", name);
	for (; p; p = p->next) {
		const struct proposal *first = p;

		while (p->next && distance(p, p->next) == 1)
			p = p->next;
		if (p == first)
			printf("  gt %s\n", SS_NUMBER_STR(p->exception.gt));
		else
			printf("  range %s %s\n", SS_NUMBER_STR(first->exception.gt), SS_NUMBER_STR(p->exception.gt));
	}
	/* The VTY, unlike a file, does not leave a node by indentation. */
	puts("  exit");
}

static void print_heading(const struct ss_scan *scan, const struct proposal *p)
{
	printf(" !\n ! %s message%s (%s)%s; first, %s\n", SS_VOLUME_STR(scan->privacy, p->count),
	       p->count == 1 && !(scan->privacy->omit & SS_OMIT_VOLUMES) ? "" : "s",
	       ss_operator_name(p->exception.owner), p->exception.would_stop ? "" : ", only monitored", p->first);
}

static void print_line(const struct ss_exception *e)
{
	if (e->barred)
		printf(" ! Not proposed: %s\n", e->barred);
	else if (e->still_stopped_by)
		printf(" ! Not proposed: %s would still stop these messages\n", e->still_stopped_by);
	else if (e->opens)
		printf(" ! WARNING: this opens location or identity queries: %s\n", e->opens);
	fputs(is_live(e) ? " " : " ! ", stdout);
	if (e->is_whitelist)
		printf("whitelist %s operation %s\n", e->who, e->what);
	else
		printf("rule %s action pass%s%s\n", e->what, *e->who ? " for " : "", e->who);
}

/* In the place of the one that was seen first. */
static void print_neighbours(const struct ss_scan *scan, const struct proposal *earliest)
{
	struct proposal all = *earliest;
	struct ss_exception *e = &all.exception;
	char name[SS_NAME_SIZE];

	all.count = 0;
	for (struct proposal *p = earliest->lowest; p; p = p->next) {
		all.count += p->count;
		e->would_stop |= p->exception.would_stop;
		e->opens = e->opens ? e->opens : p->exception.opens;
		p->is_done = true;
	}
	name_set(name, sizeof(name), scan, &earliest->lowest->exception);
	snprintf(e->who, sizeof(e->who), "gt-set %s", name);
	print_heading(scan, &all);
	puts(" ! Neighbouring GTs. The set holds those that were seen, and no other");
	print_set(name, earliest->lowest);
	print_line(e);
}

bool ss_proposals_print(const struct ss_scan *scan)
{
	struct proposal *p;

	puts(n_proposals ?
		     "! Exceptions to review. A capture may hold attacks, and these lines would let them in too." :
		     "! No message matched a rule, so no exception is needed.");
	puts("screening");
	llist_for_each_entry (p, &in_order, in_order)
		p->is_done = is_covered(&p->exception);
	link_neighbours(scan);
	llist_for_each_entry (p, &in_order, in_order) {
		if (p->is_done)
			continue;
		if (p->lowest) {
			print_neighbours(scan, p);
			continue;
		}
		print_heading(scan, p);
		print_line(&p->exception);
	}
	if (no_room) {
		printf(" !\n ! %s more findings have no line here\n", SS_VOLUME_STR(scan->privacy, no_room));
		fprintf(stderr,
			"osmo-sigscreen-scan: only the first %u exceptions for partners, and for others, are listed\n",
			MAX_PROPOSALS);
	}
	puts(" exit");
	return !no_room;
}
