/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Behaviour over time. */
#include "rules/rule.h"

const struct ss_rule ss_rules_behaviour[] = {
	{ 0 },
};
