/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One message as the core sees it, with the policy's and the state's knowledge of it. A protocol embeds these
 * structures in its own, where it keeps what it has decoded. */
#pragma once

#include "core/state.h"
#include "policy/policy.h"

/* Two in an argument, and a reference each in the message and in its dialogue. */
#define SS_MAX_SUBJECTS 4

enum ss_direction {
	SS_INBOUND,
	SS_OUTBOUND,
	SS_INTERNAL,
	SS_NUM_DIRECTIONS
};

extern const struct value_string ss_direction_names[];

enum ss_purpose {
	SS_DATA, /* for an application, as most rules expect */
	SS_OTHER_TRAFFIC,
	SS_NETWORK_MANAGEMENT, /* from here on, operators' own rules do not apply */
	SS_ROUTE_MANAGEMENT, /* from here on, what matches no rule has no verdict */
	SS_LINK_MANAGEMENT,
};

/* What the core's rules need to know of an operation. */
enum ss_trait {
	SS_ARRIVES = 1 << 0, /* it is sent from a new place, before the subscriber is registered there */
	SS_REGISTERS = 1 << 1,
	SS_NEEDS_PRESENCE = 1 << 2, /* only the network that holds the subscriber may send it */
	SS_PURGES = 1 << 3,
	SS_SENDS_AS_NUMBER = 1 << 4, /* it speaks as its MSISDN, whatever its IMSI */
};

/* One thing that a message asks for. */
struct ss_invoke {
	const struct ss_invoke *next;
	const char *name;
	int id; /* see struct ss_part; -1 for one that no policy can name */
	unsigned int part; /* of the message, from 0 */
	enum ss_category category; /* coming from this sender in this message */
	unsigned int traits;
	bool moved; /* to that category, by the configuration */
	bool whitelisted;
	unsigned int n_subjects;
	ss_number subjects[SS_MAX_SUBJECTS];
	ss_number msisdn;
};

struct ss_message {
	const struct ss_protocol *protocol;
	const struct ss_policy *policy;
	const struct ss_state *state;
	const struct ss_interconnect *link;
	const struct osmo_sigscreen_input *input; /* of a message in pieces, the first */
	enum ss_direction direction;
	enum ss_purpose purpose;
	const char *fault; /* why it is malformed */

	struct ss_party calling, called; /* with no number where a protocol goes by names */
	struct ss_lists lists; /* the calling party's */
	bool whitelisted;
	bool from_dialled; /* it answers home, from the very address that home dialled */

	const struct ss_invoke *invokes; /* the first; or NULL */
	unsigned int n_invokes;
	unsigned int n_parts; /* if it has several of its own, such as answers between its invokes */
	ss_number imsi; /* whom it is about, if no invoke says */
	ss_number prefetched; /* an IMSI whose record's bucket has been asked for; no verdict rests on it */
	bool in_exchange; /* it goes on with one that we know */

	bool may_wait; /* for the shared store or an active check */
	bool guessing; /* the shared state could not be asked */
	bool hlr_silent; /* it was asked, and gave no location */
	ss_number located, located_at; /* an MSISDN, and where it says that is */
};

/* The structure that `pointer` is the first member of, as constant as that is. */
#define SS_EMBEDDING(pointer, inner, outer) \
	_Generic(pointer, inner * : (outer *)(pointer), const inner * : (const outer *)(pointer))

#define ss_for_each_invoke(i, m) for (const struct ss_invoke *i = (m)->invokes; (i); (i) = (i)->next)

/* Whose share of a table the message uses. */
uint64_t ss_message_account(const struct ss_message *m);
bool ss_in_startup_grace(const struct ss_message *m);

static inline const char *ss_sender_name(const struct ss_message *m)
{
	return ss_operator_name(m->calling.owner);
}

static inline bool ss_is_senders(const struct ss_message *m, ss_number number)
{
	return ss_speaks_for_number(m->policy, m->calling.owner, number);
}

static inline bool ss_is_senders_imsi(const struct ss_message *m, ss_number imsi)
{
	return ss_speaks_for(m->calling.owner, ss_imsi_owner(m->policy, imsi));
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
