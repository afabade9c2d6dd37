/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCP, Q.713 and T1.112. SUA decodes to the same description. */
#pragma once

#include "base/number.h"
#include "proto/ss7/decode/mtp.h"
#include "proto/ss7/decode/xua.h"

#define SS_GT_MAX_DIGITS 30

enum ss_ssn {
	SS_SSN_MANAGEMENT = 1,
	SS_SSN_HLR = 6,
	SS_SSN_VLR = 7,
	SS_SSN_MSC = 8,
	SS_SSN_EIR = 9,
	SS_SSN_GMLC = 145,
	SS_SSN_CAP = 146,
	SS_SSN_GSMSCF = 147,
	SS_SSN_SGSN = 149,
	SS_SSN_GGSN = 150,
	SS_SSN_CSS = 248,
};

#define SS_NATURE_NATIONAL 3
#define SS_NATURE_INTERNATIONAL 4

enum ss_sccp_type {
	SS_SCCP_UDT = 0x09,
	SS_SCCP_UDTS = 0x0a,
	SS_SCCP_XUDT = 0x11,
	SS_SCCP_XUDTS = 0x12,
	SS_SCCP_LUDT = 0x13,
	SS_SCCP_LUDTS = 0x14,
};

#define SS_SCCP_SEGMENTATION 0x10
#define SS_SCCP_RETURN_ON_ERROR 0x80

enum ss_sccp_kind {
	SS_SCCP_NONE, /* another user part, or not decoded */
	SS_SCCP_DATA,
	SS_SCCP_RETURNED,
	SS_SCCP_MANAGEMENT,
	SS_SCCP_CONNECTION,
};

struct ss_address {
	struct ss_span raw;
	const uint8_t *bcd;
	ss_number digits; /* the first 15 */
	uint32_t pc;
	bool has_pc, route_on_ssn;
	bool is_bcd; /* the encoding scheme says so */
	uint8_t ssn; /* 0 if absent */
	uint8_t format; /* ITU's global title indicator; 0 without a GT */
	uint8_t tt, plan, nature; /* 0 where the format has none */
	uint8_t n_digits;
};

struct ss_segment {
	bool present, first;
	uint8_t remaining;
	uint32_t reference;
};

struct ss_sccp {
	enum ss_sccp_kind kind;
	uint8_t type;
	uint8_t protocol_class; /* with the return option; the cause in a returned message */
	uint8_t hops; /* 0 if absent */
	struct ss_address called, calling;
	struct ss_span data;
	struct ss_segment segment;
};

/* In parts, since a compiler clears the whole with an instruction that is slow to start. */
static inline void ss_sccp_clear(struct ss_sccp *sccp)
{
	sccp->kind = SS_SCCP_NONE;
	sccp->type = sccp->protocol_class = sccp->hops = 0;
	sccp->called = sccp->calling = (struct ss_address){ 0 };
	sccp->data = (struct ss_span){ 0 };
	sccp->segment = (struct ss_segment){ 0 };
}

const char *ss_decode_sccp(struct ss_span in, enum ss_variant variant, struct ss_sccp *sccp);
const char *ss_decode_sccp_address(struct ss_span in, enum ss_variant variant, struct ss_address *addr);
const char *ss_decode_sua(const struct ss_xua *xua, struct ss_sccp *sccp);

struct ss_sccp_pointers {
	size_t first, width, n;
};

/* Where they are in a message of a type that decodes. */
struct ss_sccp_pointers ss_sccp_pointers(uint8_t type);

/* For the two decoders above. */
const char *ss_address_set_digits(struct ss_address *addr, const uint8_t *bcd, size_t n_digits);
void ss_segment_set(struct ss_segment *segment, const uint8_t *four_octets);
void ss_sccp_set_kind(struct ss_sccp *sccp, enum ss_sccp_kind kind);
