/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Events as lines of text, JSON or CSV, on standard output. */
#pragma once

#include "audit/scan.h"

#define SS_PLACE_SIZE 1024

/* The only way from a verdict to an output: it applies the sharing options. */
void ss_scan_event(struct ss_event *event, const struct ss_scan *scan, const struct osmo_sigscreen_verdict *verdict);
/* Likewise, as if this one rule had matched. */
void ss_scan_trial_event(struct ss_event *event, const struct ss_scan *scan,
			 const struct osmo_sigscreen_verdict *verdict, unsigned int rule, const struct ss_trial *trial);

/* "CAPTURE frame N: ", as far as the event has them. */
const char *ss_place_str_buf(char *buf, const struct ss_event *event);
#define SS_PLACE_STR(event) ss_place_str_buf((char[SS_PLACE_SIZE]){ 0 }, event)

void ss_list_start(const struct ss_scan *scan);
/* `before` is for --compare, and else NULL. */
void ss_list_event(const struct ss_scan *scan, const struct ss_event *event, const struct ss_event *before);
