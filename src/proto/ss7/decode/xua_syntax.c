/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The message types of M3UA (RFC 4666 clause 3) and SUA (RFC 3868 clause 3), and the parameters of each. */
#include <osmocom/core/utils.h>

#include "proto/ss7/decode/envelope.h"

enum {
	INFO = 0x0004,
	CONTEXT = SS_XUA_ROUTING_CONTEXT,
	DIAGNOSTIC = 0x0007,
	HEARTBEAT = 0x0009,
	TRAFFIC_MODE = 0x000b,
	STATUS = 0x000d,
	ASP_ID = 0x0011,
	AFFECTED = SS_XUA_AFFECTED_POINT_CODE,
	CORRELATION = 0x0013,
	SUA_REG_RESULT = 0x0014,
	SUA_DEREG_RESULT = 0x0015,
	SUA_SOURCE_REFERENCE = 0x0104,
	SUA_DESTINATION_REFERENCE = 0x0105,
	SUA_SEQUENCE = 0x0107,
	SUA_RECEIVED = 0x0108,
	SUA_CAPABILITIES = 0x0109,
	SUA_CREDIT = 0x010a,
	SUA_USER_CAUSE = 0x010c,
	SUA_APPEARANCE = 0x010d,
	SUA_KEY = 0x010e,
	SUA_DRN_LABEL = 0x010f,
	SUA_TID_LABEL = 0x0110,
	SUA_SMI = 0x0112,
	SUA_IMPORTANCE = 0x0113,
	SUA_PRIORITY = 0x0114,
	SUA_CONGESTION = 0x0118,
	SUA_SSN = SS_SUA_SSN,
	APPEARANCE = SS_M3UA_NETWORK_APPEARANCE,
	USER_CAUSE = 0x0204,
	CONGESTION = 0x0205,
	CONCERNED = 0x0206,
	KEY = 0x0207,
	REG_RESULT = 0x0208,
	DEREG_RESULT = 0x0209,
};

#define M3UA (1 << OSMO_SIGSCREEN_M3UA)
#define SUA (1 << OSMO_SIGSCREEN_SUA)
#define BOTH (M3UA | SUA)

/* clang-format off */
#define M3UA_SNM APPEARANCE, CONTEXT, INFO
#define SUA_SNM CONTEXT, SUA_SSN, SUA_SMI, INFO
#define SUA_OPTIONS SS_SUA_HOP_COUNTER, SUA_IMPORTANCE, SUA_PRIORITY, CORRELATION
/* The connection-oriented types share one list of what is optional. */
#define CONNECTION(type, name, ...) \
	{ SUA, SS_XUA_CONNECTION, type, name, { CONTEXT, __VA_ARGS__ }, \
	  { SUA_OPTIONS, SS_SUA_SOURCE, SS_SUA_DESTINATION, SUA_SEQUENCE, SUA_RECEIVED, SUA_CREDIT, SS_SUA_DATA, \
	    SS_SUA_SEQUENCE_CONTROL } }
#define REFERENCES SUA_SOURCE_REFERENCE, SUA_DESTINATION_REFERENCE

