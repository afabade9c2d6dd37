/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gateway screening below SCCP: FS.11 3.1. */
#include "rules/rule.h"

const struct ss_rule ss_rules_gateway[] = {
	{ 0 },
};
