/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The summary as CSV, appended by a job. One runs at a time, so that periods stay in order. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <osmocom/core/logging.h>
#include <osmocom/core/talloc.h>

#include "base/csv.h"
#include "base/job.h"
#include "export/lines.h"
#include "report/report.h"

#define HEADER "start,end,rule,outcome,operation,calling_gt,count,version,enforce_verdict,enforce_rule\r\n"
/* A row has the lowest that describes it, so a reader of the first meets no other under `mode enforce`. */
#define FIRST_VERSION 1
#define VERSION_WITH_ENFORCE 2
#define MAX_UNWRITTEN 4
#define BATCH_LEN 65536
#define ROW_LEN 1024

struct writing {
	struct llist_head list;
	struct ss_report *report;
	struct ss_period *period;
	char *path;
	unsigned int written, lost;
	int error;
	bool is_narrow; /* the file has only the first version's columns */
};

static const char *calling_of(const struct ss_period_row *row)
{
	return row->omits_calling ? "" : row->calling;
}

static int compare_first_cells(const struct ss_period_row *a, const struct ss_period_row *b)
{
	int order = strcmp(a->rule, b->rule);

	order = order ? order : a->outcome - b->outcome;
	order = order ? order : strcmp(a->operation, b->operation);
	return order ? order : strcmp(calling_of(a), calling_of(b));
}

static int compare_cells(const void *pa, const void *pb)
{
	const struct ss_period_row *a = *(const struct ss_period_row *const *)pa;
	const struct ss_period_row *b = *(const struct ss_period_row *const *)pb;
	int order = compare_first_cells(a, b);

	order = order ? order : a->enforced - b->enforced;
	return order ? order : strcmp(a->enforced_rule, b->enforced_rule);
}

static size_t format_row(char *buf, const struct writing *w, const struct ss_period_row *row, uint64_t count)
{
	const struct ss_period *period = w->period;
	struct osmo_strbuf sb = { .buf = buf, .len = ROW_LEN };
	const struct ss_privacy privacy = { .omit = period->omit };

	ss_csv_text(&sb, SS_TIME_STR(period->start_us));
	ss_csv_text(&sb, SS_TIME_STR(period->end_us));
	ss_csv_text(&sb, row->rule);
	ss_csv_text(&sb, get_value_string(ss_outcome_names, row->outcome));
	ss_csv_text(&sb, row->operation);
	ss_csv_text(&sb, calling_of(row));
	if (period->omit & SS_OMIT_VOLUMES)
		ss_csv_text(&sb, SS_VOLUME_STR(&privacy, count));
	else
		ss_csv_integer(&sb, true, (int64_t)count);
	ss_csv_integer(&sb, true, row->enforced && !w->is_narrow ? VERSION_WITH_ENFORCE : FIRST_VERSION);
	if (!w->is_narrow) {
		ss_csv_text(&sb, ss_period_enforce_verdict(row));
		ss_csv_text(&sb, row->enforced_rule);
	}
	ss_csv_end(&sb);
	return strlen(buf);
}

static void append(struct writing *w, int fd, const char *buf, size_t len)
{
	size_t kept = w->error ? 0 : ss_lines_append(fd, buf, len);

	if (kept < len && !w->error)
		w->error = errno;
	w->written += ss_lines_count(buf, kept);
	w->lost += ss_lines_count(buf + kept, len - kept);
}

/* Rows that differed only in what is left out become one. */
static void write_rows(struct writing *w, int fd, const struct ss_period_row **rows)
{
	char buf[BATCH_LEN + ROW_LEN];
	uint64_t count = 0;
	size_t len = 0;

	for (; *rows; rows++) {
		count += rows[0]->count;
		if (rows[1] && !(w->is_narrow ? compare_first_cells(rows[0], rows[1]) : compare_cells(rows, rows + 1)))
			continue;
		len += format_row(buf + len, w, *rows, count);
		count = 0;
		if (len >= BATCH_LEN || !rows[1]) {
			append(w, fd, buf, len);
			len = 0;
		}
	}
}

static void write_period(void *data)
{
	struct writing *w = data;
	const struct ss_period_row **rows = ss_period_sorted(w->period, compare_cells);
	struct stat info;
	int fd;

	if (!rows) {
		w->error = ENOMEM;
		w->lost = w->period->rows.used;
		return;
	}
	fd = ss_lines_open(w->path, &info);
	if (fd < 0 || (!info.st_size && !ss_lines_append(fd, HEADER, strlen(HEADER))))
		w->error = errno;
	/* Rows that are wider than their header would spoil the whole file for a strict reader. */
	w->is_narrow = fd >= 0 && info.st_size && !ss_lines_start_with(w->path, HEADER);
	write_rows(w, fd, rows);
	if (fd >= 0 && close(fd) && !w->error)
		w->error = errno;
	free(rows);
}

static void finish(struct writing *w)
{
	struct ss_export *export = &w->report->exports[SS_EXPORT_SUMMARY];
	char fault[SS_FAULT_SIZE] = "";

	rate_ctr_add(rate_ctr_group_get_ctr(export->counters, SS_EXPORT_WRITTEN), (int)w->written);
	rate_ctr_add(rate_ctr_group_get_ctr(export->counters, SS_EXPORT_FAILED), (int)w->lost);
	if (w->error)
		snprintf(fault, sizeof(fault), "cannot write: %s", strerror(w->error));
	if (w->is_narrow && w->period->would_stop)
		LOGP(w->report->log_category, LOGL_NOTICE,
		     "%s has no columns for what enforce would stop; move it away, and the next file will\n", w->path);
	if (!strcmp(w->path, export->target.name))
		ss_export_set_fault(w->report, export, fault);
	llist_del(&w->list);
	ss_period_release(w->period);
	talloc_free(w);
}

static void on_written(void *data);

static void start_first(struct llist_head *unwritten)
{
	struct writing *w, *next;

	llist_for_each_entry_safe (w, next, unwritten, list) {
		int error = ss_job_start(write_period, on_written, w);

		if (!error)
			return;
		w->error = error;
		w->lost = w->period->rows.used;
		finish(w);
	}
}

static void on_written(void *data)
{
	struct ss_report *report = ((struct writing *)data)->report;

	finish(data);
	start_first(&report->periods.unwritten);
}

void ss_period_write(struct ss_report *report, struct ss_period *period)
{
	struct ss_export *export = &report->exports[SS_EXPORT_SUMMARY];
	struct llist_head *unwritten = &report->periods.unwritten;
	unsigned int waiting = llist_count(unwritten);
	struct writing *w;

	if (!*export->target.name || !period->rows.used)
		return;
	if (waiting >= MAX_UNWRITTEN) {
		rate_ctr_add(rate_ctr_group_get_ctr(export->counters, SS_EXPORT_QUEUE_FULL), (int)period->rows.used);
		ss_export_set_fault(report, export, "earlier periods are still being written");
		return;
	}
	w = talloc(report, struct writing);
	OSMO_ASSERT(w);
	*w = (struct writing){ .report = report, .period = period };
	w->path = talloc_strdup(w, export->target.name);
	period->users++;
	llist_add_tail(&w->list, unwritten);
	if (!waiting)
		start_first(unwritten);
}
