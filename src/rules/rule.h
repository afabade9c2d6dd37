/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule table. A rule reads a message and answers; it changes nothing. */
#pragma once

#include "rules/message.h"

#define SS_REASON_SIZE 256

struct ss_reason {
	ss_number imsi; /* the subject that it is about, if the rule singles one out */
	unsigned int flags; /* that hold for this match, beside the rule's own; they can only soften it */
	char text[SS_REASON_SIZE];
};

enum ss_rule_flag {
	SS_RULE_WHITELIST = 1 << 0, /* a whitelisted sender is exempt */
	SS_RULE_OUTBOUND = 1 << 1, /* instead of inbound */
	SS_RULE_ANY_MESSAGE = 1 << 2, /* instead of connectionless SCCP data alone */
	SS_RULE_GRACE = 1 << 3, /* only monitored during the start-up grace */
	SS_RULE_DIAMETER = 1 << 4, /* instead of SS7 */
	SS_RULE_ALSO_DIAMETER = 1 << 5,
	SS_RULE_SHARED = 1 << 6, /* it reads state that another node may have */
	SS_RULE_PRESENCE = 1 << 7, /* the HLR could settle it */
	SS_RULE_BY_SENDER = 1 << 8, /* no dialogue or record bears on it */
	SS_RULE_SHOWS_FORGERY = 1 << 9, /* the calling GT is probably somebody else's */
	SS_RULE_UNLESS_DIALLED = 1 << 10, /* an answer from the address that home dialled is exempt */
	SS_RULE_DISPUTED = 1 << 11, /* of a match: the sender may be the victim, so it is only monitored */
};

struct ss_rule {
	const char *id;
	enum osmo_sigscreen_action action;
	unsigned int flags;
	/* Either or both. They return ss_because() or false. */
	bool (*message)(const struct ss_message *m, struct ss_reason *reason);
	bool (*invoke)(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
	const char *description;
	const char *meaning; /* for a reader who does not know the protocols */
};

enum ss_message_kind {
	SS_KIND_DATA, /* connectionless SCCP */
	SS_KIND_DIAMETER,
	SS_KIND_OTHER,
	SS_NUM_KINDS
};

bool ss_rule_is_for(const struct ss_rule *rule, enum ss_message_kind kind);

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

/* The table again, sorted by what its rules apply to. */
extern struct ss_rule_checks {
	struct ss_rule_check *of_message, *of_invoke;
	unsigned int n_of_message, n_of_invoke;
} ss_rule_checks[SS_NUM_DIRECTIONS][SS_NUM_KINDS];

/* Before any policy is loaded. The last row has no id. */
void ss_rules_register(const struct ss_rule *family);

/* In the order of their registration, which decides between rules with the same action. */
unsigned int ss_rule_count(void);
const struct ss_rule *ss_rule_at(unsigned int index);
int ss_rule_index(const char *id);
extern unsigned int ss_rule_node_profile, ss_rule_gt_challenge, ss_rule_velocity; /* needed for many messages */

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

/* The families; each ends with an entry that has no id. */
extern const struct ss_rule ss_rules_form[], ss_rules_sender[], ss_rules_application[], ss_rules_map_internal[],
	ss_rules_map_home[], ss_rules_map_visited[], ss_rules_cap[], ss_rules_sms[], ss_rules_state[],
	ss_rules_gateway[], ss_rules_isup[], ss_rules_behaviour[], ss_rules_handshake[], ss_rules_diameter[],
	ss_rules_identity[], ss_rules_spare_bits[];

/* Checks that several families make. */
bool ss_check_subjects_are_home(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
bool ss_is_our_subscribers_number(const struct ss_message *m, ss_number msisdn);
bool ss_is_admitted_sms(const struct ss_message *m, const struct ss_invoke *invoke);

#define SS_DROP OSMO_SIGSCREEN_DROP
#define SS_MONITOR OSMO_SIGSCREEN_MONITOR
