/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/report.h"

#include <inttypes.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/stats.h>
#include <osmocom/core/talloc.h>

#include "report/job.h"
#include "report/text.h"

#define STOP_WAIT_MS 2000

#define VERDICT_COUNTERS \
	{ "verdict:pass", "Messages that matched no rule" }, { "verdict:monitor", "Messages forwarded and reported" }, \
		{ "verdict:reject", "Messages rejected" }, \
	{ \
		"verdict:drop", "Messages dropped" \
	}

static const struct rate_ctr_desc total_counters[] = {
	VERDICT_COUNTERS,
	{ "direction:inbound", "Messages from outside" },
	{ "direction:outbound", "Messages from home to outside" },
	{ "direction:internal", "Messages from home to home" },
	{ "answer:sent", "Rejections answered" },
	{ "answer:withheld", "Rejections not answered, by the rate limit" },
	{ "log:held_back", "Findings not logged, by the rate limit" },
};

static const struct rate_ctr_desc interconnect_counters[] = { VERDICT_COUNTERS };

static const struct rate_ctr_desc rule_counters[] = {
	{ "matched", "Messages that matched" },
	{ "action:monitor", "Matches with the action monitor" },
	{ "action:reject", "Matches with the action reject" },
	{ "action:drop", "Matches with the action drop" },
};

enum {
	TABLE_EXPIRED,
	TABLE_REPLACED,
	TABLE_REFUSED
};

static const struct rate_ctr_desc table_counters[] = {
	{ "expired", "Entries that ran out of time" },
	{ "replaced", "Entries replaced by a sender that had used its share" },
	{ "refused", "Entries not made, as the table was full" },
};

#define GROUP(name, prefix, text) \
	static const struct rate_ctr_group_desc name##_group = { prefix, text, OSMO_STATS_CLASS_GLOBAL, \
								 ARRAY_SIZE(name##_counters), name##_counters }
GROUP(total, "screening", "Screening");
GROUP(interconnect, "screening:interconnect", "Screening on interconnect");
GROUP(rule, "screening:rule", "Screening rule");
GROUP(table, "screening:table", "Screening table");

static struct rate_ctr_group *named_group(struct ss_report *report, const struct rate_ctr_group_desc *desc,
					  unsigned int index, const char *name)
{
	struct rate_ctr_group *group = rate_ctr_group_alloc(report, desc, index);
	char *safe = talloc_strdup(report, name);

	OSMO_ASSERT(group && safe);
	/* It becomes part of a statsd line. */
	osmo_identifier_sanitize_buf(safe, NULL, '_');
	for (char *colon = safe; (colon = strchr(colon, ':'));)
		*colon = '_';
	rate_ctr_group_set_name(group, safe);
	talloc_free(safe);
	return group;
}

struct ss_report *ss_report_alloc(void *ctx, const struct osmo_sigscreen *engine, int log_category)
{
	struct ss_report *report = talloc_zero(ctx, struct ss_report);
	struct ss_table_info tables[SS_TABLES];

	OSMO_ASSERT(report);
	report->engine = engine;
	report->log_category = log_category;
	report->totals = rate_ctr_group_alloc(report, &total_group, 0);
	for (unsigned int i = 0; i < ss_rule_count(); i++)
		report->rules[i] = named_group(report, &rule_group, i, ss_rule_at(i)->id);
	ss_state_tables(&engine->state, tables);
	for (unsigned int i = 0; i < SS_TABLES; i++)
		report->tables[i] = named_group(report, &table_group, i, tables[i].name);
	ss_report_policy_changed(report);
	return report;
}

static struct rate_ctr_group *take_group(struct ss_report *report, const char *name)
{
	for (unsigned int i = 0; i < report->n_interconnects; i++) {
		struct rate_ctr_group *group = report->interconnects[i].group;

		if (group && !strcmp(report->interconnects[i].name, name)) {
			report->interconnects[i].group = NULL;
			return group;
		}
	}
	return named_group(report, &interconnect_group, report->next_group_index++, name);
}

/* An interconnect keeps its counters for as long as it keeps its name. */
void ss_report_policy_changed(struct ss_report *report)
{
	const struct ss_policy *policy = report->engine->policy;
	struct ss_interconnect_counters *all =
		talloc_array(report, struct ss_interconnect_counters, policy->n_interconnects);

	OSMO_ASSERT(all);
	for (unsigned int i = 0; i < policy->n_interconnects; i++) {
		all[i].name = talloc_strdup(all, policy->interconnects[i].name);
		all[i].group = take_group(report, all[i].name);
	}
	for (unsigned int i = 0; i < report->n_interconnects; i++)
		rate_ctr_group_free(report->interconnects[i].group);
	talloc_free(report->interconnects);
	report->interconnects = all;
	report->n_interconnects = policy->n_interconnects;
}

void ss_report_start(struct ss_report *report, uint64_t now_us)
{
	report->running = true;
	report->summarised_us = now_us;
}

void ss_report_stop(struct ss_report *report)
{
	report->running = false;
	ss_jobs_finish(STOP_WAIT_MS);
}

/* Each rule has its own limit, so that a flood of one finding hides no other. */
static void log_finding(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_log_limit *limit = &report->limits[verdict->rule];
	const struct ss_message *m = verdict->message;
	char line[SS_LINE_SIZE];
	struct ss_event event;

	if (!log_check_level(report->log_category, LOGL_NOTICE))
		return;
	if (!ss_bucket_take(&limit->bucket, m->policy->settings[SS_SET_LOG_RATE], m->state->now_us)) {
		limit->held_back++;
		rate_ctr_inc2(report->totals, SS_CTR_LOG_HELD_BACK);
		return;
	}
	ss_event_fill(&event, verdict);
	ss_finding_line(line, sizeof(line), &event);
	LOGP(report->log_category, LOGL_NOTICE, "%s\n", line);
}

void ss_report_verdict(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;

	rate_ctr_inc2(report->totals, verdict->action);
	rate_ctr_inc2(report->totals, SS_CTR_DIRECTION + m->direction);
	if (!m->link->trusted)
		rate_ctr_inc2(report->interconnects[m->link->index].group, verdict->action);
	if (!verdict->n_findings)
		return;
	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		rate_ctr_inc2(report->rules[verdict->findings[i].rule], 0);
		rate_ctr_inc2(report->rules[verdict->findings[i].rule], verdict->findings[i].action);
	}
	if (verdict->answer.len || verdict->answer_withheld)
		rate_ctr_inc2(report->totals, verdict->answer.len ? SS_CTR_ANSWER_SENT : SS_CTR_ANSWER_WITHHELD);
	log_finding(report, verdict);
}

