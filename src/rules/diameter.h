/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A Diameter message as the rules see it. */
#pragma once

#include "rules/message.h"

/* At any depth; with a pattern, only one whose data begins so. */
bool ss_diameter_has_avp(const struct ss_diameter_message *diameter, uint32_t code, uint32_t vendor,
			 const struct ss_pattern *pattern);