/* Traffic comes first, since the search is in order. Each list of tags ends at 0. */
static const struct type {
	uint8_t protocols, msg_class, type;
	const char *name;
	uint16_t mandatory[7], optional[12];
} types[] = {
	{ M3UA, SS_XUA_TRANSFER, SS_M3UA_DATA, NULL, { SS_M3UA_PROTOCOL_DATA }, { CONTEXT, APPEARANCE, CORRELATION } },
	{ SUA, SS_XUA_CONNECTIONLESS, SS_SUA_CLDT, NULL,
	  { CONTEXT, SS_SUA_PROTOCOL_CLASS, SS_SUA_SOURCE, SS_SUA_DESTINATION, SS_SUA_SEQUENCE_CONTROL, SS_SUA_DATA },
	  { SUA_OPTIONS, SS_SUA_SEGMENTATION } },
	{ SUA, SS_XUA_CONNECTIONLESS, SS_SUA_CLDR, NULL, { CONTEXT, SS_SUA_CAUSE, SS_SUA_SOURCE, SS_SUA_DESTINATION },
	  { SUA_OPTIONS, SS_SUA_SEGMENTATION, SS_SUA_DATA } },

	{ M3UA, SS_XUA_MANAGEMENT, 0, "ERR", { SS_XUA_ERROR_CODE }, { CONTEXT, APPEARANCE, AFFECTED, DIAGNOSTIC } },
	{ SUA, SS_XUA_MANAGEMENT, 0, "ERR", { SS_XUA_ERROR_CODE }, { CONTEXT, SUA_APPEARANCE, AFFECTED, DIAGNOSTIC } },
	{ BOTH, SS_XUA_MANAGEMENT, 1, "NTFY", { STATUS }, { ASP_ID, CONTEXT, INFO } },

	{ M3UA, SS_XUA_SNM, 1, "DUNA", { AFFECTED }, { M3UA_SNM } },
	{ M3UA, SS_XUA_SNM, 2, "DAVA", { AFFECTED }, { M3UA_SNM } },
	{ M3UA, SS_XUA_SNM, 3, "DAUD", { AFFECTED }, { M3UA_SNM } },
	{ M3UA, SS_XUA_SNM, 4, "SCON", { AFFECTED }, { M3UA_SNM, CONCERNED, CONGESTION } },
	{ M3UA, SS_XUA_SNM, 5, "DUPU", { AFFECTED, USER_CAUSE }, { M3UA_SNM } },
	{ M3UA, SS_XUA_SNM, 6, "DRST", { AFFECTED }, { M3UA_SNM } },
	{ SUA, SS_XUA_SNM, 1, "DUNA", { AFFECTED }, { SUA_SNM } },
	{ SUA, SS_XUA_SNM, 2, "DAVA", { AFFECTED }, { SUA_SNM } },
	{ SUA, SS_XUA_SNM, 3, "DAUD", { AFFECTED }, { SUA_SNM, SUA_USER_CAUSE } },
	{ SUA, SS_XUA_SNM, 4, "SCON", { AFFECTED }, { SUA_SNM, SUA_CONGESTION } },
	{ SUA, SS_XUA_SNM, 5, "DUPU", { AFFECTED, SUA_USER_CAUSE }, { CONTEXT, INFO } },
	{ SUA, SS_XUA_SNM, 6, "DRST", { AFFECTED }, { SUA_SNM } },

	{ BOTH, SS_XUA_ASP_STATE, SS_XUA_ASPUP, "ASPUP", { 0 }, { ASP_ID, INFO } },
	{ BOTH, SS_XUA_ASP_STATE, SS_XUA_ASPDN, "ASPDN", { 0 }, { INFO } },
	{ BOTH, SS_XUA_ASP_STATE, 3, "BEAT", { 0 }, { HEARTBEAT } },
	{ BOTH, SS_XUA_ASP_STATE, 4, "ASPUP ACK", { 0 }, { ASP_ID, INFO } },
	{ BOTH, SS_XUA_ASP_STATE, 5, "ASPDN ACK", { 0 }, { INFO } },
	{ BOTH, SS_XUA_ASP_STATE, 6, "BEAT ACK", { 0 }, { HEARTBEAT } },
	{ M3UA, SS_XUA_ASP_TRAFFIC, SS_XUA_ASPAC, "ASPAC", { 0 }, { TRAFFIC_MODE, CONTEXT, INFO } },
	{ SUA, SS_XUA_ASP_TRAFFIC, SS_XUA_ASPAC, "ASPAC", { 0 },
	  { TRAFFIC_MODE, CONTEXT, INFO, SUA_TID_LABEL, SUA_DRN_LABEL } },
	{ BOTH, SS_XUA_ASP_TRAFFIC, SS_XUA_ASPIA, "ASPIA", { 0 }, { CONTEXT, INFO } },
	{ BOTH, SS_XUA_ASP_TRAFFIC, SS_XUA_ASPAC_ACK, "ASPAC ACK", { 0 }, { TRAFFIC_MODE, CONTEXT, INFO } },
	{ BOTH, SS_XUA_ASP_TRAFFIC, 4, "ASPIA ACK", { 0 }, { CONTEXT, INFO } },

	{ M3UA, SS_XUA_KEY_MANAGEMENT, SS_XUA_REG_REQ, "REG REQ", { KEY }, { 0 } },
	{ M3UA, SS_XUA_KEY_MANAGEMENT, 2, "REG RSP", { REG_RESULT }, { 0 } },
	{ BOTH, SS_XUA_KEY_MANAGEMENT, SS_XUA_DEREG_REQ, "DEREG REQ", { CONTEXT }, { 0 } },
	{ M3UA, SS_XUA_KEY_MANAGEMENT, 4, "DEREG RSP", { DEREG_RESULT }, { 0 } },
	{ SUA, SS_XUA_KEY_MANAGEMENT, SS_XUA_REG_REQ, "REG REQ", { SUA_KEY }, { SUA_CAPABILITIES } },
	{ SUA, SS_XUA_KEY_MANAGEMENT, 2, "REG RSP", { SUA_REG_RESULT }, { 0 } },
	{ SUA, SS_XUA_KEY_MANAGEMENT, 4, "DEREG RSP", { SUA_DEREG_RESULT }, { 0 } },

	CONNECTION(1, "CORE", SS_SUA_PROTOCOL_CLASS, SUA_SOURCE_REFERENCE, SS_SUA_DESTINATION),
	CONNECTION(2, "COAK", SS_SUA_PROTOCOL_CLASS, REFERENCES),
	CONNECTION(3, "COREF", SUA_DESTINATION_REFERENCE, SS_SUA_CAUSE),
	CONNECTION(4, "RELRE", REFERENCES, SS_SUA_CAUSE),
	CONNECTION(5, "RELCO", REFERENCES),
	CONNECTION(6, "RESCO", REFERENCES),
	CONNECTION(7, "RESRE", REFERENCES, SS_SUA_CAUSE),
	CONNECTION(8, "CODT", SUA_DESTINATION_REFERENCE, SS_SUA_DATA),
	CONNECTION(9, "CODA", SUA_DESTINATION_REFERENCE),
	CONNECTION(10, "COERR", SUA_DESTINATION_REFERENCE, SS_SUA_CAUSE),
	CONNECTION(11, "COIT", SS_SUA_PROTOCOL_CLASS, REFERENCES),
};
/* clang-format on */

