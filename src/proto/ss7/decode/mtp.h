/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The MTP3 routing label, Q.704 and T1.111, and what its user parts share. */
#pragma once

#include "policy/syntax.h"

#define SS_ANSI_PC_WIDTH 24

#define SS_SI_MANAGEMENT 0
#define SS_SI_SCCP 3
#define SS_SI_ISUP 5
#define SS_NI_NATIONAL 2

struct ss_label {
	uint32_t opc, dpc;
	bool has_opc, has_dpc; /* SUA and SCCPlite may lack them */
	uint8_t si, ni, mp, sls;
};

const char *ss_decode_mtp3(struct ss_span in, enum ss_variant variant, struct ss_label *label, struct ss_span *user);

static inline uint32_t ss_load_ansi_pc(const uint8_t *p)
{
	return p[2] << 16 | p[1] << 8 | p[0];
}

/* The octets that the parts of an SCCP or ISUP message take up. It starts with `n` and `end` at 0. */
struct ss_extents {
	unsigned int n;
	size_t end; /* of the furthest */
	struct ss_extent {
		size_t start, end;
	} at[5];
};

/* False if it overlaps another. */
static inline bool ss_extents_add(struct ss_extents *extents, size_t start, size_t end)
{
	/* Parts nearly always come in order. */
	for (unsigned int i = 0; start < extents->end && i < extents->n; i++) {
		if (start < extents->at[i].end && extents->at[i].start < end)
			return false;
	}
	extents->end = end > extents->end ? end : extents->end;
	extents->at[extents->n++] = (struct ss_extent){ start, end };
	return true;
}
