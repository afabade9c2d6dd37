/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The report's charts, as inline SVG. Lengths are rounded shares of the longest. */
#include <inttypes.h>
#include <stdio.h>

#include "audit/html.h"

#define DAY SS_DAY_SECONDS
#define WIDTH 900
#define LEFT 64
#define RIGHT 36
#define TOP 10
#define PLOT_HEIGHT 150
#define MIN_SLOTS 8

/* What is there at all can be seen. */
static unsigned int scaled(uint64_t count, uint64_t most, unsigned int length)
{
	return count && most ? OSMO_MAX((count * length + most / 2) / most, 1) : 0;
}

void ss_chart_bars(const struct ss_privacy *privacy, const struct ss_bar *bars, unsigned int n)
{
	puts("<table class=\"bars\">");
	for (const struct ss_bar *bar = bars; bar < bars + n; bar++) {
		unsigned int all = scaled(bar->count, bars->count, 100);
		unsigned int stopped = scaled(bar->stopped, bars->count, 100);

		fputs("<tr><th>", stdout);
		ss_html_text(bar->name);
		fputs(" <small>", stdout);
		ss_html_text(bar->detail);
		printf("</small></th><td><svg height=\"13\" role=\"img\" aria-label=\"%s stopped\">"
		       "<rect class=\"stopped\" width=\"%u%%\" height=\"13\"/>"
		       "<rect class=\"monitored\" x=\"%u%%\" width=\"%u%%\" "
		       "height=\"13\"/></svg></td><td>%s</td></tr>\n",
		       SS_COUNT_STR(privacy, bar->stopped), stopped, stopped, all - stopped,
		       SS_COUNT_STR(privacy, bar->count));
	}
	puts("</table>");
}

/* A round number whose half is whole. */
static uint64_t axis_top(uint64_t most)
{
	uint64_t step = 2;

	while (most > 10 * step)
		step *= 10;
	return (most + step - 1) / step * step;
}

static void print_grid(const struct ss_privacy *privacy, uint64_t top)
{
	for (int half = 0; half <= (privacy->omit & SS_OMIT_VOLUMES ? 0 : 2); half++) {
		int y = TOP + PLOT_HEIGHT - half * PLOT_HEIGHT / 2;

		printf("<line x1=\"%d\" x2=\"%d\" y1=\"%d\" y2=\"%d\"/>", LEFT, WIDTH - RIGHT, y, y);
		if (!(privacy->omit & SS_OMIT_VOLUMES))
			printf("<text class=\"count\" x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>\n", LEFT - 8,
			       y + 4, SS_COUNT_STR(privacy, top / 2 * half));
	}
}

static void print_tick(const struct ss_timeline *t, uint64_t bin, double x)
{
	const char *format = t->width >= DAY ? "%Y-%m-%d" : t->width >= 1800 ? "%d %b %H:%M" : "%H:%M";

	printf("<line x1=\"%.1f\" x2=\"%.1f\" y1=\"%d\" y2=\"%d\"/>"
	       "<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%s</text>\n",
	       x, x, TOP + PLOT_HEIGHT, TOP + PLOT_HEIGHT + 5, x, TOP + PLOT_HEIGHT + 19,
	       SS_DATE_STR(t->width < 60 ? "%H:%M:%S" : format, bin * t->width));
}

static void print_column(const struct ss_privacy *privacy, const struct ss_bin *bin, uint64_t top, double x,
			 double slot)
{
	unsigned int stopped = scaled(bin->stopped, top, PLOT_HEIGHT);
	unsigned int monitored = scaled(bin->monitored, top, PLOT_HEIGHT);
	const char *rect = "<rect class=\"%s\" x=\"%.1f\" y=\"%u\" width=\"%.1f\" height=\"%u\"/>";

	if (!stopped && !monitored)
		return;
	printf("<g><title>%s stopped, %s monitored</title>", SS_COUNT_STR(privacy, bin->stopped),
	       SS_COUNT_STR(privacy, bin->monitored));
	printf(rect, "stopped", x + 1, TOP + PLOT_HEIGHT - stopped, slot - 2, stopped);
	printf(rect, "monitored", x + 1, TOP + PLOT_HEIGHT - stopped - monitored, slot - 2, monitored);
	puts("</g>");
}

static void print_caption(uint64_t width)
{
	uint64_t unit = width >= DAY ? DAY : width >= 3600 ? 3600 : width >= 60 ? 60 : 1;
	const char *name = unit == DAY ? "day" : unit == 3600 ? "hour" : unit == 60 ? "minute" : "second";

	printf("<figcaption class=\"note\">Each column is %" PRIu64 " %s%s. Times are UTC."
	       "<i class=\"stopped\"></i>To be stopped<i class=\"monitored\"></i>Let through and monitored"
	       "</figcaption>\n",
	       width / unit, name, width == unit ? "" : "s");
}

void ss_chart_timeline(const struct ss_privacy *privacy, const struct ss_timeline *t)
{
	uint64_t first = ss_timeline_bin(t, t->first_us), n = ss_timeline_bin(t, t->last_us) - first + 1;
	unsigned int ticks_every = n > 54 ? 12 : n > 18 ? 6 : n > 9 ? 2 : 1;
	double slot = (double)(WIDTH - LEFT - RIGHT) / OSMO_MAX(n, MIN_SLOTS);
	uint64_t top = 0;

	for (int i = 0; i < SS_TIMELINE_BINS; i++)
		top = OSMO_MAX(top, t->bins[i].monitored + t->bins[i].stopped);
	if (!(privacy->omit & SS_OMIT_VOLUMES))
		top = axis_top(top);
	printf("<figure><svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"Findings over time\">\n", WIDTH,
	       TOP + PLOT_HEIGHT + 28);
	print_grid(privacy, top);
	for (uint64_t i = 0; i < n; i++) {
		double x = LEFT + (double)i * slot;

		if ((first + i) % ticks_every == 0)
			print_tick(t, first + i, x);
		print_column(privacy, &t->bins[(first + i) % SS_TIMELINE_BINS], top, x, slot);
	}
	puts("</svg>");
	print_caption(t->width);
	puts("</figure>");
}
