/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Diameter message as the rules see it. */
#pragma once

#include "policy/diameter.h"
#include "rules/nodes.h"
#include "state/diameter_node.h"

struct ss_diameter_message {
	struct ss_diameter wire;
	char name[32]; /* such as ULR, or "Diameter request 306" */
	const struct ss_realm *origin,
		*destination; /* NULL if nobody's; an answer's destination is its request's origin */
	enum ss_category category; /* of an S6a request */
	struct ss_request *request; /* that an answer belongs to */
	bool is_misrouted; /* an answer to a request that did not go where it comes from */
	bool is_strangers; /* an answer from another network than the one that was asked */
};

/* At any depth; with a pattern, only one whose data begins so. */
bool ss_diameter_has_avp(const struct ss_diameter_message *diameter, uint32_t code, uint32_t vendor,
			 const struct ss_pattern *pattern);

/* One whose AVPs cannot all be found is left to `malformed`. */
static inline bool ss_is_diameter_request(const struct ss_message *m)
{
	return m->is_request && m->diameter->wire.is_whole;
}

static inline bool ss_is_s6a_request(const struct ss_message *m, enum ss_diameter_command command)
{
	return m->diameter && ss_is_diameter_request(m) && m->command_id == ss_command_id(command);
}

bool ss_diameter_host_is_in_realm(const struct ss_diameter *d);

/* The rules of diameter_form.c, for the family's table. */
bool ss_diameter_session_id(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_host_name(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_avp_count(const struct ss_message *m, struct ss_reason *reason);
bool ss_diameter_avp_denied(const struct ss_message *m, struct ss_reason *reason);
