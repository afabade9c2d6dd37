/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HTML report: one page, on standard output, that needs no other file. */
#pragma once

#include "audit/summary.h"
#include "audit/tally.h"

/* The only way for a name into the page. */
void ss_html_text(const char *text);
void ss_html_head(void);

/* With separators, or as an order of magnitude. */
const char *ss_count_str_buf(char *buf, const struct ss_privacy *privacy, uint64_t count);
#define SS_COUNT_STR(privacy, n) ss_count_str_buf((char[SS_VOLUME_STR_SIZE]){ 0 }, privacy, n)

struct ss_bar {
	const char *name, *detail;
	uint64_t count, stopped;
};

/* The highest first. */
void ss_chart_bars(const struct ss_privacy *privacy, const struct ss_bar *bars, unsigned int n);
void ss_chart_timeline(const struct ss_privacy *privacy, const struct ss_timeline *timeline);

/* The whole. */
void ss_page_print(const struct ss_scan *scan, const struct ss_summary *summary, const struct ss_tally *tally);
