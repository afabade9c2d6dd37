/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What operators' own rules can match. */
#include "policy/command_table.h"

/* clang-format off */
#define VALUE_STR "Whose value begins so\n" HEX_STR
#define AVP "avp <1-2147483647>"
#define AVP_STR "A Diameter AVP, at any depth\nIts code\n"
#define VENDOR " vendor <0-2147483647>"
#define VENDOR_STR "Of a vendor\nIts number; 10415 is 3GPP\n"

const struct ss_command ss_commands_avp[] = {
	MATCH(AVP, AVP, AVP_STR),
	MATCH(AVP, AVP VENDOR, AVP_STR VENDOR_STR),
	MATCH(AVP, AVP " value HEX", AVP_STR VALUE_STR),
	MATCH(AVP, AVP VENDOR " value HEX", AVP_STR VENDOR_STR VALUE_STR),
	{ 0 },
};
/* clang-format on */
