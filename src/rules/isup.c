/* SPDX-License-Identifier: GPL-2.0-or-later */
/* ISUP. */
#include "rules/rule.h"

const struct ss_rule ss_rules_isup[] = {
	{ 0 },
};
