/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The MTP3 routing label, Q.704 and T1.111. */
#pragma once

#include "policy/syntax.h"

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
