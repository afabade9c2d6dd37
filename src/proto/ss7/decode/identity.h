/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The ways in which MAP, CAP and SMS write a number. */
#pragma once

#include "base/number.h"

ss_number ss_read_loose_address(struct ss_span in);
const char *ss_read_imsi(struct ss_span in, ss_number *imsi);
const char *ss_read_address(struct ss_span in, ss_number *number);
const char *ss_read_reference(struct ss_span in, ss_number *number, bool *is_imsi);
const char *ss_read_isup_number(struct ss_span in, ss_number *number);
const char *ss_read_tpdu_originator(struct ss_span tpdu, ss_number *number);