static uint64_t catch_up(struct rate_ctr_group *group, unsigned int index, uint64_t value)
{
	struct rate_ctr *counter = rate_ctr_group_get_ctr(group, index);
	uint64_t more = value - counter->current;

	rate_ctr_add(counter, (int)more);
	return more;
}

static void report_tables(struct ss_report *report)
{
	struct ss_table_info tables[SS_TABLES];

	ss_state_tables(&report->engine->state, tables);
	for (unsigned int i = 0; i < SS_TABLES; i++) {
		const struct ss_table *table = tables[i].table;
		uint64_t replaced = catch_up(report->tables[i], TABLE_REPLACED, table->evicted);
		uint64_t refused = catch_up(report->tables[i], TABLE_REFUSED, table->refused);

		catch_up(report->tables[i], TABLE_EXPIRED, table->expired);
		if (replaced || refused)
			LOGP(report->log_category, LOGL_ERROR,
			     "Table %s is short of room (%u of %u): %" PRIu64 " entries replaced, %" PRIu64
			     " refused\n",
			     tables[i].name, table->used, table->limit, replaced, refused);
	}
}

/* Does its work once a second. */
void ss_report_tick(struct ss_report *report)
{
	if (report->engine->state.now_us - report->summarised_us < SS_SECOND)
		return;
	report->summarised_us = report->engine->state.now_us;
	for (unsigned int i = 0; i < ss_rule_count(); i++) {
		if (report->limits[i].held_back)
			LOGP(report->log_category, LOGL_NOTICE, "%s: %" PRIu64 " more findings held back by log-rate\n",
			     ss_rule_at(i)->id, report->limits[i].held_back);
		report->limits[i].held_back = 0;
	}
	report_tables(report);
}
