/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A line on standard error that shows how far a long scan has come. */
#pragma once

#include "capture/capture.h"

/* False if standard error is no terminal. */
bool ss_progress_start(void);
void ss_progress_update(const struct ss_capture *capture);
/* Before anything else is written to the terminal. */
void ss_progress_clear(void);
