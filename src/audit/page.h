/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The HTML report: one page that needs no other file. */
#pragma once

#include "audit/summary.h"
#include "audit/tally.h"

void ss_page_print(const struct ss_scan *scan, const struct ss_summary *summary, const struct ss_tally *tally);
