/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter S6a and S6d. */
#include "rules/diameter.h"

#include "rules/rule.h"

bool ss_diameter_has_avp(const struct ss_diameter_message *diameter, uint32_t code, uint32_t vendor,
			 const struct ss_pattern *pattern)
{
	return false;
}

const struct ss_rule ss_rules_diameter[] = {
	{ 0 },
};
