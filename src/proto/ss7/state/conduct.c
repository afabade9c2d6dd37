/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/conduct.h"

#include <stdlib.h>
#include <string.h>

#include <osmocom/core/utils.h>

/* A sweep may skip a few numbers, or take equal strides. */
#define MAX_GAP 8
#define MAX_STRIDE 100000
/* With more of the sender's other messages between two steps, they are chance. */
#define MAX_BETWEEN 32
#define MAX_PAUSE 30 /* seconds */

void ss_conducts_init(struct ss_conducts *conducts)
{
	ss_shared_init(&conducts->all, sizeof(struct ss_conduct), 30 * SS_SECOND);
}

struct ss_conduct *ss_conduct_find(const struct ss_conducts *conducts, uint64_t key, uint32_t now)
{
	return ss_table_find(&conducts->all.table, key, now, struct ss_conduct, key, key);
}

/* NULL if there is no room. */
struct ss_conduct *ss_conduct_of(struct ss_conducts *conducts, uint64_t account, uint64_t key, uint32_t now)
{
	struct ss_conduct *conduct = ss_conduct_find(conducts, key, now);
	uint32_t expires = now + 2 * conducts->window;

	if (conduct && conduct->shared.entry.expires != expires)
		ss_shared_touch(&conducts->all, &conduct->shared, expires);
	else if (!conduct && (conduct = ss_shared_add(&conducts->all, account, key, expires)))
		conduct->key = key;
	return conduct;
}

static bool is_alive(const struct ss_conduct *conduct, const struct ss_run *run, uint32_t now)
{
	return run->last && conduct->serial - run->serial <= MAX_BETWEEN && ss_elapsed(now, run->time) <= MAX_PAUSE;
}

static bool widens(const struct ss_run *run, uint64_t gt)
{
	return gt < run->low || gt > run->high;
}

static bool continues(const struct ss_run *run, uint64_t gt)
{
	int64_t step = (int64_t)(gt - run->last);

	return llabs(step) <= MAX_GAP || (step == run->step && widens(run, gt));
}

/* The longest that the GT continues, or -1. */
static int run_of(const struct ss_conduct *conduct, uint64_t gt, uint32_t now)
{
	int best = -1;

	for (int i = 0; i < SS_RUNS; i++) {
		const struct ss_run *run = &conduct->runs[i];

		if (continues(run, gt) && is_alive(conduct, run, now) &&
		    (best < 0 || run->count > conduct->runs[best].count))
			best = i;
	}
	return best;
}

uint32_t ss_conduct_run_length(const struct ss_conduct *conduct, uint64_t gt, uint32_t now)
{
	int i = run_of(conduct, gt, now);

	return i < 0 ? 1 : conduct->runs[i].count + widens(&conduct->runs[i], gt);
}

/* The shortest, and of those the stalest. */
static struct ss_run *least_run(struct ss_conduct *conduct, uint32_t now)
{
	struct ss_run *least = conduct->runs;

	for (struct ss_run *run = least; run < conduct->runs + SS_RUNS; run++) {
		if (!is_alive(conduct, run, now))
			return run;
		if (run->count < least->count ||
		    (run->count == least->count && (int32_t)(run->serial - least->serial) < 0))
			least = run;
	}
	return least;
}

void ss_conduct_note_gt(struct ss_conduct *conduct, uint64_t gt, uint32_t now)
{
	int64_t stride = (int64_t)(gt - conduct->previous);
	int i = run_of(conduct, gt, now);
	struct ss_run *run = i < 0 ? least_run(conduct, now) : &conduct->runs[i];

	if (i < 0)
		*run = (struct ss_run){ gt, gt, gt, .step = llabs(stride) <= MAX_STRIDE ? (int32_t)stride : 0,
					.count = 1 };
	run->count += widens(run, gt);
	run->low = OSMO_MIN(run->low, gt);
	run->high = OSMO_MAX(run->high, gt);
	run->last = conduct->previous = gt;
	run->serial = ++conduct->serial;
	run->time = now;
}

/* A node has served a request to that GT, so it was not tried blindly. */
void ss_conduct_excuse_gt(struct ss_conduct *conduct, uint64_t gt)
{
	for (struct ss_run *run = conduct->runs; run < conduct->runs + SS_RUNS; run++) {
		if (run->count && gt >= run->low && gt <= run->high)
			run->count--;
	}
}

unsigned int ss_conduct_ssns(const struct ss_conduct *conduct, uint8_t ssn, uint32_t window, uint32_t now)
{
	unsigned int n = 0;

	if (ss_elapsed(now, conduct->ssns_since) >= window)
		return 1;
	for (unsigned int i = 0; i < ARRAY_SIZE(conduct->ssns); i++)
		n += __builtin_popcountll(conduct->ssns[i] | (uint64_t)(ssn / 64 == i) << ssn % 64);
	return n;
}

void ss_conduct_note_ssn(struct ss_conduct *conduct, uint8_t ssn, uint32_t window, uint32_t now)
{
	if (ss_elapsed(now, conduct->ssns_since) >= window) {
		memset(conduct->ssns, 0, sizeof(conduct->ssns));
		conduct->ssns_since = now;
	}
	conduct->ssns[ssn / 64] |= 1ULL << ssn % 64;
}
