/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Application contexts: TS 29.002 17.3 and TS 29.078 5.6. */
#pragma once

#include "base/span.h"

enum ss_application {
	SS_APP_UNKNOWN,
	SS_APP_MAP,
	SS_APP_CAP,
};

/* The MAP contexts that are named outside the operation table. */
enum ss_map_family {
	SS_MAP_SMS_GATEWAY = 20,
	SS_MAP_MO_RELAY = 21,
	SS_MAP_MT_RELAY = 25,
	SS_MAP_VCSG_UPDATE = 46,
};

/* CAP numbers its contexts anew in each phase, so these are our own. */
enum ss_cap_family {
	SS_CAP_CALL = 1,
	SS_CAP_ASSIST,
	SS_CAP_SRF,
	SS_CAP_SCF_CALL,
	SS_CAP_GPRS,
	SS_CAP_SCF_GPRS,
	SS_CAP_SMS,
};

struct ss_context {
	uint8_t application; /* enum ss_application */
	uint8_t family; /* below 64; 0 if we do not know it */
	uint8_t version; /* CAP: the phase */
	bool named; /* false: the dialogue has no context */
};

struct ss_context ss_context_from_oid(struct ss_span oid);
size_t ss_context_to_oid(struct ss_context context, uint8_t oid[7]);
bool ss_context_equal(struct ss_context a, struct ss_context b);
