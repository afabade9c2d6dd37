/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule table. A rule reads a message and answers; it changes nothing. */
#pragma once

#include "core/message.h"

#define SS_REASON_SIZE 256

struct ss_reason {
	ss_number imsi; /* the subject that it is about, if the rule singles one out */
	unsigned int flags; /* that hold for this match, beside the rule's own; they can only soften it */
	char text[SS_REASON_SIZE];
};

enum ss_rule_flag {
	SS_RULE_WHITELIST = 1 << 0, /* a whitelisted sender is exempt */
	SS_RULE_OUTBOUND = 1 << 1, /* instead of inbound */
	SS_RULE_ANY_MESSAGE = 1 << 2, /* instead of data alone */
	SS_RULE_GRACE = 1 << 3, /* only monitored during the start-up grace */
	SS_RULE_NAMES_REFUSAL = 1 << 4, /* if it matches what a front end has refused, it is named for that */
	SS_RULE_SHARED = 1 << 6, /* it reads state that another node may have */
	SS_RULE_PRESENCE = 1 << 7, /* the HLR could settle it */
	SS_RULE_BY_SENDER = 1 << 8, /* no exchange or record bears on it */
	SS_RULE_SHOWS_FORGERY = 1 << 9, /* the calling address is probably somebody else's */
	SS_RULE_UNLESS_DIALLED = 1 << 10, /* an answer from the address that home dialled is exempt */
	SS_RULE_DISPUTED = 1 << 11, /* of a match: the sender may be the victim, so it is only monitored */
};

/* A protocol's row that has no description gives its own checks to the core's rule with that id. */
struct ss_rule {
	const char *id;
	/* The index of its counters, and its place in the order, which decides between rules with the same action. It
	 * never changes. Those from 61 to 999 are left to operators' own rules. */
	unsigned int counter;
	enum osmo_sigscreen_action action;
	unsigned int flags;
	/* Either or both. They return ss_because() or false. */
	bool (*message)(const struct ss_message *m, struct ss_reason *reason);
	bool (*invoke)(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
	const char *description;
	const char *meaning; /* for a reader who does not know the protocols */
};

static inline enum ss_direction ss_rule_direction(const struct ss_rule *rule)
{
	return rule->flags & SS_RULE_OUTBOUND ? SS_OUTBOUND : SS_INBOUND;
}

struct ss_rule_check {
	unsigned int index; /* the rule's place */
	union {
		bool (*message)(const struct ss_message *m, struct ss_reason *reason);
		bool (*invoke)(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
	};
};

/* The rules again, sorted by what they apply to. */
struct ss_rule_checks {
	struct ss_rule_check *of_message, *of_invoke;
	unsigned int n_of_message, n_of_invoke;
};

const struct ss_rule_checks *ss_rule_checks_for(const struct ss_message *m);
/* The row with the checks that the message's protocol has for that rule; or NULL. */
const struct ss_rule *ss_rule_for(const struct ss_message *m, unsigned int index);

unsigned int ss_rule_count(void);
const struct ss_rule *ss_rule_at(unsigned int index);
int ss_rule_index(const char *id);
extern unsigned int ss_rule_velocity; /* needed for many messages */

/* A policy's own rules follow those. */
unsigned int ss_rule_total(const struct ss_policy *policy);
const char *ss_rule_id(const struct ss_policy *policy, unsigned int index);
const char *ss_rule_description(const struct ss_policy *policy, unsigned int index);
const char *ss_rule_meaning(const struct ss_policy *policy, unsigned int index);
unsigned int ss_rule_flags(unsigned int index);
enum osmo_sigscreen_action ss_default_action(const struct ss_policy *policy, unsigned int index);
uint32_t ss_rule_blacklist_seconds(const struct ss_message *m, unsigned int index);
bool ss_custom_rule_matches(const struct ss_custom_rule *rule, const struct ss_message *m, const struct ss_invoke *only,
			    struct ss_reason *reason, const struct ss_invoke **culprit);
struct ss_choice ss_rule_action(const struct ss_message *m, unsigned int index);

bool ss_because(struct ss_reason *reason, const char *format, ...) __attribute__((cold, format(printf, 2, 3)));

/* The core's own, which judge every protocol. A family ends with a row that has no id. */
extern const struct ss_rule ss_rules_core[];
bool ss_is_malformed(const struct ss_message *m, struct ss_reason *reason);
bool ss_serves_from_doubtful_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);

#define SS_DROP OSMO_SIGSCREEN_DROP
#define SS_MONITOR OSMO_SIGSCREEN_MONITOR
