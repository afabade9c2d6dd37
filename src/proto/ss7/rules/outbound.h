/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule `map-outbound`, for its family's table. */
#pragma once

#include "proto/ss7/rules/rules.h"

bool ss_outbound_message(const struct ss_message *m, struct ss_reason *reason);
bool ss_outbound_invoke(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
