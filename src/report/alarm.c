/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdio.h>
#include <time.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/stat_item.h>
#include <osmocom/core/stats.h>

#include "base/hash.h"
#include "event/text.h"
#include "report/report.h"

/* There are two for each operator and two for each interconnect, at most, so no sender can use them up. */
#define MAX_COUNTING 8192
#define MAX_CONDITIONS 256

enum {
	CTR_CLEARED = SS_ALARM_CONDITION + 1,
	CTR_REFUSED,
	CTR_DISPLACED,
};

static const struct rate_ctr_desc counters[] = {
	[SS_ALARM_ORPHANS] = { "raised:orphans", "Alarms for answers to what we never sent" },
	[SS_ALARM_OWN_GT] = { "raised:own_gt", "Alarms for our own GTs from outside" },
	[SS_ALARM_CONDITION] = { "raised:condition", "Alarms for faults" },
	[CTR_CLEARED] = { "cleared", "Alarms cleared" },
	[CTR_REFUSED] = { "refused", "Signs not counted, as the table was full" },
	[CTR_DISPLACED] = { "raised:displaced", "Alarms for a subscriber whom two networks claim" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:alarm", "Screening alarms", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static const struct osmo_stat_item_desc items[] = { { "active", "Alarms that are raised now", "", 16, 0 } };

static const struct osmo_stat_item_group_desc item_group = {
	"screening:alarm", "Screening alarms", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(items), items,
};

void ss_alarms_init(struct ss_report *report)
{
	report->alarms = (struct ss_alarms){
		.table = { .entry_size = sizeof(struct ss_alarm), .limit = MAX_COUNTING + MAX_CONDITIONS },
		.tcap_orphan = ss_rule_index("tcap-orphan"),
		.diameter_orphan = ss_rule_index("diameter-orphan"),
		.gt_own = ss_rule_index("gt-own"),
		.counters = rate_ctr_group_alloc(report, &counter_group, 0),
		.items = osmo_stat_item_group_alloc(report, &item_group, 0),
	};
	OSMO_ASSERT(report->alarms.counters && report->alarms.items);
}

static struct ss_alarm *find(const struct ss_alarms *alarms, uint64_t key)
{
	return ss_table_find(&alarms->table, (uint32_t)key, 0, struct ss_alarm, key, key);
}

static struct ss_alarm *find_or_add(struct ss_alarms *alarms, enum ss_alarm_kind kind, uint64_t key)
{
	struct ss_alarm *alarm = find(alarms, key);

	if (!alarm && (kind == SS_ALARM_CONDITION || alarms->table.used < MAX_COUNTING))
		alarm = ss_table_add(&alarms->table, (uint32_t)key, SS_NEVER);
	if (!alarm) {
		rate_ctr_inc2(alarms->counters, CTR_REFUSED);
		return NULL;
	}
	alarm->kind = kind;
	alarm->key = key;
	return alarm;
}

static void change(struct ss_report *report, struct ss_alarm *alarm, bool active)
{
	struct ss_alarms *alarms = &report->alarms;

	if (alarm->is_active == active)
		return;
	alarm->is_active = active;
	alarm->since_us = time(NULL) * SS_SECOND;
	alarms->n_active += active ? 1 : -1;
	rate_ctr_inc2(alarms->counters, !active				  ? CTR_CLEARED :
					alarm->kind == SS_ALARM_DISPLACED ? CTR_DISPLACED :
									    (int)alarm->kind);
	osmo_stat_item_set(osmo_stat_item_group_get_item(alarms->items, 0), (int32_t)alarms->n_active);
	if (active)
		LOGP(report->log_category, LOGL_ERROR, "Alarm %s raised: %s\n", alarm->name, alarm->text);
	else
		LOGP(report->log_category, LOGL_NOTICE, "Alarm %s cleared\n", alarm->name);
	ss_ctrl_trap(report, alarm);
}

void ss_alarm_set(struct ss_report *report, const char *name, bool active, const char *text)
{
	uint64_t key = ss_hash_text(SS_ALARM_CONDITION, name);
	struct ss_alarm *alarm =
		active ? find_or_add(&report->alarms, SS_ALARM_CONDITION, key) : find(&report->alarms, key);

	if (!alarm)
		return;
	OSMO_STRLCPY_ARRAY(alarm->name, name);
	OSMO_STRLCPY_ARRAY(alarm->text, text ? text : "");
	change(report, alarm, active);
	if (!active)
		ss_table_remove(&report->alarms.table, alarm);
}

static uint32_t threshold_of(const struct ss_policy *policy, enum ss_alarm_kind kind)
{
	if (kind == SS_ALARM_DISPLACED)
		return 1;
	return policy->settings[kind == SS_ALARM_ORPHANS ? SS_SET_ALARM_ORPHANS : SS_SET_ALARM_OWN_GT];
}

static void describe(struct ss_alarm *alarm, const struct ss_message *m, const struct ss_event *event, uint32_t count)
{
	struct osmo_strbuf sb = { .buf = alarm->text, .len = sizeof(alarm->text) };
	const char *link = m->link->name, *latest = ss_event_party_name(&event->calling);
	uint32_t window = m->policy->settings[SS_SET_ALARM_WINDOW];

	if (alarm->kind == SS_ALARM_OWN_GT) {
		snprintf(alarm->name, sizeof(alarm->name), "own-gt:%s", link);
		OSMO_STRBUF_PRINTF(sb, "%u messages in %u s came from outside with our own GTs, the latest %s. ", count,
				   window, latest);
		OSMO_STRBUF_PRINTF(sb, "Warn the carrier of interconnect %s, which lets them through", link);
		return;
	}
	OSMO_STRBUF_PRINTF(sb, "%u answers in %u s to what we never sent, the latest from %s. ", count, window, latest);
	if (m->calling.owner) {
		snprintf(alarm->name, sizeof(alarm->name), "orphans:%s", m->calling.owner->name);
		OSMO_STRBUF_PRINTF(sb, "Warn %s that someone may be using our addresses towards it",
				   m->calling.owner->name);
	} else {
		snprintf(alarm->name, sizeof(alarm->name), "orphans-unknown:%s", link);
		OSMO_STRBUF_PRINTF(sb, "No known operator has it: ask the carrier of interconnect %s whom to warn",
				   link);
	}
}

static void count_sign(struct ss_report *report, enum ss_alarm_kind kind, uint64_t key, const struct ss_message *m,
		       const struct ss_event *event)
{
	uint32_t threshold = threshold_of(m->policy, kind), window = m->policy->settings[SS_SET_ALARM_WINDOW];
	struct ss_alarm *alarm = threshold ? find_or_add(&report->alarms, kind, key) : NULL;
	uint32_t now = ss_state_now(m->state), count;

	if (!alarm)
		return;
	ss_window_add(&alarm->window, window, now);
	count = ss_window_count(&alarm->window, window, now);
	if (alarm->is_active || count < threshold)
		return;
	describe(alarm, m, event, count);
	change(report, alarm, true);
}

/* One is enough: a subscriber cannot have been in both places. */
static void note_dispute(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_operator *other;
	struct ss_alarm *alarm;
	struct ss_trial trial;

	ss_try_rule(m, ss_rule_velocity, NULL, &trial);
	other = ss_displacer(m, trial.invoke, trial.reason.imsi);
	alarm = other ? find_or_add(&report->alarms, SS_ALARM_DISPLACED, ss_hash(SS_ALARM_DISPLACED, other->network)) :
			NULL;
	if (!alarm)
		return;
	alarm->window = (struct ss_window){ .start = ss_state_now(m->state), .current = 1 };
	snprintf(alarm->name, sizeof(alarm->name), "displaced:%s", other->name);
	snprintf(alarm->text, sizeof(alarm->text),
		 "%s registered a subscriber whom %s claims again, too far away for both to be true. "
		 "Find the subscriber among the findings of velocity, and ask both networks",
		 other->name, ss_sender_name(m));
	change(report, alarm, true);
}

void ss_alarms_count(struct ss_report *report, const struct osmo_sigscreen_verdict *verdict,
		     const struct ss_event *event)
{
	const struct ss_alarms *alarms = &report->alarms;
	const struct ss_message *m = verdict->message;
	const struct ss_operator *owner = m->calling.owner;

	for (unsigned int i = 0; i < verdict->n_findings && m->direction == SS_INBOUND; i++) {
		int rule = verdict->findings[i].rule;

		if (verdict->findings[i].flags & SS_RULE_DISPUTED)
			note_dispute(report, verdict);
		else if (rule == alarms->gt_own)
			count_sign(report, SS_ALARM_OWN_GT, ss_hash_text(SS_ALARM_OWN_GT, m->link->name), m, event);
		/* Just after a start, answers to what our nodes sent before it are orphans too. */
		else if ((rule == alarms->tcap_orphan || rule == alarms->diameter_orphan) && !ss_is_home(owner) &&
			 !ss_in_startup_grace(m))
			count_sign(report, SS_ALARM_ORPHANS,
				   owner ? ss_hash(SS_ALARM_ORPHANS, owner->network) :
					   ss_hash_text(SS_ALARM_ORPHANS, m->link->name),
				   m, event);
	}
}

/* Quiet is below half the threshold, so that an alarm does not come and go at it. */
void ss_alarms_each_second(struct ss_report *report)
{
	const struct ss_policy *policy = ss_engine_policy(report->engine);
	uint32_t now = ss_state_now(ss_engine_state(report->engine));
	struct ss_alarm *alarm;

	ss_table_for_each (alarm, &report->alarms.table, 0) {
		uint32_t count = ss_window_count(&alarm->window, policy->settings[SS_SET_ALARM_WINDOW], now);
		uint32_t threshold = threshold_of(policy, alarm->kind);

		if (alarm->kind == SS_ALARM_CONDITION)
			continue;
		if (!threshold || (uint64_t)count * 2 < threshold)
			change(report, alarm, false);
		if (!threshold || !count)
			ss_table_remove(&report->alarms.table, alarm);
	}
}
