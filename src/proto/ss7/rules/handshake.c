/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Proof that a sender really has its calling GT: FS.11 4.2 and B.3.3.5. Both are off until given an action. */
#include "proto/ss7/rules/rules.h"

static bool gt_challenge(const struct ss_message *m, struct ss_reason *reason)
{
	return ss7(m)->disowned &&
	       ss_because(reason, "the calling GT of %s disowned the dialogue when asked", ss_sender_name(m));
}

static bool sms_handshake(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return ss7_invoke(invoke)->sms && ss_tcap_opens(&ss7(m)->tcap) &&
	       ss_because(reason, "%s without a TCAP handshake, from %s", invoke->name, ss_sender_name(m));
}

const struct ss_rule ss_rules_handshake[] = {
	{ "gt-challenge", 47, OSMO_SIGSCREEN_PASS, SS_RULE_SHOWS_FORGERY, gt_challenge, NULL,
	  "The calling GT disowned the dialogue when asked",
	  "We asked the node that the message claimed to come from, and it had not sent it. The sender's address is "
	  "forged." },
	{ "sms-handshake", 48, OSMO_SIGSCREEN_PASS, 0, NULL, sms_handshake, "An SMS without the TCAP handshake",
	  "The partner has agreed to prove its address before each SMS, and this one came without that proof." },
	{ 0 },
};
