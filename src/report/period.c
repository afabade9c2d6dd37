/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdlib.h>

#include <osmocom/core/talloc.h>

#include "base/hash.h"
#include "event/text.h"
#include "report/report.h"

/* When rows run out, one more column becomes "other". The last fold has a row for each outcome, and for each
 * verdict that `mode enforce` would give. */
enum fold {
	FOLD_NOTHING,
	FOLD_CALLING,
	FOLD_OPERATION,
	FOLD_RULE,
};

#define FOLDED_ROWS 1000

void ss_period_release(struct ss_period *period)
{
	if (!period || --period->users)
		return;
	ss_table_release(&period->rows);
	talloc_free(period);
}

void ss_period_turn(struct ss_report *report, uint64_t now_us)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);
	uint64_t len_us = policy->settings[SS_SET_SUMMARY_PERIOD] * SS_SECOND, boundary = now_us - now_us % len_us;
	struct ss_period *ended = report->periods.current, *next = talloc(report, struct ss_period);

	OSMO_ASSERT(next);
	*next = (struct ss_period){
		.users = 1,
		.start_us = ended && now_us >= ended->end_us ? OSMO_MAX(boundary, ended->end_us) : now_us,
		.end_us = boundary + len_us,
		.seconds = policy->settings[SS_SET_SUMMARY_PERIOD],
		.omit = policy->privacy.omit,
		.rows = { .entry_size = sizeof(struct ss_period_row), .limit = UINT32_MAX },
	};
	report->periods.current = next;
	if (!ended)
		return;
	ended->end_us = OSMO_MIN(ended->end_us, now_us);
	ss_period_release(report->periods.previous);
	report->periods.previous = ended;
	ss_period_write(report, ended);
}

void ss_period_turn_if_due(struct ss_report *report, uint64_t now_us)
{
	if (now_us >= report->periods.current->end_us)
		ss_period_turn(report, now_us);
}

static const char *operation_of(const struct osmo_sigscreen_verdict *verdict, char *buf, size_t size)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);

	if (verdict->message->protocol->operation_of)
		return verdict->message->protocol->operation_of(verdict, buf, size);
	return invoke ? invoke->name : "message";
}

static uint64_t hash_calling(uint64_t hash, const struct ss_message *m)
{
	return m->protocol->hash_sender ? m->protocol->hash_sender(hash, m) : ss_hash(hash, m->calling.number);
}

/* Ordinary traffic leaves half the rows for findings. */
static struct ss_period_row *add_row(struct ss_period *period, uint64_t key, enum fold fold, uint32_t limit,
				     bool passed)
{
	struct ss_period_row *row;

	if (period->used[fold] >= limit || (passed && period->used_by_passed[fold] >= limit / 2))
		return NULL;
	row = ss_table_add(&period->rows, (uint32_t)key, SS_NEVER);
	if (!row)
		return NULL;
	period->used[fold]++;
	period->used_by_passed[fold] += passed;
	row->key = key;
	return row;
}

static void name_calling(struct ss_period_row *row, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event event;

	ss_event_fill(&event, verdict);
	OSMO_STRLCPY_ARRAY(row->calling, ss_event_party_name(&event.calling));
	ss_event_redact(&event, verdict);
	row->omits_calling = !*ss_event_party_name(&event.calling);
}

void ss_period_count(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const char *rule = verdict->n_findings ? osmo_sigscreen_verdict_rule(verdict) : "", *operation;
	enum osmo_sigscreen_action enforced = verdict->enforced > verdict->action ? verdict->enforced : 0;
	const char *enforced_rule = enforced ? ss_rule_id(m->policy, verdict->enforced_rule) : "";
	enum ss_outcome outcome = ss_verdict_outcome(verdict);
	struct ss_period_row *row = NULL;
	char buf[sizeof(row->operation)];
	struct ss_period *period;
	uint64_t keys[SS_FOLDS];

	ss_period_turn_if_due(report, m->state->now_us);
	period = report->periods.current;
	period->totals[outcome]++;
	period->would_stop += !!enforced;
	operation = operation_of(verdict, buf, sizeof(buf));
	keys[FOLD_RULE] = ss_hash(m->state->secret, outcome + SS_NUM_OUTCOMES * enforced);
	keys[FOLD_OPERATION] = ss_hash_text(keys[FOLD_RULE], rule);
	if (enforced)
		keys[FOLD_OPERATION] = ss_hash(keys[FOLD_OPERATION], ss_hash_text(m->state->secret, enforced_rule));
	keys[FOLD_CALLING] = ss_hash_text(keys[FOLD_OPERATION], operation);
	keys[FOLD_NOTHING] = hash_calling(keys[FOLD_CALLING], m);
	/* What is left out of a row depends on which end is ours. */
	if (period->omit)
		keys[FOLD_NOTHING] = ss_hash(keys[FOLD_NOTHING], m->direction);

	for (enum fold fold = 0; fold < SS_FOLDS && !row; fold++) {
		row = ss_table_find(&period->rows, (uint32_t)keys[fold], 0, struct ss_period_row, key, keys[fold]);
		if (row)
			break;
		row = add_row(period, keys[fold], fold, fold ? FOLDED_ROWS : m->policy->settings[SS_SET_SUMMARY_ROWS],
			      outcome == SS_PASSED);
		if (!row)
			continue;
		row->outcome = outcome;
		OSMO_STRLCPY_ARRAY(row->rule, fold < FOLD_RULE ? rule : SS_OTHER);
		row->enforced = enforced;
		OSMO_STRLCPY_ARRAY(row->enforced_rule, fold < FOLD_RULE || !enforced ? enforced_rule : SS_OTHER);
		OSMO_STRLCPY_ARRAY(row->operation, fold < FOLD_OPERATION ? operation : SS_OTHER);
		OSMO_STRLCPY_ARRAY(row->calling, SS_OTHER);
		row->omits_calling = period->omit & SS_OMIT_ORIGINS;
		if (fold == FOLD_NOTHING)
			name_calling(row, verdict);
	}
	if (row)
		row->count++;
}

const struct ss_period_row **ss_period_sorted(const struct ss_period *period,
					      int (*compare)(const void *, const void *))
{
	const struct ss_period_row **rows = calloc(period->rows.used + 1, sizeof(void *)), *row;
	size_t n = 0;

	if (!rows)
		return NULL;
	ss_table_for_each (row, &period->rows, 0)
		rows[n++] = row;
	qsort(rows, n, sizeof(void *), compare);
	return rows;
}
