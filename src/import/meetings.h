/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Claims that cover the same numbers, found by the index that the policy itself uses. */
#pragma once

#include "import/import.h"

struct ss_meetings {
	struct ss_import *import;
	bool (*counts)(const struct ss_import *import, const struct ss_claim *claim);
	/* A pair may meet many times, either way round; `other` is the wider where one lies inside the other. The
	 * winner is NULL for a tie. */
	void (*meet)(struct ss_meetings *m, struct ss_claim *claim, struct ss_claim *other,
		     const struct ss_claim *winner);
	uint64_t steps;
};

void ss_find_meetings(struct ss_meetings *m);
bool ss_meetings_step(struct ss_meetings *m, uint32_t steps);
bool ss_numbers_contain(struct ss_numbers outer, struct ss_numbers inner);
