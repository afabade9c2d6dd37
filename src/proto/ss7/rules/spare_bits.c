/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Bits that RFC 4165 and RFC 4666 tell a receiver to ignore. */
#include "proto/ss7/rules/rules.h"

static bool spare_bits(const struct ss_message *m, struct ss_reason *reason)
{
	return ss7(m)->envelope.spare_bits && ss_because(reason, "%s", ss7(m)->envelope.spare_bits);
}

const struct ss_rule ss_rules_spare_bits[] = {
	{ "spare-bits", 1002, OSMO_SIGSCREEN_PASS, SS_RULE_ANY_MESSAGE, spare_bits, NULL,
	  "Spare bits are set in a link's header",
	  "The sender sets bits that the standards leave unused. Receivers ignore them, and some real equipment sets "
	  "them." },
	{ 0 },
};
