/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/tally.h"

#include <stdio.h>
#include <string.h>

#include <osmocom/core/talloc.h>

#include "event/text.h"

#define NAMES 4096
#define SUBSCRIBERS 16384

struct ss_tally *ss_tally_alloc(void *ctx)
{
	struct ss_tally *tally = talloc_zero(ctx, struct ss_tally);

	OSMO_ASSERT(tally);
	tally->origins = ss_top_alloc(tally, NAMES);
	tally->senders = ss_top_alloc(tally, NAMES);
	tally->operations = ss_top_alloc(tally, NAMES);
	tally->subscribers = ss_top_alloc(tally, SUBSCRIBERS);
	return tally;
}

static const char *origin_of(const struct ss_event *event)
{
	if (event->direction != SS_INBOUND)
		return "Our own network";
	if (event->calling.is_home)
		return "Outside, in our own name";
	return *event->calling.operator_name ? event->calling.operator_name : "No known operator";
}

void ss_tally_add(struct ss_tally *tally, const struct ss_event *event, bool stopped)
{
	const char *sender = ss_event_party_name(&event->calling);
	char name[SS_NAME_SIZE];

	ss_top_add(tally->origins, origin_of(event), "", stopped);
	ss_top_add(tally->operations, strcmp(event->what, "message") != 0 ? event->what : "Other messages", "",
		   stopped);
	if (*sender) {
		snprintf(name, sizeof(name), "%s%s", sender == event->calling.pc ? "point code " : "", sender);
		ss_top_add(tally->senders, name, origin_of(event), stopped);
	}
	if (*event->imsi || *event->msisdn) {
		snprintf(name, sizeof(name), "%s %s", *event->imsi ? "IMSI" : "MSISDN",
			 *event->imsi ? event->imsi : event->msisdn);
		ss_top_add(tally->subscribers, name, event->what, stopped);
	}
}

/* Each is a multiple of the one before, so that bins merge whole. */
static uint64_t next_width(uint64_t width)
{
	static const uint32_t widths[] = { 5, 10, 30, 60, 300, 600, 1800, 3600, 10800, 21600, 43200, 86400 };

	for (size_t i = 0; i < ARRAY_SIZE(widths); i++) {
		if (widths[i] > width)
			return widths[i];
	}
	return 2 * width;
}

static void widen(struct ss_timeline *t)
{
	struct ss_timeline wider = { .first_us = t->first_us, .last_us = t->last_us, .width = next_width(t->width) };

	for (uint64_t n = ss_timeline_bin(t, t->first_us); n <= ss_timeline_bin(t, t->last_us); n++) {
		struct ss_bin *bin = &wider.bins[ss_timeline_bin(&wider, n * t->width * SS_SECOND) % SS_TIMELINE_BINS];

		bin->monitored += t->bins[n % SS_TIMELINE_BINS].monitored;
		bin->stopped += t->bins[n % SS_TIMELINE_BINS].stopped;
	}
	*t = wider;
}

/* A capture's clock may jump either way. */
void ss_timeline_add(struct ss_timeline *t, uint64_t time_us, enum osmo_sigscreen_action action)
{
	uint64_t first_us = t->width ? OSMO_MIN(t->first_us, time_us) : time_us;
	uint64_t last_us = OSMO_MAX(t->last_us, time_us);
	struct ss_bin *bin;

	t->width = OSMO_MAX(t->width, 1);
	while (ss_timeline_bin(t, last_us) - ss_timeline_bin(t, first_us) >= SS_TIMELINE_BINS)
		widen(t);
	t->first_us = first_us;
	t->last_us = last_us;
	bin = &t->bins[ss_timeline_bin(t, time_us) % SS_TIMELINE_BINS];
	bin->monitored += action == OSMO_SIGSCREEN_MONITOR;
	bin->stopped += action >= OSMO_SIGSCREEN_REJECT;
}
