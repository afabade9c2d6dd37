/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which operations `location` judges, for the stage that asks the HLR on its behalf. */
#pragma once

#include "rules/message.h"

static inline bool ss_needs_presence(const struct ss_invoke *invoke)
{
	return ss_has_flag(invoke, SS_OP_INITIAL_DP) ||
	       (invoke->class.category == SS_CAT_3 && !ss_has_flag(invoke, SS_OP_ARRIVAL) &&
		!ss_is_map(invoke, SS_MAP_AUTHENTICATION_FAILURE));
}
