/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --write-stopped. Each function exits if it fails. */
#pragma once

#include "audit/scan.h"

void ss_stopped_open(const struct ss_scan *scan);
void ss_stopped_write(const struct ss_scan *scan, const struct osmo_sigscreen_input *input);
void ss_stopped_close(const struct ss_scan *scan);
