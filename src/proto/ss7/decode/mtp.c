/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/mtp.h"

#include <osmocom/core/bits.h>

/* in starts at the service information octet. */
const char *ss_decode_mtp3(struct ss_span in, enum ss_variant variant, struct ss_label *label, struct ss_span *user)
{
	size_t header = variant == SS_VARIANT_ANSI ? 8 : 5;
	const uint8_t *p = in.p;

	if (in.len < header)
		return "MTP3: routing label is cut short";
	*label = (struct ss_label){
		.has_opc = true, .has_dpc = true, .si = p[0] & 0xf, .mp = p[0] >> 4 & 3, .ni = p[0] >> 6
	};
	if (variant == SS_VARIANT_ANSI) {
		label->dpc = ss_load_ansi_pc(p + 1);
		label->opc = ss_load_ansi_pc(p + 4);
		label->sls = p[7];
	} else {
		uint32_t bits = osmo_load32le(p + 1);

		label->dpc = bits & 0x3fff;
		label->opc = bits >> 14 & 0x3fff;
		label->sls = bits >> 28;
	}
	ss_span_take(&in, header);
	*user = in;
	return NULL;
}
