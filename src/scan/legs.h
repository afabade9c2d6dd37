/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A capture taken at an STP shows each message twice: coming in, and going out. Only the first is judged. */
#pragma once

#include "engine/engine.h"
#include "scan/capture.h"
#include "scan/recent.h"

bool ss_is_second_leg(struct ss_recent *recent, struct ss_message *m, const struct ss_origin *origin);
