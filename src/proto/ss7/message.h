/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An SS7 message as its rules see it. */
#pragma once

#include "proto/ss7/decode/envelope.h"
#include "proto/ss7/decode/operation.h"
#include "proto/ss7/state/state.h"

/* What an operation is, coming from this sender in this message. */
struct ss_class {
	enum ss_category category;
	enum ss_restriction restriction;
	bool moved; /* by the configuration */
};

struct ss7_invoke {
	struct ss_invoke core;
	const struct ss_component *component;
	const struct ss_operation *op; /* NULL if the code is not defined */
	enum ss_restriction restriction;
	bool opens; /* it is the first of its dialogue */
	/* Short messages, with what they inherit */
	enum ss_sms_direction sms;
	ss_number centre, originator;
	ss_number recipient; /* the IMSI that an MT SMS is addressed to; 0 for an LMSI */
};

struct ss7_message {
	struct ss_message core;
	const char *segment_fault;
	struct ss_span data; /* SCCP's, reassembled */
	/* As our own translation will leave them. If one of a group's point codes is closed to the link, it is that
	 * one. */
	uint32_t final_dpc;
	uint8_t final_ssn;
	bool final_dpc_is_closed;
	bool disowned; /* when the calling GT was challenged */
	struct ss_dialogue *challenged; /* the one that the challenge of this BEGIN has opened */
	bool tcap_is_decoded;
	bool tcap_unread; /* of TCAP, no more than the transaction ids can be relied on */

	struct ss_context context; /* in force: the dialogue's, if it has one */
	struct ss_dialogue *dialogue; /* the one that it belongs to */
	bool from_opener;
	bool returns_our_segment;
	/* The dialogue that the receiver would take it for, even if it is an orphan; NULL if unknown. */
	const struct ss_dialogue *history;
	bool history_unknown; /* so a missing subject or centre proves nothing */

	/* Not cleared between messages */
	struct ss_envelope envelope;
	struct ss_tcap tcap;
	struct ss_fields fields;
	struct ss7_invoke invokes[SS_MAX_COMPONENTS];
};

/* From the core's view to ours. */
#define ss7(m) SS_EMBEDDING(m, struct ss_message, struct ss7_message)
#define ss7_invoke(invoke) SS_EMBEDDING(invoke, struct ss_invoke, struct ss7_invoke)

struct ss_class ss_classify(const struct ss_message *m, int id, const struct ss_operation *op);
ss_number ss_served_msisdn(const struct ss_message *m, const struct ss_invoke *invoke);
bool ss_is_mobile_originated(const struct ss_message *m, const struct ss_invoke *invoke);
ss_number ss_message_reference(const struct ss_message *m);
ss_number ss_serving_node(const struct ss_message *m, const struct ss_invoke *invoke);
struct ss_end ss_message_source(const struct ss_message *m);
struct ss_end ss_message_destination(const struct ss_message *m);

/* For a front end that looks at the envelope before it calls ss_engine_submit(). The second is optional. */
void ss7_read_envelope(struct ss_message *m, const struct osmo_sigscreen *engine,
		       const struct osmo_sigscreen_input *input);
void ss7_read_ahead(struct ss_message *m);

static inline bool ss_is_returned(const struct ss_message *m)
{
	return ss7(m)->envelope.sccp.kind == SS_SCCP_RETURNED;
}

static inline bool ss_is_returned_segment(const struct ss_message *m)
{
	return ss_is_returned(m) && ss7(m)->envelope.sccp.segment.present;
}

static inline bool ss_is_map(const struct ss_invoke *invoke, enum ss_map_code code)
{
	const struct ss_operation *op = ss7_invoke(invoke)->op;

	return op && op->application == SS_APP_MAP && op->code == code;
}

static inline bool ss_has_flag(const struct ss_invoke *invoke, enum ss_operation_flag flag)
{
	return ss7_invoke(invoke)->op && ss7_invoke(invoke)->op->flags & flag;
}

static inline bool ss_we_opened(const struct ss_message *m)
{
	return ss7(m)->history && ss7(m)->history->opener.trusted;
}

static inline uint64_t ss_invoke_field(const struct ss_message *m, const struct ss_invoke *invoke,
				       enum ss_field_kind kind)
{
	return ss_field_value(&ss7(m)->fields, ss7_invoke(invoke)->component, kind);
}

/* What `gt-interconnect` would take for a forgery, in a kind of message that it does not judge. */
static inline bool ss_is_astray(const struct ss_message *m)
{
	return ss7(m)->envelope.sccp.kind != SS_SCCP_DATA && !ss_comes_via(m->calling.owner, m->link);
}

static inline bool ss_is_alert(const struct ss_invoke *invoke)
{
	return ss_is_map(invoke, SS_MAP_ALERT_CENTRE) || ss_is_map(invoke, SS_MAP_ALERT_CENTRE_V1);
}
