/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/stats.h>
#include <osmocom/core/talloc.h>

#include "base/path.h"
#include "report/report.h"

/* So that a sink that fails now and then has one alarm. */
#define QUIET_SECONDS 3

static const struct rate_ctr_desc counters[] = {
	[SS_EXPORT_WRITTEN] = { "written", "Events or rows written" },
	[SS_EXPORT_QUEUE_FULL] = { "lost:queue_full", "Lost at a full queue" },
	[SS_EXPORT_FAILED] = { "lost:failed", "Lost as the file or collector failed" },
	[SS_EXPORT_RATE] = { "lost:rate", "Held back by the export rate" },
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:export", "Screening export", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static const struct ss_sink_driver *const drivers[] = { &ss_json_driver, &ss_ipfix_driver };

void ss_exports_init(struct ss_report *report)
{
	static const char *const names[SS_NUM_EXPORTS] = { "json", "ipfix", "summary" };

	for (unsigned int i = 0; i < SS_NUM_EXPORTS; i++) {
		report->exports[i].name = names[i];
		report->exports[i].counters = ss_report_group(report, &counter_group, i, names[i]);
	}
}

void ss_export_set_fault(struct ss_report *report, struct ss_export *export, const char *fault)
{
	char name[32], text[SS_ALARM_TEXT_SIZE];

	OSMO_STRLCPY_ARRAY(export->fault, fault);
	snprintf(name, sizeof(name), "export-%s", export->name);
	snprintf(text, sizeof(text), "%.250s%s%s: %s", export->target.name, *export->target.port ? " port " : "",
		 export->target.port, export->fault);
	ss_alarm_set(report, name, *fault, text);
}

static void read_target(struct ss_target *target, const struct ss_policy *policy, enum ss_export_kind kind)
{
	const char *path = ss_policy_word(policy, kind == SS_EXPORT_JSON ? SS_ST_EXPORT_JSON : SS_ST_EXPORT_SUMMARY, 3);
	const char *host = ss_policy_word(policy, SS_ST_EXPORT_IPFIX, 2);

	memset(target, 0, sizeof(*target));
	if (kind != SS_EXPORT_IPFIX && path) {
		void *ctx = talloc_new(NULL);

		OSMO_STRLCPY_ARRAY(target->name, ss_path(ctx, path));
		talloc_free(ctx);
	} else if (kind == SS_EXPORT_IPFIX && host) {
		OSMO_STRLCPY_ARRAY(target->name, host);
		OSMO_STRLCPY_ARRAY(target->port, ss_policy_word(policy, SS_ST_EXPORT_IPFIX, 3));
		target->is_tcp = policy->settings[SS_SET_IPFIX_TCP];
		target->template_interval = policy->settings[SS_SET_IPFIX_TEMPLATE_INTERVAL];
		target->enterprise = policy->settings[SS_SET_IPFIX_ENTERPRISE];
		target->domain = policy->settings[SS_SET_IPFIX_DOMAIN];
	}
}

static void open_sink(struct ss_report *report, enum ss_export_kind kind)
{
	struct ss_export *export = &report->exports[kind];

	if (kind >= ARRAY_SIZE(drivers) || export->sink || !*export->target.name)
		return;
	export->sink = ss_sink_open(drivers[kind], &export->target, export->counters);
	if (!export->sink)
		ss_export_set_fault(report, export, errno == EBUSY ? "too many threads are stuck" : strerror(errno));
}

static void close_sink(struct ss_export *export)
{
	if (export->sink)
		ss_sink_close(export->sink);
	export->sink = NULL;
}

void ss_exports_follow_policy(struct ss_report *report)
{
	for (unsigned int i = 0; i < SS_NUM_EXPORTS; i++) {
		struct ss_export *export = &report->exports[i];
		struct ss_target target;

		read_target(&target, ss_engine_policy(report->engine), i);
		if (!memcmp(&target, &export->target, sizeof(target)))
			continue;
		close_sink(export);
		ss_export_set_fault(report, export, "");
		export->target = target;
		export->overflows_seen = ss_counter(export->counters, SS_EXPORT_QUEUE_FULL);
		open_sink(report, i);
	}
}

bool ss_exports_take_events(const struct ss_report *report)
{
	return *report->exports[SS_EXPORT_JSON].target.name || *report->exports[SS_EXPORT_IPFIX].target.name;
}

void ss_exports_put(struct ss_report *report, const struct ss_event *event)
{
	for (struct ss_export *export = report->exports; export < report->exports + ARRAY_SIZE(drivers); export ++) {
		if (event && export->sink)
			ss_sink_put(export->sink, event);
		else if (*export->target.name)
			rate_ctr_inc2(export->counters, event ? SS_EXPORT_FAILED : SS_EXPORT_RATE);
	}
}

static void watch(struct ss_report *report, struct ss_export *export)
{
	uint64_t overflows = ss_counter(export->counters, SS_EXPORT_QUEUE_FULL);
	char fault[SS_FAULT_SIZE] = "events come faster than they are written";

	ss_sink_collect(export->sink);
	if (ss_sink_has_fault(export->sink, fault) || overflows != export->overflows_seen) {
		export->quiet_seconds = 0;
		ss_export_set_fault(report, export, fault);
	} else if (*export->fault && ++export->quiet_seconds >= QUIET_SECONDS) {
		ss_export_set_fault(report, export, "");
	}
	export->overflows_seen = overflows;
}

void ss_exports_each_second(struct ss_report *report)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(drivers); i++) {
		open_sink(report, i);
		if (report->exports[i].sink)
			watch(report, &report->exports[i]);
	}
}

void ss_exports_close(struct ss_report *report)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(drivers); i++)
		close_sink(&report->exports[i]);
}

/* The counters end with the program. */
void ss_exports_log_losses(struct ss_report *report)
{
	for (struct ss_export *export = report->exports; export < report->exports + SS_NUM_EXPORTS; export ++) {
		uint64_t lost = 0;

		for (unsigned int i = SS_EXPORT_QUEUE_FULL; i < SS_EXPORT_NUM_COUNTERS; i++)
			lost += ss_counter(export->counters, i);
		if (lost)
			LOGP(report->log_category, LOGL_NOTICE,
			     "Export %s: %" PRIu64 " written and %" PRIu64 " lost in all\n", export->name,
			     ss_counter(export->counters, SS_EXPORT_WRITTEN), lost);
	}
}
