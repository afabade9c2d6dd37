/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/verdict.h"

const struct value_string osmo_sigscreen_action_names[] = {
	{ OSMO_SIGSCREEN_PASS, "pass" },
	{ OSMO_SIGSCREEN_MONITOR, "monitor" },
	{ OSMO_SIGSCREEN_REJECT, "reject" },
	{ OSMO_SIGSCREEN_DROP, "drop" },
	{ 0, NULL },
};

enum osmo_sigscreen_action osmo_sigscreen_verdict_action(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->action;
}

const struct osmo_sigscreen_input *osmo_sigscreen_verdict_input(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->input;
}

const char *osmo_sigscreen_verdict_rule(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->n_findings ? ss_rule_id(verdict->message->policy, verdict->rule) : NULL;
}

const char *osmo_sigscreen_verdict_reason(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->n_findings ? verdict->reason.text : NULL;
}

const uint8_t *osmo_sigscreen_verdict_answer(const struct osmo_sigscreen_verdict *verdict, size_t *len)
{
	*len = verdict->answer.len;
	return verdict->answer.len ? verdict->answer.p : NULL;
}

/* The invoke that the verdict is about, or else the first. */
const struct ss_invoke *ss_verdict_invoke(const struct osmo_sigscreen_verdict *verdict)
{
	return verdict->invoke ? verdict->invoke : verdict->message->invokes;
}

ss_number ss_verdict_imsi(const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_invoke *invoke = ss_verdict_invoke(verdict);

	if (verdict->n_findings && verdict->reason.imsi)
		return verdict->reason.imsi;
	return invoke && invoke->n_subjects ? invoke->subjects[0] : verdict->message->imsi;
}
