/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter's part of an event. */
#include "report/event.h"

void ss_event_fill_diameter(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
}
