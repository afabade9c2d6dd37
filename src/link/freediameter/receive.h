/* SPDX-License-Identifier: GPL-2.0-or-later */
/* freeDiameter's hooks: they note each message as it was received, and the peer that it came from. */
#pragma once

#include <stdbool.h>

bool ss_receive_start(void);
void ss_receive_stop(void);
