/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Findings for people to read. */
#pragma once

#include "event/event.h"

#define SS_LINE_SIZE 2048

const char *ss_event_party_name(const struct ss_event_party *party);
void ss_finding_line(char *buf, size_t size, const struct ss_event *event);
