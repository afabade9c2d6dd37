/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/latest.h"

#include <osmocom/core/talloc.h>

#include "report/frames.h"
#include "report/sink.h"
#include "report/text.h"

#define SENDERS 4096
#define PCAP_HEADER_LEN 24

struct ss_latest *ss_latest_alloc(void *ctx, uint64_t secret)
{
	struct ss_latest *latest = talloc(ctx, struct ss_latest);

	OSMO_ASSERT(latest);
	/* The rings are left untouched, and so take no memory until there are findings. */
	latest->n_findings = latest->first_stopped = latest->next_stopped = latest->stopped_bytes = 0;
	latest->senders = ss_top_alloc(latest, SENDERS);
	latest->senders->secret = secret;
	return latest;
}

static void keep_stopped(struct ss_latest *latest, const struct osmo_sigscreen_input *input)
{
	uint8_t buf[UINT16_MAX + SS_FRAME_OVERHEAD], *record;
	struct ss_writer w = SS_WRITER(buf);

	ss_put_pcap_message(&w, input, latest->next_stopped + 1);
	record = w.overflow ? NULL : talloc_memdup(latest, buf, w.len);
	if (!record)
		return;
	while (latest->next_stopped - latest->first_stopped == SS_LATEST_STOPPED ||
	       latest->stopped_bytes + w.len > SS_LATEST_STOPPED_BYTES) {
		uint8_t *oldest = latest->stopped[latest->first_stopped++ % SS_LATEST_STOPPED];

		latest->stopped_bytes -= talloc_get_size(oldest);
		talloc_free(oldest);
	}
	latest->stopped[latest->next_stopped++ % SS_LATEST_STOPPED] = record;
	latest->stopped_bytes += w.len;
}

void ss_latest_add(struct ss_latest *latest, const struct osmo_sigscreen_verdict *verdict, const struct ss_event *event)
{
	const char *sender = ss_event_party_name(&event->calling), *owner = event->calling.operator_name;
	bool is_stopped = verdict->action >= OSMO_SIGSCREEN_REJECT;
	char detail[SS_RULE_ID_SIZE + SS_NAME_SIZE];

	memcpy(&latest->findings[latest->n_findings++ % SS_LATEST_FINDINGS], event, ss_event_size(event));
	/* The rule has no space in it; the operator follows. */
	stpcpy(stpcpy(stpcpy(detail, event->rule), " "), owner);
	ss_top_add(latest->senders, *sender ? sender : *event->asp ? event->asp : event->remote_ip, detail, is_stopped);
	if (is_stopped && verdict->input->len && !verdict->message->policy->privacy.has_pseudonyms)
		keep_stopped(latest, verdict->input);
}

uint8_t *ss_latest_pcap(const struct ss_latest *latest)
{
	size_t size = PCAP_HEADER_LEN + latest->stopped_bytes;
	struct ss_writer w = { .buf = talloc_size(NULL, size), .size = size };

	OSMO_ASSERT(w.buf);
	ss_put_pcap_header(&w);
	for (uint64_t i = latest->first_stopped; i < latest->next_stopped; i++) {
		const uint8_t *record = latest->stopped[i % SS_LATEST_STOPPED];

		ss_put(&w, record, talloc_get_size(record));
	}
	return w.buf;
}
