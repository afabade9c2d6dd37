/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --compare: two engines judge each message, and those whose action changes are listed. */
#include <inttypes.h>
#include <stdio.h>

#include <osmocom/core/hashtable.h>
#include <osmocom/core/talloc.h>

#include "audit/account.h"
#include "audit/listing.h"

#define MAX_WAITING 16384

enum side {
	BEFORE,
	AFTER,
};

/* One engine's verdict, waiting for the other's: at most a moment, unless that engine holds the segment. */
struct half {
	struct hlist_node by_serial;
	struct llist_head by_age;
	uint64_t serial;
	bool is_message; /* false if the engine gave no verdict */
	struct ss_event *event; /* NULL if it passed, and the other engine's will do */
};

static DEFINE_HASHTABLE(waiting, 12);
static LLIST_HEAD(oldest_first);
static unsigned int n_waiting;
static uint64_t submitted, paired, messages;
static uint64_t changes[SS_ACTIONS][SS_ACTIONS];

static void forget(struct half *half)
{
	hash_del(&half->by_serial);
	llist_del(&half->by_age);
	talloc_free(half);
	n_waiting--;
}

static void keep(const struct ss_scan *scan, enum side side, uint64_t serial,
		 const struct osmo_sigscreen_verdict *verdict)
{
	struct half *half = talloc_zero(scan->ctx, struct half);

	OSMO_ASSERT(half);
	half->serial = serial;
	half->is_message = verdict;
	if (verdict && (verdict->n_findings || side == AFTER)) {
		half->event = talloc(half, struct ss_event);
		OSMO_ASSERT(half->event);
		ss_scan_event(half->event, scan, verdict);
	}
	hash_add(waiting, &half->by_serial, serial);
	llist_add_tail(&half->by_age, &oldest_first);
	if (++n_waiting > MAX_WAITING)
		forget(llist_first_entry(&oldest_first, struct half, by_age));
}

/* The side without an event let the message pass. */
static void list_change(const struct ss_scan *scan, const struct ss_event *before, const struct ss_event *after)
{
	struct ss_event passed;

	if (!before && !after)
		return;
	passed = before ? *before : *after;
	passed.action = OSMO_SIGSCREEN_PASS;
	*passed.rule = *passed.rules = *passed.reason = *passed.returned = '\0';
	before = before ? before : &passed;
	after = after ? after : &passed;
	changes[before->action][after->action]++;
	ss_list_event(scan, after, before);
}

static void pair(const struct ss_scan *scan, enum side side, const struct half *first,
		 const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_event *events[2] = { first->event, first->event };
	struct ss_event event;

	paired++;
	messages += first->is_message || verdict;
	if ((first->event ? first->event->action : OSMO_SIGSCREEN_PASS) ==
	    (verdict ? verdict->action : OSMO_SIGSCREEN_PASS))
		return;
	if (verdict)
		ss_scan_event(&event, scan, verdict);
	events[side] = verdict ? &event : NULL;
	list_change(scan, events[BEFORE], events[AFTER]);
}

/* No verdict is for link management that passes. */
static void take(const struct ss_scan *scan, enum side side, uint64_t serial,
		 const struct osmo_sigscreen_verdict *verdict)
{
	struct half *half;

	hash_for_each_possible (waiting, half, by_serial, serial) {
		if (half->serial == serial) {
			pair(scan, side, half, verdict);
			forget(half);
			return;
		}
	}
	keep(scan, side, serial, verdict);
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_scan *scan = priv;

	take(scan, verdict->message->policy == ss_engine_policy(scan->engine) ? BEFORE : AFTER, verdict->input->user[2],
	     verdict);
}

static void submit(struct ss_scan *scan, const struct osmo_sigscreen_input *input)
{
	struct osmo_sigscreen_input numbered = *input;

	numbered.user[2] = ++submitted;
	if (!osmo_sigscreen_submit(scan->engine, &numbered))
		take(scan, BEFORE, submitted, NULL);
	if (!osmo_sigscreen_submit(scan->other, &numbered))
		take(scan, AFTER, submitted, NULL);
}

static void start(struct ss_scan *scan)
{
	ss_list_start(scan);
}

static bool finish(struct ss_scan *scan)
{
	/* JSON and CSV have one message a line, and nothing else. */
	FILE *out = scan->options.format == SS_FORMAT_TEXT ? stdout : stderr;
	uint64_t changed = 0;

	if (ss_account_no_file_read(scan->capture))
		return false;
	for (int i = 0; i < SS_ACTIONS * SS_ACTIONS; i++)
		changed += changes[i / SS_ACTIONS][i % SS_ACTIONS];
	fflush(stdout);
	fprintf(out, "%sMessages: %s\nChanged:  %s\n", changed && out == stdout ? "\n" : "",
		SS_VOLUME_STR(scan->privacy, messages), SS_VOLUME_STR(scan->privacy, changed));
	for (int from = 0; from < SS_ACTIONS; from++) {
		for (int to = 0; to < SS_ACTIONS; to++) {
			if (changes[from][to])
				fprintf(out, "  %s -> %s: %s\n", ss_action_name(from), ss_action_name(to),
					SS_VOLUME_STR(scan->privacy, changes[from][to]));
		}
	}
	if (paired < submitted)
		fprintf(stderr, "%" PRIu64 " segments were not compared: more than %u were held by one engine alone\n",
			submitted - paired, MAX_WAITING);
	return paired == submitted;
}

const struct ss_job ss_job_compare = { .start = start, .submit = submit, .on_verdict = on_verdict, .finish = finish };
