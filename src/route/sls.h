/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SS_NOBODY 0xff

/* Shares the 256 values of the SLS evenly among up to 16 members, a bit each, and moves as few as it can. Each run of
 * 16 is shared on its own, so that it is even for an SLS of any width. `interleaves` gives members alternate values,
 * and not runs of them, so that sharing among linksets leaves each one's links something to share. */
void ss_share_sls(uint8_t by_sls[256], uint32_t members, bool interleaves);
