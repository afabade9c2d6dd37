/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The pipeline's stages for Diameter. */
#include "engine/engine.h"

bool ss_screen_diameter(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input)
{
	return false;
}

void ss_reject_diameter(struct osmo_sigscreen *engine, struct osmo_sigscreen_verdict *verdict, uint8_t *buf)
{
}

void ss_follow_diameter(struct ss_state *state, const struct ss_message *m)
{
}
