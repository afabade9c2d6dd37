/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <osmocom/sigscreen/verdict.h>

#include "core/rule.h"

#define SS_MAX_ANSWER_LEN 4608
#define SS_ACTIONS (OSMO_SIGSCREEN_DROP + 1)

struct ss_finding {
	unsigned int rule;
	uint8_t action;
	uint8_t enforced; /* the action, were it not for `mode monitor` */
	uint16_t flags; /* the rule's, as they hold for this match */
};

struct osmo_sigscreen_verdict {
	const struct osmo_sigscreen_input *input;
	const struct ss_message *message; /* for a segment, the whole */
	enum osmo_sigscreen_action action;
	unsigned int n_findings;
	/* What `mode enforce` would do, and the first rule that says so. In that mode they are `action` and `rule`. */
	enum osmo_sigscreen_action enforced;
	unsigned int enforced_rule;
	/* Of the finding that gave the action */
	unsigned int rule;
	const struct ss_invoke *invoke; /* NULL if it is about the message */
	bool is_ours; /* it answers an active check, and goes no further */
	struct ss_span replacement; /* to forward in its place, if not empty */

	/* Of a rejection */
	struct ss_span answer;
	bool answer_withheld; /* by the rate limit */

	/* Not cleared between messages */
	struct ss_finding *findings; /* with room for every rule */
	struct ss_reason reason;
	char returned[48];
};

/* How one rule fares with a message, for explaining a verdict. */
struct ss_trial {
	enum {
		SS_TRIAL_OTHER_DIRECTION,
		SS_TRIAL_OTHER_KIND, /* of message */
		SS_TRIAL_NO_MATCH,
		SS_TRIAL_WHITELISTED, /* it would have matched */
		SS_TRIAL_MATCH,
	} result;
	bool spares_whitelisted;
	/* Unless it does not apply or match: */
	struct ss_choice configured; /* `from` has no scope for the default */
	enum osmo_sigscreen_action action; /* which monitor mode or a grace period may have softened */
	const struct ss_invoke *invoke; /* NULL if it is about the message */
	struct ss_reason reason;
};

/* Within the verdict's callback. `only`, if not NULL, is the one invoke to try. */
void ss_try_rule(const struct ss_message *m, unsigned int index, const struct ss_invoke *only, struct ss_trial *trial);

void ss_judge(const struct ss_message *m, struct osmo_sigscreen_verdict *verdict);
void ss_judge_refused(const struct ss_message *m, const char *cause, struct osmo_sigscreen_verdict *verdict);

const struct ss_invoke *ss_verdict_invoke(const struct osmo_sigscreen_verdict *verdict);
ss_number ss_verdict_imsi(const struct osmo_sigscreen_verdict *verdict);

static inline const char *ss_action_name(int action)
{
	return get_value_string(osmo_sigscreen_action_names, action);
}
