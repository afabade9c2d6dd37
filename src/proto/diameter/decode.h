/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter (RFC 6733), and what the rules read of S6a and S6d (TS 29.272). */
#pragma once

#include "base/name.h"
#include "base/number.h"

#define SS_DIAMETER_HEADER_LEN 20
#define SS_DIAMETER_MAX_LEN 65535
#define SS_DIAMETER_MAX_DEPTH 16
#define SS_DIAMETER_MAX_AVPS 4096

#define SS_DIAMETER_REQUEST 0x80
#define SS_DIAMETER_PROXIABLE 0x40
#define SS_DIAMETER_ERROR 0x20

#define SS_AVP_HAS_VENDOR 0x80
#define SS_AVP_MANDATORY 0x40

#define SS_VENDOR_3GPP 10415
#define SS_APPLICATION_BASE 0
#define SS_APPLICATION_S6A 16777251
#define SS_APPLICATION_S13 16777252
#define SS_APPLICATION_S7A 16777308

enum ss_diameter_command {
	SS_CER = 257,
	SS_DWR = 280,
	SS_DPR = 282,
	SS_ULR = 316,
	SS_CLR,
	SS_AIR,
	SS_IDR,
	SS_DSR,
	SS_PUR,
	SS_RSR,
	SS_NOR,
	SS_ECR,
};

/* The vendor above the code, since the same code is another AVP with another vendor. */
typedef uint64_t ss_avp_id;

#define SS_AVP_ID(code, vendor) ((ss_avp_id)(vendor) << 32 | (code))
#define SS_AVP_3GPP(code) SS_AVP_ID(code, SS_VENDOR_3GPP)

#define SS_AVP_USER_NAME 1
#define SS_AVP_SESSION_ID 263
#define SS_AVP_ORIGIN_HOST 264
#define SS_AVP_VENDOR_ID 266
#define SS_AVP_RESULT_CODE 268
#define SS_AVP_SESSION_STATE 277
#define SS_AVP_ORIGIN_STATE 278
#define SS_AVP_FAILED_AVP 279
#define SS_AVP_ERROR_MESSAGE 281
#define SS_AVP_ROUTE_RECORD 282
#define SS_AVP_DESTINATION_REALM 283
#define SS_AVP_PROXY_INFO 284
#define SS_AVP_DESTINATION_HOST 293
#define SS_AVP_ERROR_REPORTING_HOST 294
#define SS_AVP_ORIGIN_REALM 296
#define SS_AVP_EXPERIMENTAL_RESULT 297
#define SS_AVP_EXPERIMENTAL_CODE 298
#define SS_AVP_MSISDN SS_AVP_3GPP(701)
#define SS_AVP_SUBSCRIPTION_DATA SS_AVP_3GPP(1400)
#define SS_AVP_ULR_FLAGS SS_AVP_3GPP(1405)
#define SS_AVP_VISITED_PLMN SS_AVP_3GPP(1407)
#define SS_AVP_CANCELLATION_TYPE SS_AVP_3GPP(1420)
#define SS_AVP_CLR_FLAGS SS_AVP_3GPP(1638)
#define SS_AVP_USER_ID SS_AVP_3GPP(1444)

struct ss_avp {
	ss_avp_id id;
	ss_avp_id parent; /* 0 at the top level */
	struct ss_span data;
};

/* Every AVP in the order sent, a group before its members. */
struct ss_avp_walk {
	struct ss_span rest[SS_DIAMETER_MAX_DEPTH];
	ss_avp_id parents[SS_DIAMETER_MAX_DEPTH];
	unsigned int depth, count;
	const char *fault; /* why it ended early */
};

void ss_avp_walk_start(struct ss_avp_walk *walk, struct ss_span avps);
bool ss_avp_walk_next(struct ss_avp_walk *walk, struct ss_avp *avp);

/* The next AVP of one level. False at the end, and at one that does not fit. */
bool ss_avp_take(struct ss_span *avps, struct ss_avp *avp);

/* After a fault, it holds what could be read. A span of an absent AVP has no pointer. */
struct ss_diameter {
	bool has_header;
	bool is_whole; /* every AVP could be found */
	uint8_t flags;
	uint32_t command, application, hop_by_hop, end_to_end;
	struct ss_span avps;
	struct ss_span session_id, origin_host, origin_realm, destination_host, destination_realm;
	ss_number imsi, msisdn;
	ss_number visited_plmn; /* MCC and MNC */
	bool from_sgsn; /* a ULR over S6d */
	bool succeeded; /* it has a result, and none but 2xxx */
	bool is_protocol_error; /* likewise 3xxx, and one is a Result-Code */
	bool names_further_nodes; /* see ss_diameter_next_node() */
};

const char *ss_decode_diameter(struct ss_span in, struct ss_diameter *d);
bool ss_diameter_is_between_peers(const struct ss_diameter *d);
bool ss_diameter_is_relays_error(const struct ss_diameter *d);
bool ss_diameter_cancels(const struct ss_diameter *d, bool at_sgsn);

/* The serving node's number or else its name, in an AVP other than Origin-Host and Visited-PLMN-Id. */
struct ss_named_node {
	const char *avp;
	ss_number number;
	struct ss_span host;
};

bool ss_diameter_next_node(struct ss_span *avps, struct ss_named_node *node);
const char *ss_diameter_name(const struct ss_diameter *d);
struct ss_diameter_refusal {
	uint32_t result;
	bool is_experimental; /* one of 3GPP's codes */
	const char *host, *realm;
};

static inline size_t ss_diameter_len(const uint8_t *header)
{
	return ss_load32be(header) & 0xffffff;
}

static inline bool ss_diameter_is_s6a(const struct ss_diameter *d)
{
	return d->application == SS_APPLICATION_S6A && d->command >= SS_ULR && d->command <= SS_NOR;
}
