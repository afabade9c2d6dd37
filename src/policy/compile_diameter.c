/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Realms, and what Diameter may carry. */
#include "policy/compile.h"

bool ss_compile_diameter(struct ss_compiler *c)
{
	return true;
}
