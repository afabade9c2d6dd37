/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter's part of an event. Session-Id is left out, since some nodes put the IMSI in it. */
#include "event/event.h"
#include "proto/diameter/message.h"

static void fill_party(struct ss_event_party *party, struct ss_span realm, struct ss_span host)
{
	ss_printable_buf(party->realm, sizeof(party->realm), realm);
	ss_printable_buf(party->host, sizeof(party->host), host);
}

void ss_describe_diameter(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_diameter_message *d = diameter(verdict->message);

	OSMO_STRLCPY_ARRAY(event->what, d->name);
	fill_party(&event->calling, d->wire.origin_realm, d->wire.origin_host);
	if (d->is_request)
		fill_party(&event->called, d->wire.destination_realm, d->wire.destination_host);
	else if (d->destination)
		OSMO_STRLCPY_ARRAY(event->called.realm, d->destination->name);
	event->operations[event->n_operations++] = (struct ss_event_operation){
		.protocol = "diameter",
		.component = !d->wire.has_header ? NULL :
			     d->is_request	 ? "request" :
						   "answer",
		.name = ss_diameter_name(&d->wire),
		.has_code = d->wire.has_header,
		.code = (int32_t)d->wire.command,
	};
}
