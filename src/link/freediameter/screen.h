/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The relay as a front end of the service. All of it runs on the screening thread. */
#pragma once

void ss_screen_init(void *ctx);
/* Gives the engine some of the backlog, and sees to it that the rest follows. */
void ss_screen_backlog(void);
void ss_screen_count_refusals(void);
void ss_screen_finish(void);
