/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/operation.h"

#include <stdio.h>
#include <strings.h>

#include "proto/ss7/decode/sccp.h"

#define FORWARD_SM_BEFORE_V3 "forwardSM"

const struct value_string ss_node_names[] = {
	{ SS_HLR, "hlr" },   { SS_VLR, "vlr" }, { SS_MSC, "msc" },   { SS_SGSN, "sgsn" },
	{ SS_SMSC, "smsc" }, { SS_SCF, "scf" }, { SS_GMLC, "gmlc" }, { SS_EIR, "eir" },
	{ SS_GGSN, "ggsn" }, { SS_CSS, "css" }, { 0, NULL },
};

static const struct ss_operation *table_of(enum ss_application application)
{
	return application == SS_APP_CAP ? ss_cap_operations : ss_map_operations;
}

const struct ss_operation *ss_operation_by_code(enum ss_application application, int32_t code)
{
	if (application == SS_APP_UNKNOWN || code < 0 || code >= SS_OPERATION_TABLE_LEN)
		return NULL;
	return table_of(application)[code].name ? &table_of(application)[code] : NULL;
}

const struct ss_operation *ss_operation_next(enum ss_application application, const struct ss_operation *op)
{
	for (int code = op ? op->code + 1 : 0; code < SS_OPERATION_TABLE_LEN; code++) {
		op = ss_operation_by_code(application, code);
		if (op)
			return op;
	}
	return NULL;
}

/* -1 for a code that no policy can name. */
int ss_operation_id(enum ss_application application, int32_t code)
{
	if (application == SS_APP_UNKNOWN || code < SS_CODE_MIN || code > SS_CODE_MAX)
		return -1;
	return (application == SS_APP_CAP ? SS_CODES : 0) + code - SS_CODE_MIN;
}

const struct ss_operation *ss_operation_by_id(int id)
{
	return id < 0 || id >= 2 * SS_CODES ?
		       NULL :
		       ss_operation_by_code(id < SS_CODES ? SS_APP_MAP : SS_APP_CAP, id % SS_CODES + SS_CODE_MIN);
}

const char *ss7_operation_name(int id)
{
	const struct ss_operation *op = ss_operation_by_id(id);

	return op ? op->name : NULL;
}

const char *ss7_operation_code(char *buf, int id, bool is_short)
{
	snprintf(buf, SS_OPERATION_STR_SIZE, "%s%d",
		 id >= SS_CODES ? "cap:" :
		 is_short	? "" :
				  "map:",
		 id % SS_CODES + SS_CODE_MIN);
	return buf;
}

/* A MAP code, or a code after "map:" or "cap:". A bare one that MAP does not define may mean CAP's. */
int ss7_operation_by_code(const char *text, int *also)
{
	bool is_cap = !strncasecmp(text, "cap:", 4);
	const char *digits = is_cap || !strncasecmp(text, "map:", 4) ? text + 4 : text;
	int code;

	if (osmo_str_to_int(&code, digits, 10, SS_CODE_MIN, SS_CODE_MAX))
		return strcasecmp(text, FORWARD_SM_BEFORE_V3) != 0 ? -1 :
								     ss_operation_id(SS_APP_MAP, SS_MAP_FORWARD_SM);
	if (digits == text && code >= 0 && !ss_operation_by_code(SS_APP_MAP, code))
		*also = ss_operation_id(SS_APP_CAP, code);
	return ss_operation_id(is_cap ? SS_APP_CAP : SS_APP_MAP, code);
}

static bool is_forward_sm(const struct ss_operation *op)
{
	return op == &ss_map_operations[SS_MAP_FORWARD_SM];
}

const char *ss_operation_name(const struct ss_operation *op, struct ss_context context)
{
	return is_forward_sm(op) && context.version < 3 ? FORWARD_SM_BEFORE_V3 : op->name;
}

/* The context is a named one of the operation's application. */
bool ss_context_contains(struct ss_context context, const struct ss_operation *op)
{
	if (!(op->contexts >> context.family & 1))
		return false;
	if (is_forward_sm(op) && context.family == SS_MAP_MT_RELAY)
		return context.version < 3;
	if (op->flags & SS_OP_V1_ONLY)
		return context.version == 1;
	return !(op->flags & SS_OP_V3_UP) || context.version >= 3;
}

static uint16_t family_flags[SS_APP_CAP + 1][64];

static __attribute__((constructor)) void collect_family_flags(void)
{
	for (int id = 0; id < SS_OPERATION_IDS; id++) {
		const struct ss_operation *op = ss_operation_by_id(id);

		for (int family = 0; op && family < 64; family++)
			family_flags[op->application][family] |= op->contexts >> family & 1 ? op->flags : 0;
	}
}

/* The flags of all the operations in a named context. */
unsigned int ss_context_flags(struct ss_context context)
{
	return family_flags[context.application][context.family];
}

/* TS 23.003 8.2. 0 for a subsystem that is none of MAP's. */
enum ss_node ss_node_of_ssn(uint8_t ssn)
{
	static const uint16_t nodes[256] = {
		[SS_SSN_HLR] = SS_HLR,	 [SS_SSN_VLR] = SS_VLR,	  [SS_SSN_MSC] = SS_MSC,
		[SS_SSN_EIR] = SS_EIR,	 [SS_SSN_GMLC] = SS_GMLC, [SS_SSN_GSMSCF] = SS_SCF,
		[SS_SSN_SGSN] = SS_SGSN, [SS_SSN_GGSN] = SS_GGSN, [SS_SSN_CSS] = SS_CSS,
	};

	return nodes[ssn];
}
