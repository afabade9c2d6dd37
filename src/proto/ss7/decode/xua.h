/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The header and parameters that M3UA (RFC 4666), SUA (RFC 3868) and M2UA (RFC 3331) share. */
#pragma once

#include "base/span.h"

#define SS_IPA_HEADER_LEN 3 /* SCCPlite's framing */
#define SS_XUA_HEADER_LEN 8
#define SS_XUA_MAX_PARAMS 32

/* libosmo-sigtran has these too, but the engine does not depend on it. */
enum ss_xua_class {
	SS_XUA_MANAGEMENT = 0,
	SS_XUA_TRANSFER = 1,
	SS_XUA_SNM = 2,
	SS_XUA_ASP_STATE = 3,
	SS_XUA_ASP_TRAFFIC = 4,
	SS_XUA_M2UA_USER = 6,
	SS_XUA_CONNECTIONLESS = 7,
	SS_XUA_CONNECTION = 8,
	SS_XUA_KEY_MANAGEMENT = 9,
	SS_XUA_M2PA = 11,
};

enum ss_xua_tag {
	SS_XUA_ROUTING_CONTEXT = 0x0006,
	SS_XUA_ERROR_CODE = 0x000c,
	SS_XUA_AFFECTED_POINT_CODE = 0x0012,
	SS_SUA_HOP_COUNTER = 0x0101,
	SS_SUA_SOURCE = 0x0102,
	SS_SUA_DESTINATION = 0x0103,
	SS_SUA_CAUSE = 0x0106,
	SS_SUA_DATA = 0x010b,
	SS_SUA_PROTOCOL_CLASS = 0x0115,
	SS_SUA_SEQUENCE_CONTROL = 0x0116,
	SS_SUA_SEGMENTATION = 0x0117,
	SS_M3UA_NETWORK_APPEARANCE = 0x0200,
	SS_M3UA_PROTOCOL_DATA = 0x0210,
	SS_SUA_GLOBAL_TITLE = 0x8001,
	SS_SUA_POINT_CODE = 0x8002,
	SS_SUA_SSN = 0x8003,
};

/* Types, each within its class */
#define SS_XUA_DUNA 1
#define SS_XUA_DAVA 2
#define SS_XUA_ASPUP 1
#define SS_XUA_ASPDN 2
#define SS_XUA_ASPAC 1
#define SS_XUA_ASPIA 2
#define SS_XUA_ASPAC_ACK 3
#define SS_XUA_REG_REQ 1
#define SS_XUA_DEREG_REQ 3
#define SS_M3UA_DATA 1
#define SS_M3UA_LABEL_LEN 12
#define SS_SUA_CLDT 1
#define SS_SUA_CLDR 2

struct ss_xua_param {
	uint16_t tag;
	struct ss_span value;
};

struct ss_xua {
	uint8_t msg_class, type;
	unsigned int n_params;
	struct ss_xua_param params[SS_XUA_MAX_PARAMS];
};

const char *ss_decode_xua(struct ss_span in, struct ss_xua *xua);
const char *ss_decode_xua_params(struct ss_span in, struct ss_xua *xua);
const struct ss_span *ss_xua_find(const struct ss_xua *xua, uint16_t tag);
/* The bits that a parameter of one word uses, or 0 if it is not of that size. */
uint32_t ss_xua_word_bits(uint16_t tag);

/* xua is the decoded message. The first says which are set, or NULL. */
const char *ss_xua_find_spare_bits(struct ss_span message, const struct ss_xua *xua);
void ss_xua_clear_spare_bits(uint8_t *message, size_t len, const struct ss_xua *xua);

static inline bool ss_is_about_availability(const struct ss_xua *xua)
{
	return xua->msg_class == SS_XUA_SNM && (xua->type == SS_XUA_DUNA || xua->type == SS_XUA_DAVA);
}

static inline bool ss_xua_is_traffic(uint8_t msg_class)
{
	return msg_class == SS_XUA_TRANSFER || msg_class == SS_XUA_CONNECTIONLESS || msg_class == SS_XUA_CONNECTION;
}

static inline size_t ss_xua_padded(size_t len)
{
	return (len + 3) & ~(size_t)3;
}
