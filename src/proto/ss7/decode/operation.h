/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What is known about each MAP and CAP operation. */
#pragma once

#include <osmocom/core/utils.h>

#include "policy/part.h"
#include "proto/ss7/decode/argument.h"

/* Families that FS.11 keeps off an interconnect unless there is an agreement. */
enum ss_restriction {
	SS_UNRESTRICTED,
	SS_GROUP_CALL,
	SS_CCBS,
	SS_HANDOVER,
};

/* When an operation is in category 1 rather than in its own. */
enum ss_mixed {
	SS_NOT_MIXED,
	SS_IF_FROM_VLR,
	SS_IF_VCSG,
	SS_UNLESS_FROM_HLR,
	SS_UNLESS_FROM_VLR,
	SS_UNLESS_FROM_VLR_OR_MSC,
	SS_UNLESS_TO_HLR,
};

enum ss_node {
	SS_HLR = 1 << 0,
	SS_VLR = 1 << 1,
	SS_MSC = 1 << 2,
	SS_EIR = 1 << 3,
	SS_GMLC = 1 << 4,
	SS_SCF = 1 << 5,
	SS_SGSN = 1 << 6,
	SS_GGSN = 1 << 7,
	SS_CSS = 1 << 8,
	SS_SMSC = 1 << 9, /* only as a sender: its subsystem is an MSC's */
};

extern const struct value_string ss_node_names[];

enum ss_operation_flag {
	SS_OP_V1_ONLY = 1 << 0,
	SS_OP_V3_UP = 1 << 1,
	SS_OP_ARGUMENT_OPTIONAL = 1 << 2,
	SS_OP_SMS = 1 << 3, /* the sms service covers it */
	SS_OP_BY_MSISDN = 1 << 4, /* an MSISDN may name its subscriber */
	SS_OP_REGISTERS = 1 << 5,
	SS_OP_ARRIVAL = 1 << 6, /* sent from a new place, before the subscriber is registered there */
	SS_OP_INITIAL_DP = 1 << 7,
	SS_OP_RESUMES_GPRS = 1 << 8, /* may open a dialogue within a GPRS session */
	SS_OP_NO_SYSTEM_FAILURE = 1 << 9, /* MAP: unexpectedDataValue is among its errors, and that is not */
	SS_OP_NO_ERRORS = 1 << 10, /* neither of those two is */
	SS_OP_SLOW = 1 << 11, /* may wait minutes for a phone or its user */
	SS_OP_CALL_LONG = 1 << 12, /* its dialogue lasts as long as a call or a session */
	SS_OP_IN_V1 = 1 << 13, /* as well as in later versions */
	SS_OP_BY_PHONE = 1 << 14, /* MAP: only the phone's user causes it */
};

/* The operations that a rule names one by one. */
enum ss_map_code {
	SS_MAP_UPDATE_LOCATION = 2,
	SS_MAP_CANCEL_LOCATION = 3,
	SS_MAP_INSERT_DATA = 7,
	SS_MAP_SEND_PARAMETERS = 9,
	SS_MAP_AUTHENTICATION_FAILURE = 15,
	SS_MAP_ROUTING_INFO = 22,
	SS_MAP_RESET = 37,
	SS_MAP_MT_FORWARD_SM = 44,
	SS_MAP_ROUTING_INFO_FOR_SM = 45,
	SS_MAP_FORWARD_SM = 46,
	SS_MAP_DELIVERY_STATUS = 47,
	SS_MAP_ALERT_CENTRE_V1 = 49,
	SS_MAP_INFORM_CENTRE = 63,
	SS_MAP_ALERT_CENTRE = 64,
	SS_MAP_PURGE = 67,
	SS_MAP_SUBSCRIBER_LOCATION = 83,
};

#define SS_CAP_INITIAL_DP_GPRS 78

struct ss_operation {
	const char *name;
	const struct ss_element *argument;
	uint64_t contexts; /* a bit for each family */
	uint16_t senders, receivers; /* enum ss_node */
	uint16_t flags;
	uint8_t application;
	uint8_t code;
	uint8_t category, mixed, restriction;
};

/* One index for the codes of both applications, private ones included. */
#define SS_CODE_MIN (-128)
#define SS_CODE_MAX 255
#define SS_CODES (SS_CODE_MAX - SS_CODE_MIN + 1)

/* Indexed by code; a code that is not defined has no name. */
/* Indexed by code; a code that is not defined has no name. */
#define SS_OPERATION_TABLE_LEN 98
extern const struct ss_operation ss_map_operations[SS_OPERATION_TABLE_LEN];
extern const struct ss_operation ss_cap_operations[SS_OPERATION_TABLE_LEN];
extern const struct ss_element ss_layout_registration_result[];

const struct ss_operation *ss_operation_by_code(enum ss_application application, int32_t code);
const struct ss_operation *ss_operation_next(enum ss_application application, const struct ss_operation *op);
const struct ss_operation *ss_operation_by_id(int id);
int ss_operation_id(enum ss_application application, int32_t code);
const char *ss7_operation_name(int id);
const char *ss7_operation_code(char *buf, int id, bool is_short);
int ss7_operation_by_code(const char *text, int *also);
const char *ss_operation_name(const struct ss_operation *op, struct ss_context context);
bool ss_context_contains(struct ss_context context, const struct ss_operation *op);
unsigned int ss_context_flags(struct ss_context context);
enum ss_node ss_node_of_ssn(uint8_t ssn);

#define ss_for_each_operation(op, application) \
	for (const struct ss_operation *op = ss_operation_next(application, NULL); (op); \
	     (op) = ss_operation_next(application, op))
