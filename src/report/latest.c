/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/latest.h"

#include <osmocom/core/talloc.h>

#include "event/text.h"
#include "export/frames.h"
#include "export/sink.h"

#define SENDERS 4096
#define PCAP_HEADER_LEN 24

struct ss_latest *ss_latest_alloc(void *ctx, uint64_t secret)
{
	struct ss_latest *latest = talloc(ctx, struct ss_latest);

	OSMO_ASSERT(latest);
	/* The rings are left untouched, and so take no memory until there are findings. */
	latest->n_findings = latest->first_stopped = latest->next_stopped = latest->start = latest->end = 0;
	latest->senders = ss_top_alloc(latest, SENDERS);
	latest->senders->secret = secret;
	return latest;
}

/* How much of len, from a position on, lies before the ring's end. */
static size_t before_wrap(uint64_t position, size_t len)
{
	return OSMO_MIN(len, SS_LATEST_STOPPED_BYTES - position % SS_LATEST_STOPPED_BYTES);
}

static void keep_stopped(struct ss_latest *latest, const struct osmo_sigscreen_input *input)
{
	uint8_t buf[UINT16_MAX + SS_FRAME_OVERHEAD];
	struct ss_writer w = SS_WRITER(buf);
	size_t head;

	ss_put_pcap_message(&w, input, latest->next_stopped + 1);
	if (w.overflow)
		return;
	while (latest->next_stopped - latest->first_stopped == SS_LATEST_STOPPED ||
	       latest->end + w.len - latest->start > SS_LATEST_STOPPED_BYTES)
		latest->start = latest->starts[++latest->first_stopped % SS_LATEST_STOPPED];
	latest->starts[latest->next_stopped++ % SS_LATEST_STOPPED] = latest->end;
	head = before_wrap(latest->end, w.len);
	memcpy(latest->ring + latest->end % SS_LATEST_STOPPED_BYTES, buf, head);
	memcpy(latest->ring, buf + head, w.len - head);
	latest->end += w.len;
}

void ss_latest_add(struct ss_latest *latest, const struct osmo_sigscreen_verdict *verdict, const struct ss_event *event)
{
	const char *sender = ss_event_party_name(&event->calling), *owner = event->calling.operator_name;
	bool is_stopped = verdict->action >= OSMO_SIGSCREEN_REJECT;
	char detail[SS_RULE_ID_SIZE + SS_NAME_SIZE];
	struct ss_top_entry *entry;

	memcpy(&latest->findings[latest->n_findings++ % SS_LATEST_FINDINGS], event, ss_event_size(event));
	/* The rule has no space in it; the operator follows. */
	stpcpy(stpcpy(stpcpy(detail, ss_event_is_softened(event) ? event->enforced_rule : event->rule), " "), owner);
	entry = ss_top_add(latest->senders,
			   *sender     ? sender :
			   *event->asp ? event->asp :
					 event->remote_ip,
			   detail, is_stopped);
	entry->would_stop += ss_event_is_softened(event);
	if (verdict->enforced >= OSMO_SIGSCREEN_REJECT && verdict->input->len &&
	    !verdict->message->policy->privacy.has_pseudonyms)
		keep_stopped(latest, verdict->input);
}

uint8_t *ss_latest_pcap(const struct ss_latest *latest)
{
	size_t len = latest->end - latest->start, head = before_wrap(latest->start, len), size = PCAP_HEADER_LEN + len;
	struct ss_writer w = { .buf = talloc_size(NULL, size), .size = size };

	OSMO_ASSERT(w.buf);
	ss_put_pcap_header(&w);
	ss_put(&w, latest->ring + latest->start % SS_LATEST_STOPPED_BYTES, head);
	ss_put(&w, latest->ring, len - head);
	return w.buf;
}
