/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "proto/ss7/decode/operation.h"

/* Indexed by code; a code that is not defined has no name. */
#define SS_OPERATION_TABLE_LEN 98
extern const struct ss_operation ss_map_operations[SS_OPERATION_TABLE_LEN];
extern const struct ss_operation ss_cap_operations[SS_OPERATION_TABLE_LEN];
