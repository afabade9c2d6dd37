/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A capture taken at an STP shows each message twice: coming in, and going out. Only the first is judged. */
#pragma once

#include "policy/policy.h"
#include "scan/capture.h"
#include "scan/recent.h"

bool ss_is_second_leg(struct ss_recent *recent, const struct ss_policy *policy,
		      const struct osmo_sigscreen_input *input, const struct ss_origin *origin);
