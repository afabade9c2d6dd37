/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ordinary job: what matched a rule, as a summary, a list or a report. */
#include <osmocom/core/talloc.h>

#include "audit/account.h"
#include "audit/html.h"
#include "audit/listing.h"
#include "audit/stopped.h"

static struct ss_summary summary;
static struct ss_tally *tally; /* for HTML */

static void start(struct ss_scan *scan)
{
	summary.rules =
		talloc_zero_array(scan->ctx, struct ss_rule_summary, ss_rule_total(ss_engine_policy(scan->engine)));
	OSMO_ASSERT(summary.rules);
	if (scan->options.write_stopped)
		ss_stopped_open(scan);
	if (scan->options.format == SS_FORMAT_HTML)
		tally = ss_tally_alloc(scan->ctx);
	ss_list_start(scan);
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_scan *scan = priv;
	struct ss_event event;

	ss_summary_add(&summary, scan, verdict);
	if (scan->options.write_stopped && verdict->enforced >= OSMO_SIGSCREEN_REJECT)
		ss_stopped_write(scan, verdict->input);
	if (tally) {
		ss_timeline_add(&tally->timeline, verdict->input->time_us, verdict->enforced);
		if (!verdict->n_findings)
			return;
		ss_scan_event(&event, scan, verdict);
		ss_tally_add(tally, &event, verdict->enforced >= OSMO_SIGSCREEN_REJECT);
	} else if (scan->options.all || (verdict->n_findings && scan->options.format != SS_FORMAT_TEXT)) {
		ss_scan_event(&event, scan, verdict);
		ss_list_event(scan, &event, NULL);
	}
}

static bool finish(struct ss_scan *scan)
{
	if (tally)
		ss_page_print(scan, &summary, tally);
	else if (scan->options.format == SS_FORMAT_TEXT && !ss_account_no_file_read(scan->capture))
		ss_summary_print(&summary, scan);
	if (scan->options.write_stopped)
		ss_stopped_close(scan);
	return true;
}

const struct ss_job ss_job_findings = { .start = start, .on_verdict = on_verdict, .finish = finish };
