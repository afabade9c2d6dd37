/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The call state of ISUP circuits. */
#pragma once

#include "state/shared_table.h"

struct ss_circuits {
	struct ss_shared_table all;
};

void ss_circuits_init(struct ss_circuits *circuits, uint64_t secret);
void ss_circuits_release(struct ss_circuits *circuits);
void ss_circuits_advance(struct ss_circuits *circuits, uint64_t now_us);