uint32_t ss_xua_word_bits(uint16_t tag)
{
	switch (tag) {
	case CONGESTION:
	case SUA_SSN:
	case SUA_SMI:
	case SUA_IMPORTANCE:
	case SUA_PRIORITY:
	case SS_SUA_HOP_COUNTER:
	case SS_SUA_PROTOCOL_CLASS:
		return 0xff;
	case SS_SUA_CAUSE:
		return 0xffff;
	case CONCERNED:
		return 0xffffff;
	case TRAFFIC_MODE:
	case SS_XUA_ERROR_CODE:
	case STATUS:
	case ASP_ID:
	case CORRELATION:
	case APPEARANCE:
	case USER_CAUSE:
	case SUA_USER_CAUSE:
	case SUA_CONGESTION:
	case SS_SUA_SEQUENCE_CONTROL:
		return UINT32_MAX;
	default:
		return 0;
	}
}

static bool is_among(const uint16_t *tags, uint16_t tag)
{
	while (*tags && *tags != tag)
		tags++;
	return *tags;
}

static const char *check_parameter(const struct type *type, const struct ss_xua_param *param, struct ss_envelope *e)
{
	if (!is_among(type->mandatory, param->tag) && !is_among(type->optional, param->tag))
		e->irregular = "xUA: a parameter that this message type does not have";
	else if ((param->tag == CONTEXT || param->tag == AFFECTED) && (!param->value.len || param->value.len % 4))
		return "xUA: list is empty or not of 4-octet entries";
	else if (param->value.len != 4 && ss_xua_word_bits(param->tag))
		return "xUA: parameter is not 4 octets";
	return NULL;
}

/* e->xua is decoded. Returns a fault of size; whatever else is wrong goes to e->irregular. */
const char *ss_check_xua(struct ss_envelope *e)
{
	const struct ss_xua *xua = &e->xua;
	const struct type *type = types;

	while (type->msg_class != xua->msg_class || type->type != xua->type || !(type->protocols & 1 << e->transport)) {
		if (++type == types + ARRAY_SIZE(types)) {
			e->irregular = "xUA: reserved message class or type";
			return NULL;
		}
	}
	e->name = type->name;
	for (unsigned int i = 0; i < xua->n_params; i++)
		SS_TRY(check_parameter(type, &xua->params[i], e));
	for (const uint16_t *tag = type->mandatory; *tag; tag++) {
		if (!ss_xua_find(xua, *tag))
			e->irregular = "xUA: a mandatory parameter is missing";
	}
	return NULL;
}
