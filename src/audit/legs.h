/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A capture taken at an STP shows each message twice: coming in, and going out. Only the first is judged. */
#pragma once

#include "capture/capture.h"
#include "capture/recent.h"
#include "core/engine.h"

bool ss_is_second_leg(struct ss_recent *recent, const struct osmo_sigscreen_input *input, struct ss_message *m,
		      const struct ss_origin *origin);
