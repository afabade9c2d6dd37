/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Leads each routable message through the screening, between its peer's thread and freeDiameter's routing. */
#pragma once

#include "link/freediameter/backlog.h"

/* Before any peer connects. NULL, or why it cannot be done. */
const char *ss_detour_open(void);
/* After freeDiameter has stopped its threads, and after the last verdict. */
void ss_detour_close(void);

/* How many messages have been screened, and wait for the routing. */
unsigned int ss_detour_waiting(void);

/* Each of these frees a, and never blocks. */
void ss_detour_pass(struct ss_arrived *a);
void ss_detour_drop(struct ss_arrived *a);
void ss_detour_answer(struct ss_arrived *a, const uint8_t *answer, size_t len);

/* NULL if freeDiameter cannot read it, or has no memory. */
struct msg *ss_parse_copy(const uint8_t *data, size_t len);
void ss_remove_avps(struct msg *msg);
