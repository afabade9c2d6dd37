/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a forwarded ISUP message does to its circuits. */
#include "engine/engine.h"

void ss_follow_circuits(struct ss_state *state, const struct ss_message *m)
{
}
