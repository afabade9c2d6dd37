/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/report.h"

#include <inttypes.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/stats.h>
#include <osmocom/core/talloc.h>

#include "base/job.h"
#include "event/text.h"

#define STOP_WAIT_MS 2000

#define VERDICT_COUNTERS \
	{ "verdict:pass", "Messages that matched no rule" }, { "verdict:monitor", "Messages forwarded and reported" }, \
		{ "verdict:reject", "Messages rejected" }, \
	{ \
		"verdict:drop", "Messages dropped" \
	}

#define WOULD_COUNTERS(what) \
	{ "would:reject", what " that only mode monitor kept from being rejected" }, \
	{ \
		"would:drop", what " that only mode monitor kept from being dropped" \
	}

static const struct rate_ctr_desc total_counters[] = {
	VERDICT_COUNTERS,
	{ "direction:inbound", "Messages from outside" },
	{ "direction:outbound", "Messages from home to outside" },
	{ "direction:internal", "Messages from home to home" },
	{ "answer:sent", "Rejections answered" },
	{ "answer:withheld", "Rejections not answered, by the rate limit" },
	{ "log:held_back", "Findings not logged, by the rate limit" },
	WOULD_COUNTERS("Messages"),
};

static const struct rate_ctr_desc interconnect_counters[] = { VERDICT_COUNTERS, WOULD_COUNTERS("Messages") };

static const struct rate_ctr_desc rule_counters[] = {
	{ "matched", "Messages that matched" },
	{ "action:monitor", "Matches with the action monitor" },
	{ "action:reject", "Matches with the action reject" },
	{ "action:drop", "Matches with the action drop" },
	WOULD_COUNTERS("Matches"),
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

struct rate_ctr_group *ss_report_group(struct ss_report *report, const struct rate_ctr_group_desc *desc,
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
	const struct ss_state *state = ss_engine_state(engine);

	OSMO_ASSERT(report);
	report->engine = engine;
	report->log_category = log_category;
	report->totals = rate_ctr_group_alloc(report, &total_group, 0);
	report->tables = talloc_array(report, struct rate_ctr_group *, state->n_tables);
	OSMO_ASSERT(report->tables);
	ss_for_each_named_table (t, state)
		report->tables[t - state->tables] = ss_report_group(report, &table_group, t->counter, t->name);
	INIT_LLIST_HEAD(&report->periods.unwritten);
	report->latest = ss_latest_alloc(report, state->secret);
	ss_exports_init(report);
	ss_alarms_init(report);
	ss_report_policy_changed(report);
	return report;
}

static struct ss_named take_named(struct ss_report *report, struct ss_named_list *list,
				  const struct rate_ctr_group_desc *desc, const char *name)
{
	unsigned int index;

	for (unsigned int i = 0; i < list->n; i++) {
		struct ss_named named = list->all[i];

		if (named.group && !strcmp(named.name, name)) {
			list->all[i].group = NULL;
			return named;
		}
	}
	if (desc == &rule_group && ss_rule_index(name) >= 0)
		index = ss_rule_at(ss_rule_index(name))->counter;
	else
		do
			index = list->next_group_index++;
		while (rate_ctr_get_group_by_name_idx(desc->group_name_prefix, index));
	return (struct ss_named){ .group = ss_report_group(report, desc, index, name) };
}

static void follow_names(struct ss_report *report, struct ss_named_list *list, const struct rate_ctr_group_desc *desc,
			 unsigned int n, const char *(*name_at)(const struct ss_policy *policy, unsigned int index))
{
	struct ss_named *all = talloc_array(report, struct ss_named, n);

	OSMO_ASSERT(all);
	for (unsigned int i = 0; i < n; i++) {
		const char *name = name_at(ss_engine_policy(report->engine), i);

		all[i] = take_named(report, list, desc, name);
		all[i].name = talloc_strdup(all, name);
	}
	for (unsigned int i = 0; i < list->n; i++)
		rate_ctr_group_free(list->all[i].group);
	talloc_free(list->all);
	list->all = all;
	list->n = n;
}

static const char *interconnect_name(const struct ss_policy *policy, unsigned int index)
{
	return policy->interconnects[index].name;
}

/* Notes the key by what it makes of a number. Returns whether it is a new one. */
static bool has_new_key(struct ss_report *report)
{
	const struct ss_privacy *privacy = &ss_engine_policy(report->engine)->privacy;
	char sample[sizeof(report->privacy)] = "";
	bool is_new;

	ss_subscriber_str_buf(sample, privacy, ss_number_from_str("1"));
	is_new = strcmp(sample, report->privacy) != 0;
	OSMO_STRLCPY_ARRAY(report->privacy, sample);
	return is_new;
}

/* A period has one length and one privacy. What was kept without the new pseudonyms is not shown again. */
static void follow_privacy(struct ss_report *report)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);
	const struct ss_period *period = report->periods.current;
	bool is_new = has_new_key(report);

	if (is_new || period->omit != policy->privacy.omit ||
	    period->seconds != policy->settings[SS_SET_SUMMARY_PERIOD])
		ss_period_turn(report, OSMO_MAX(ss_engine_state(report->engine)->now_us, period->start_us));
	if (!is_new || !policy->privacy.has_pseudonyms)
		return;
	ss_period_release(report->periods.previous);
	report->periods.previous = NULL;
	talloc_free(report->latest);
	report->latest = ss_latest_alloc(report, ss_engine_state(report->engine)->secret);
}

