/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The answer to a Diameter request that we refuse. */
#pragma once

#include "base/writer.h"
#include "proto/diameter/decode.h"

void ss_encode_diameter_refusal(struct ss_writer *w, const struct ss_diameter *request,
				const struct ss_diameter_refusal *refusal);
