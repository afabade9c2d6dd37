/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The screening thread. It runs libosmocore's loop, and alone touches the counters and the engine's state. */
#pragma once

/* Returns once it screens: NULL, or why it does not. own_file, which may be NULL, sets up the log, VTY and statistics.
 */
const char *ss_loop_start(const char *policy_file, const char *own_file);
void ss_loop_reload(void);
void ss_loop_stop(void);