void ss_report_policy_changed(struct ss_report *report)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);

	report->next_expiry = 0;
	follow_names(report, &report->rules, &rule_group, ss_rule_total(policy), ss_rule_id);
	follow_names(report, &report->interconnects, &interconnect_group, policy->n_interconnects, interconnect_name);
	if (!report->running)
		return;
	/* First, so that a period that ends here goes to the file that it was collected for. */
	follow_privacy(report);
	ss_exports_follow_policy(report);
	ss_ctrl_follow_policy(report);
}

void ss_report_start(struct ss_report *report, uint64_t now_us)
{
	report->running = true;
	report->summarised_us = now_us;
	has_new_key(report);
	ss_period_turn(report, now_us);
	ss_report_policy_changed(report);
}

void ss_report_stop(struct ss_report *report)
{
	if (!report->running)
		return;
	report->running = false;
	ss_period_turn(report, OSMO_MAX(ss_engine_state(report->engine)->now_us, report->periods.current->start_us));
	ss_exports_close(report);
	ss_ctrl_close(report);
	if (!ss_jobs_finish(STOP_WAIT_MS))
		LOGP(report->log_category, LOGL_ERROR, "A file or collector is stuck; what waits for it is lost\n");
	ss_exports_log_losses(report);
}

/* Each rule has its own limit, so that a flood of one finding hides no other. Under `mode monitor` it is the limit of
 * the rule that would stop the message. */
static void log_finding(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict,
			const struct ss_event *event)
{
	struct ss_named *rule = &report->rules.all[verdict->enforced_rule];
	const struct ss_message *m = verdict->message;
	char line[SS_LINE_SIZE];

	if (!log_check_level(report->log_category, LOGL_NOTICE))
		return;
	if (!ss_bucket_take(&rule->log_limit, m->policy->settings[SS_SET_LOG_RATE], m->state->now_us)) {
		rule->held_back++;
		rate_ctr_inc2(report->totals, SS_CTR_LOG_HELD_BACK);
		return;
	}
	ss_finding_line(line, sizeof(line), event);
	LOGP(report->log_category, LOGL_NOTICE, "%s\n", line);
}

static void count_would(struct rate_ctr_group *group, unsigned int first, int action, int enforced)
{
	if (enforced > action)
		rate_ctr_inc2(group, first + enforced - OSMO_SIGSCREEN_REJECT);
}

