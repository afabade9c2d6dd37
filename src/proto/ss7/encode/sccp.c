/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Q.713 4.10, 4.11 and 4.18 to 4.21. */
#include "proto/ss7/encode/encode.h"

void ss_encode_gt_address(struct ss_writer *w, ss_number gt, enum ss_plan plan, uint8_t ssn)
{
	const uint8_t head[] = { 0x12, ssn, 0, plan << 4 | (ss_number_len(gt) & 1 ? 1 : 2), SS_NATURE_INTERNATIONAL };

	ss_put(w, head, sizeof(head));
	ss_put_bcd(w, gt, 0);
}

static void put_sized(struct ss_writer *w, size_t value, size_t octets)
{
	if (value >> (8 * octets))
		w->overflow = true;
	ss_put_le(w, value, octets);
}

void ss_encode_sccp(struct ss_writer *w, const struct ss_sccp *sccp)
{
	const struct ss_span parts[] = { sccp->called.raw, sccp->calling.raw, sccp->data };
	const struct ss_segment *segment = &sccp->segment;
	bool extended = sccp->type >= SS_SCCP_XUDT;
	size_t width = sccp->type >= SS_SCCP_LUDT ? 2 : 1;
	size_t distance = (3 + extended - 1) * width + 1; /* from a pointer's last octet to its part */

	ss_put_u8(w, sccp->type);
	ss_put_u8(w, sccp->protocol_class);
	if (extended)
		ss_put_u8(w, sccp->hops);
	for (size_t i = 0; i < 3; i++) {
		put_sized(w, distance, width);
		distance += (i == 2 ? width : 1) + parts[i].len - width;
	}
	if (extended)
		put_sized(w, segment->present ? distance : 0, width);
	for (size_t i = 0; i < 3; i++) {
		put_sized(w, parts[i].len, i == 2 ? width : 1);
		ss_put(w, parts[i].p, parts[i].len);
	}
	if (extended && segment->present) {
		const uint8_t head[] = { SS_SCCP_SEGMENTATION, 4, segment->first << 7 | 0x40 | segment->remaining };

		ss_put(w, head, sizeof(head));
		ss_put_be(w, segment->reference, 3);
		ss_put_u8(w, 0);
	}
}
