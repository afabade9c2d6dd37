/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the identities in MAP and CAP arguments, led by a description of each argument's ASN.1. */
#pragma once

#include "proto/ss7/decode/tcap.h"

#define SS_MAX_FIELDS 256

enum ss_field_kind {
	SS_LAYOUT_END,
	SS_F_SKIP, /* only holds its place */
	SS_F_NESTED,
	SS_F_IMSI,
	SS_F_HLR_ID,
	SS_F_MSISDN,
	SS_F_VLR,
	SS_F_MSC,
	SS_F_SGSN,
	SS_F_NODE, /* the sender's own number, of whatever kind */
	SS_F_FURTHER_NODE, /* another number of the serving network, which partners may not have declared */
	SS_F_ROAMING_NUMBER,
	SS_F_MLC,
	SS_F_GSMSCF,
	SS_F_CENTRE, /* where a message comes from, or who asks */
	SS_F_TO_CENTRE, /* SM-RP-DA names a centre */
	SS_F_TO_MOBILE, /* SM-RP-DA names a subscriber; the value is 0 unless it does so by IMSI */
	SS_F_TO_IMSI, /* yields SS_F_TO_MOBILE and SS_F_IMSI */
	SS_F_TPDU,
	SS_F_REQUEST, /* an integer */
	SS_F_EVENT, /* an integer */
	SS_F_CALLING,
	SS_F_CALLED,
	SS_F_REDIRECTING,
	SS_F_FORWARDED, /* a sign that the call is; no value */
	SS_F_NETWORK_INITIATED, /* an integer */
	SS_F_USSD_MSISDN,
	SS_F_PLMN, /* the serving network's MCC and MNC; 0 if they are not digits */
	SS_F_HOST, /* the serving node's Diameter name or realm; see ss_field_text() */
};

enum ss_element_flag {
	SS_MANDATORY = 1 << 0,
	SS_OR = 1 << 1, /* an alternative to the element before */
	SS_LATE = 1 << 2, /* elements that the layout does not list may come before it */
	SS_SOFT = 1 << 3, /* left out if unreadable, since no verdict rests on that */
	SS_LIST = 1 << 4, /* may repeat */
	SS_ISUP = 1 << 5, /* an ISUP number, not an AddressString */
};

/* A layout lists a SEQUENCE's elements in order, up to the last one of interest. */
struct ss_element {
	uint16_t tag;
	uint8_t kind;
	uint8_t flags;
	const struct ss_element *inner;
};

struct ss_field {
	enum ss_field_kind kind;
	uint64_t value; /* an ss_number, unless the kind says otherwise */
};

struct ss_fields {
	unsigned int len;
	struct ss_field at[SS_MAX_FIELDS];
};

const char *ss_decode_arguments(struct ss_tcap *tcap, enum ss_application application, struct ss_fields *fields);
const struct ss_field *ss_field_find(const struct ss_fields *fields, const struct ss_component *c,
				     enum ss_field_kind kind);
uint64_t ss_field_value(const struct ss_fields *fields, const struct ss_component *c, enum ss_field_kind kind);
struct ss_span ss_field_text(const struct ss_field *field, const struct ss_component *c);

#define ss_for_each_field(f, fields, c) \
	for (const struct ss_field *f = &(fields)->at[(c)->first_field]; \
	     (f) < &(fields)->at[(c)->first_field + (c)->n_fields]; (f)++)
