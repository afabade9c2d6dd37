/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Diameter message as the rules see it. */
#pragma once

#include "core/protocol.h"
#include "proto/diameter/policy.h"
#include "proto/diameter/requests.h"

/* S6a's commands, among all protocols' operations. */
#define SS_FIRST_COMMAND_ID 768
#define SS_COMMANDS 8

extern struct ss_protocol ss_diameter;

struct ss_diameter_message {
	struct ss_message core;
	struct ss_invoke invoke; /* of a request */
	bool is_request;
	struct ss_diameter wire;
	char name[32]; /* such as ULR, or "Diameter request 306" */
	const struct ss_realm *origin,
		*destination; /* NULL if nobody's; an answer's destination is its request's origin */
	struct ss_request *request; /* that an answer belongs to */
	bool is_misrouted; /* an answer to a request that did not go where it comes from */
	bool is_strangers; /* an answer from another network than the one that was asked */
};

#define diameter(m) SS_EMBEDDING(m, struct ss_message, struct ss_diameter_message)

static inline const struct ss_diameter_policy *diameter_policy(const struct ss_policy *policy)
{
	return policy->parts[ss_diameter.part.slot];
}

static inline struct ss_requests *diameter_requests(const struct ss_state *state)
{
	return ss_protocol_state(state, &ss_diameter);
}

/* -1 for a command that is not S6a's. */
static inline int ss_command_id(uint32_t command)
{
	return command - SS_ULR < SS_COMMANDS ? SS_FIRST_COMMAND_ID + (int)command - SS_ULR : -1;
}

/* One whose AVPs cannot all be found is left to `malformed`. */
static inline bool ss_is_diameter_request(const struct ss_message *m)
{
	return diameter(m)->is_request && diameter(m)->wire.is_whole;
}

static inline bool ss_is_s6a_request(const struct ss_message *m, enum ss_diameter_command command)
{
	return ss_is_diameter_request(m) && diameter(m)->invoke.id == ss_command_id(command);
}

/* The rules of rules_form.c, for the family's table. */
bool ss_diameter_session_id(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_host_name(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_avp_count(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_avp_denied(const struct ss_message *m, struct ss_reason *reason);

/* The protocol's other parts. */
extern const struct ss_rule ss_rules_diameter[];
bool ss_screen_diameter(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input,
			struct ss_message *read);
void ss_follow_diameter(struct osmo_sigscreen *engine, const struct ss_message *m);
void ss_describe_diameter(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);
