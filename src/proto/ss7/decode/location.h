/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where an HLR says that a subscriber is: the result of anyTimeInterrogation, TS 29.002 17.7.1. */
#pragma once

#include "base/number.h"
#include "base/span.h"

struct ss_location {
	ss_number node, msc; /* the node is the VLR or SGSN; 0 if the result names none */
	bool in_gprs;
	int32_t minutes; /* since the last contact; -1 if not given */
};

void ss_decode_location(struct ss_span result, struct ss_location *location);
