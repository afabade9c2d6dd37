/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An event as an IPFIX data record. doc/examples/ipfix-elements.xml publishes the elements. */
#pragma once

#include <fixbuf/public.h>

#include "event/event.h"

struct ss_ipfix_element {
	uint16_t id; /* under our enterprise number; 0 for one of IANA's */
	uint8_t type; /* fbInfoElementDataType_t */
	const char *name, *description;
};

#define SS_IPFIX_TEXTS 29
/* An element keeps its place in the template, so these follow the numbers. */
#define SS_IPFIX_LAST_TEXTS 2
#define SS_IPFIX_ELEMENTS (SS_IPFIX_TEXTS + 9 + SS_IPFIX_LAST_TEXTS)

/* In the order of the template, and of the record's members. */
extern const struct ss_ipfix_element ss_ipfix_elements[SS_IPFIX_ELEMENTS];

struct ss_ipfix_record {
	uint64_t time_ms;
	fbVarfield_t texts[SS_IPFIX_TEXTS];
	int32_t code, cic;
	uint32_t ipv4;
	uint8_t ipv6[16];
	uint8_t code_kind, calling_ssn, called_ssn, forwarding_status;
	fbVarfield_t last_texts[SS_IPFIX_LAST_TEXTS];

	char components[SS_MAX_EVENT_OPERATIONS * 40]; /* not an element; one of the texts points here */
};

uint16_t ss_ipfix_length(const struct ss_ipfix_element *element);
/* The record points into the event. Its longest texts are cut until it fits `room`. Returns its size on the wire. */
size_t ss_ipfix_record_fill(struct ss_ipfix_record *record, const struct ss_event *event, size_t room);