static void count_verdict(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;

	rate_ctr_inc2(report->totals, verdict->action);
	rate_ctr_inc2(report->totals, SS_CTR_DIRECTION + m->direction);
	count_would(report->totals, SS_CTR_WOULD, verdict->action, verdict->enforced);
	if (!m->link->trusted) {
		struct rate_ctr_group *group = report->interconnects.all[m->link->index].group;

		rate_ctr_inc2(group, verdict->action);
		count_would(group, SS_NAMED_CTR_WOULD, verdict->action, verdict->enforced);
	}
	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		struct rate_ctr_group *group = report->rules.all[verdict->findings[i].rule].group;

		rate_ctr_inc2(group, 0);
		rate_ctr_inc2(group, verdict->findings[i].action);
		count_would(group, SS_NAMED_CTR_WOULD, verdict->findings[i].action, verdict->findings[i].enforced);
	}
	if (verdict->n_findings && (verdict->answer.len || verdict->answer_withheld))
		rate_ctr_inc2(report->totals, verdict->answer.len ? SS_CTR_ANSWER_SENT : SS_CTR_ANSWER_WITHHELD);
}

static bool take_for_export(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	struct ss_bucket *limit = verdict->n_findings ? &report->rules.all[verdict->enforced_rule].export_limit :
							&report->passed_export_limit;

	if (!(verdict->n_findings || m->policy->settings[SS_SET_EXPORT_ALL]) || !ss_exports_take_events(report))
		return false;
	if (ss_bucket_take(limit, m->policy->settings[SS_SET_EXPORT_RATE], m->state->now_us))
		return true;
	ss_exports_put(report, NULL);
	return false;
}

void ss_report_verdict(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	bool is_exported = take_for_export(report, verdict);
	struct ss_event event;

	count_verdict(report, verdict);
	if (report->running && (verdict->n_findings || (m->direction == SS_INBOUND && m->policy->screens)))
		ss_period_count(report, verdict);
	if (verdict->n_findings || is_exported)
		ss_event_fill(&event, verdict);
	if (verdict->n_findings) {
		log_finding(report, verdict, &event);
		ss_latest_add(report->latest, verdict, &event);
		ss_alarms_count(report, verdict, &event);
	}
	if (is_exported) {
		ss_event_redact(&event, verdict);
		ss_exports_put(report, &event);
	}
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
	const struct ss_state *state = ss_engine_state(report->engine);

	ss_for_each_named_table (t, state) {
		struct rate_ctr_group *group = report->tables[t - state->tables];
		const struct ss_table *table = t->table;
		uint64_t replaced = catch_up(group, TABLE_REPLACED, table->evicted);
		uint64_t refused = catch_up(group, TABLE_REFUSED, table->refused);

		catch_up(group, TABLE_EXPIRED, table->expired);
		if (replaced || refused)
			LOGP(report->log_category, LOGL_ERROR,
			     "Table %s is short of room (%u of %u): %" PRIu64 " entries replaced, %" PRIu64
			     " refused\n",
			     t->name, table->used, table->limit, replaced, refused);
	}
}

static void report_held_back(struct ss_report *report)
{
	for (struct ss_named *rule = report->rules.all; rule < report->rules.all + report->rules.n; rule++) {
		if (rule->held_back)
			LOGP(report->log_category, LOGL_NOTICE, "%s: %" PRIu64 " more findings held back by log-rate\n",
			     rule->name, rule->held_back);
		rule->held_back = 0;
	}
}

/* A whitelist entry that ends may start traffic being stopped, with no change to point to. */
static void report_expiries(struct ss_report *report, uint32_t since, uint32_t now)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);

	if (now < report->next_expiry)
		return;
	report->next_expiry = UINT32_MAX;
	for (unsigned int i = 0; i < policy->n_expiring; i++) {
		uint32_t expires = policy->expiring[i].expires;

		if (expires > now)
			report->next_expiry = OSMO_MIN(report->next_expiry, expires);
		else if (expires > since)
			LOGP(report->log_category, LOGL_NOTICE, "Expired: %s\n",
			     SS_STATEMENT_STR(policy->expiring[i].statement));
	}
}

void ss_report_tick(struct ss_report *report)
{
	uint64_t now_us = ss_engine_state(report->engine)->now_us;

	if (!report->running)
		return;
	ss_period_turn_if_due(report, now_us);
	if (now_us < report->summarised_us + SS_SECOND)
		return;
	report_expiries(report, ss_seconds(report->summarised_us), ss_seconds(now_us));
	report->summarised_us = now_us;
	report_held_back(report);
	report_tables(report);
	ss_exports_each_second(report);
	ss_alarms_each_second(report);
	ss_ctrl_each_second(report);
}
