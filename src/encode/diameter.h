/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The answer to a Diameter request that we refuse. */
#pragma once

#include "decode/diameter.h"
#include "encode/writer.h"

struct ss_refusal {
	uint32_t result;
	bool is_experimental; /* one of 3GPP's codes */
	const char *host, *realm;
};

void ss_encode_diameter_refusal(struct ss_writer *w, const struct ss_diameter *request,
				const struct ss_refusal *refusal);
