/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One message as the rules see it: decoded, with the policy's and the state's knowledge of it. */
#pragma once

#include "decode/envelope.h"
#include "policy/policy.h"
#include "state/state.h"

/* Two in an argument, and a reference each in the message and in its dialogue. */
#define SS_MAX_SUBJECTS 4

enum ss_direction {
	SS_INBOUND,
	SS_OUTBOUND,
	SS_INTERNAL,
	SS_NUM_DIRECTIONS
};

/* What an operation is, coming from this sender in this message. */
struct ss_class {
	enum ss_category category;
	enum ss_restriction restriction;
	bool moved; /* by the configuration */
};

struct ss_invoke {
	const struct ss_component *component;
	const struct ss_operation *op; /* NULL if the code is not defined */
	int id; /* see ss_operation_id() */
	struct ss_class class;
	bool whitelisted;
	bool opens; /* it is the first of its dialogue */
	ss_number subjects[SS_MAX_SUBJECTS];
	unsigned int n_subjects;
	ss_number msisdn;
	/* Short messages, with what they inherit */
	enum ss_sms_direction sms;
	ss_number centre, originator;
	ss_number recipient; /* the IMSI that an MT SMS is addressed to; 0 for an LMSI */
};

struct ss_message {
	const struct ss_policy *policy;
	const struct ss_state *state;
	const struct ss_interconnect *link;
	enum ss_direction direction;
	const struct osmo_sigscreen_input *input; /* of a segmented message, the first */
	const char *fault; /* why it is malformed */
	const char *segment_fault;
	struct ss_span data; /* SCCP's, reassembled */
	bool guessing; /* the shared state could not be asked */
	bool hlr_silent; /* it was asked, and gave no location */
	ss_number located, located_at; /* an MSISDN, and where it says that is */
	bool disowned; /* when the calling GT was challenged */
	struct ss_dialogue *challenged; /* the one that the challenge of this BEGIN has opened */
	bool tcap_is_decoded;
	bool tcap_unread; /* of TCAP, no more than the transaction ids can be relied on */

	struct ss_party calling, called;
	struct ss_lists lists; /* the calling party's */
	bool whitelisted;

	struct ss_context context; /* in force: the dialogue's, if it has one */
	struct ss_dialogue *dialogue; /* the one that it belongs to */
	bool from_opener;
	bool from_dialled; /* it answers home, from the very address that home dialled */
	bool returns_our_segment;
	/* The dialogue that the receiver would take it for, even if it is an orphan; NULL if unknown. */
	const struct ss_dialogue *history;
	bool history_unknown; /* so a missing subject or centre proves nothing */
	unsigned int n_invokes;

	/* Of Diameter, which leaves the envelope, TCAP and the parties' numbers empty */
	const struct ss_diameter_message *diameter; /* NULL for SS7 */
	bool is_request;
	int command_id; /* of a request; see ss_command_id() */
	ss_number user_name; /* of an answer, its request's */

	/* Not cleared between messages */
	struct ss_envelope envelope;
	struct ss_tcap tcap;
	struct ss_fields fields;
	struct ss_invoke invokes[SS_MAX_COMPONENTS];
};

#define ss_for_each_invoke(i, m) \
	for (const struct ss_invoke *i = (m)->invokes; (i) < (m)->invokes + (m)->n_invokes; (i)++)

struct ss_class ss_classify(const struct ss_message *m, int id, const struct ss_operation *op);
const char *ss_invoke_name(const struct ss_message *m, const struct ss_invoke *invoke);
const char *ss_sender_name(const struct ss_message *m);
ss_number ss_served_msisdn(const struct ss_message *m, const struct ss_invoke *invoke);
bool ss_is_mobile_originated(const struct ss_message *m, const struct ss_invoke *invoke);
ss_number ss_message_reference(const struct ss_message *m);
ss_number ss_serving_node(const struct ss_message *m, const struct ss_invoke *invoke);
bool ss_in_startup_grace(const struct ss_message *m);

static inline bool ss_is_map(const struct ss_invoke *invoke, enum ss_map_code code)
{
	return invoke->op && invoke->op->application == SS_APP_MAP && invoke->op->code == code;
}

static inline bool ss_has_flag(const struct ss_invoke *invoke, enum ss_operation_flag flag)
{
	return invoke->op && invoke->op->flags & flag;
}

static inline bool ss_we_opened(const struct ss_message *m)
{
	return m->history && m->history->opener.trusted;
}

static inline uint64_t ss_invoke_field(const struct ss_message *m, const struct ss_invoke *invoke,
				       enum ss_field_kind kind)
{
	return ss_field_value(&m->fields, invoke->component, kind);
}

static inline bool ss_is_senders(const struct ss_message *m, ss_number number)
{
	return ss_speaks_for_number(m->policy, m->calling.owner, number);
}

static inline bool ss_is_senders_imsi(const struct ss_message *m, ss_number imsi)
{
	return ss_speaks_for(m->calling.owner, ss_imsi_owner(m->policy, imsi));
}

/* What `gt-interconnect` would take for a forgery, in a kind of message that it does not judge. */
static inline bool ss_is_astray(const struct ss_message *m)
{
	return m->envelope.sccp.kind != SS_SCCP_DATA && !ss_comes_via(m->calling.owner, m->link);
}

static inline bool ss_is_alert(const struct ss_invoke *invoke)
{
	return ss_is_map(invoke, SS_MAP_ALERT_CENTRE) || ss_is_map(invoke, SS_MAP_ALERT_CENTRE_V1);
}

static inline const struct ss_subscriber *ss_record_of(const struct ss_message *m, ss_number imsi, bool is_guest)
{
	const struct ss_subscriber *record = ss_subscriber_find(&m->state->subscribers, imsi, ss_state_now(m->state));

	return record && record->is_guest == is_guest ? record : NULL;
}

static inline unsigned int ss_records_of_msisdn(const struct ss_message *m, ss_number msisdn, bool is_guest,
						struct ss_subscriber *found[SS_MAX_PER_MSISDN])
{
	return ss_holders_of_msisdn(&m->state->subscribers, msisdn, is_guest, ss_state_now(m->state), found);
}
