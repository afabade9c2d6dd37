/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that is reported about one message. Every output is made from this, so what it leaves out is in none. It points
 * only to static text, and so can be queued for another thread. An empty text is one that the message lacks. */
#pragma once

#include "base/time_text.h"
#include "core/verdict.h"

#define SS_NAME_SIZE 104
#define SS_RULE_ID_SIZE 40

/* FS.11 B.4.4 */
enum ss_outcome {
	SS_PASSED,
	SS_MONITORED,
	SS_BLOCKED_SILENTLY,
	SS_BLOCKED_WITH_ERROR,
	SS_NUM_OUTCOMES
};

extern const struct value_string ss_outcome_names[];

#define SS_MAX_EVENT_OPERATIONS 32
#define SS_MAX_EVENT_EXTRAS 4

struct ss_event_party {
	char pc[SS_POINT_CODE_STR_SIZE];
	char gt[SS_NUMBER_STR_SIZE];
	char operator_name[SS_NAME_SIZE];
	char realm[SS_NAME_SIZE], host[SS_NAME_SIZE]; /* Diameter's; printable, and cut to fit */
	uint8_t ssn;
	bool is_home, pc_is_home;
	bool names_subscriber; /* its GT is made from one's number, or may be; only set under pseudonyms */
};

struct ss_event_operation {
	const char *protocol, *component, *name; /* may be NULL */
	bool has_code, is_error;
	int32_t code;
};

struct ss_event {
	uint64_t time_us;
	const char *capture; /* the scan tool's; NULL unless it reads several */
	uint64_t frame; /* 0 in line */
	enum ss_direction direction;
	enum osmo_sigscreen_action action;
	enum ss_outcome outcome;
	char interconnect[SS_NAME_SIZE], asp[SS_NAME_SIZE], remote_ip[48];
	char rule[SS_RULE_ID_SIZE];
	char rules[512]; /* with spaces between */
	char reason[SS_REASON_SIZE + 64];
	char returned[48];
	/* Only if ss_event_is_softened(): what `mode enforce` would have done */
	enum osmo_sigscreen_action enforced;
	char enforced_rule[SS_RULE_ID_SIZE];
	struct ss_event_party calling, called;
	const char *message; /* the type of one without TCAP, such as IAM or DUNA; or NULL */
	int cic; /* -1 without one */
	const char *tcap_type; /* NULL without TCAP */
	char otid[12], dtid[12], context[96];
	char what[48]; /* the operation that the verdict is about, or else the kind of message */
	char imsi[SS_NUMBER_STR_SIZE], msisdn[SS_NUMBER_STR_SIZE];
	/* Fields that only one protocol has, for JSON. Nothing is taken out of them, so they name no party or
	 * subscriber. */
	unsigned int n_extras;
	unsigned int n_operations, about; /* `about` is the one for outputs that have room for one only */
	struct ss_event_operation operations[SS_MAX_EVENT_OPERATIONS];
	struct ss_event_extra {
		const char *name;
		char value[48];
	} extras[SS_MAX_EVENT_EXTRAS];
};

/* Whether it was forwarded only because of `mode monitor`. */
static inline bool ss_event_is_softened(const struct ss_event *event)
{
	return event->action == OSMO_SIGSCREEN_MONITOR && event->enforced > event->action;
}

/* Empty unless it was. */
static inline const char *ss_event_enforce_verdict(const struct ss_event *event)
{
	return ss_event_is_softened(event) ? ss_action_name(event->enforced) : "";
}

static inline const char *ss_event_enforce_rule(const struct ss_event *event)
{
	return ss_event_is_softened(event) ? event->enforced_rule : "";
}

/* For our own eyes: the log and the VTY. Subscribers have pseudonyms if the policy says so. */
void ss_event_fill(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);
/* For exports and reports: takes out what `privacy omit` names. Set capture and frame first. */
void ss_event_redact(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);

enum ss_outcome ss_verdict_outcome(const struct osmo_sigscreen_verdict *verdict);
/* For a protocol's `describe`. */
void ss_event_number(char *text, ss_number number);
/* For event.c. */
void ss_event_pseudonymise(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict);
