/* SPDX-License-Identifier: GPL-2.0-or-later */
/* TCAP, Q.773. */
#pragma once

#include <osmocom/core/utils.h>

#include "base/ber.h"
#include "base/number.h"
#include "proto/ss7/decode/context.h"

#define SS_MAX_COMPONENTS 32

/* The values are the tag numbers. */
enum ss_tcap_type {
	SS_TCAP_NONE = 0,
	SS_TCAP_UNIDIRECTIONAL = 1,
	SS_TCAP_BEGIN = 2,
	SS_TCAP_END = 4,
	SS_TCAP_CONTINUE = 5,
	SS_TCAP_ABORT = 7,
};

enum ss_component_type {
	SS_INVOKE = 1,
	SS_RESULT = 2,
	SS_ERROR = 3,
	SS_REJECT = 4,
	SS_RESULT_NOT_LAST = 7,
};

extern const struct value_string ss_tcap_type_names[];
extern const struct value_string ss_component_type_names[];

/* The octets above their count, so that 01 and 0001 differ. 0 is "none". */
typedef uint64_t ss_tid;

#define SS_TID(value, len) ((uint64_t)(value) << 8 | (len))
#define SS_TID_LEN(tid) ((unsigned int)((tid)&0xff))
#define SS_TID_VALUE(tid) ((uint32_t)((tid) >> 8))

struct ss_component {
	enum ss_component_type type;
	bool has_id, has_code;
	int32_t id;
	int32_t code; /* of the operation, or of the error */
	struct ss_span parameter; /* with its tag; empty if there is none */

	/* Set by ss_decode_arguments() */
	const struct ss_operation *operation; /* NULL if the code is not defined */
	const char *lacks; /* a mandatory field is not there; a fault only if a rule needs it */
	struct ss_span tpdu;
	uint16_t first_field, n_fields;
};

struct ss_tcap {
	enum ss_tcap_type type;
	ss_tid otid, dtid;
	struct ss_span oid; /* of the context */
	struct ss_context context;
	bool has_abort_cause; /* TCAP itself aborted */
	uint8_t abort_cause;
	bool refused; /* the dialogue response is a rejection */
	/* What is wrong with user information that was excused because the message names a CAP context; or NULL. It is
	 * a fault if the dialogue is not CAP's. */
	const char *fault_unless_cap;
	/* From MAP-OPEN */
	ss_number destination_reference, origination_reference;
	bool destination_is_imsi;

	unsigned int n_components;
	struct ss_component components[SS_MAX_COMPONENTS];
};

void ss_tcap_clear(struct ss_tcap *tcap);
const char *ss_decode_tcap(struct ss_span in, struct ss_tcap *tcap);
void ss_decode_tcap_head(struct ss_span in, struct ss_tcap *tcap);
bool ss_take_usual_dialogue_portion(struct ss_span *in, struct ss_tcap *tcap);
const char *ss_decode_dialogue_portion(struct ss_span in, struct ss_tcap *tcap);

static inline bool ss_tcap_opens(const struct ss_tcap *tcap)
{
	return tcap->type == SS_TCAP_BEGIN || tcap->type == SS_TCAP_UNIDIRECTIONAL;
}
