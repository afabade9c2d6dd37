/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Changes a message's addresses where they lie, so that all else stays as it came: the order of its parts, options that
 * we do not know, and spare bits. */
#include <string.h>

#include "proto/ss7/encode/encode.h"

#define ROUTE_ON_SSN 0x40
#define NATIONAL 0x80

/* Makes room for n octets at that place within the address that starts at `start`. */
static void make_room(struct ss_writer *w, const struct ss_sccp_pointers *pointers, size_t start, size_t at, size_t n)
{
	size_t end = w->len;

	ss_put_be(w, 0, n);
	w->overflow |= w->buf[start - 1] + n > UINT8_MAX;
	if (w->overflow)
		return;
	memmove(w->buf + at + n, w->buf + at, end - at);
	w->buf[start - 1] += n;
	for (size_t i = 0; i < pointers->n; i++) {
		size_t last = pointers->first + (i + 1) * pointers->width - 1;
		uint8_t *p = w->buf + pointers->first + i * pointers->width;
		size_t value = pointers->width == 2 ? p[0] | p[1] << 8 : p[0];

		if (!value || last + value < start)
			continue;
		value += n;
		w->overflow |= value >> 8 * pointers->width;
		p[0] = value;
		if (pointers->width == 2)
			p[1] = value >> 8;
	}
}

/* Q.713 3.4.1 has the point code first, and T1.112.3 the subsystem. */
static void edit(struct ss_writer *w, const struct ss_sccp_pointers *pointers, size_t start, enum ss_variant variant,
		 struct ss_address_edit change)
{
	uint8_t *indicator = w->buf + start;
	bool is_ansi = variant == SS_VARIANT_ANSI && *indicator & NATIONAL;
	uint8_t pc_bit = is_ansi ? 2 : 1, ssn_bit = is_ansi ? 1 : 2;
	size_t pc_len = is_ansi ? 3 : 2, at;

	if (change.sets_pc) {
		at = start + 1 + (is_ansi && *indicator & ssn_bit);
		if (!(*indicator & pc_bit))
			make_room(w, pointers, start, at, pc_len);
		w->overflow |= change.pc >> (is_ansi ? 24 : 14);
		*indicator |= pc_bit;
		for (size_t i = 0; i < pc_len && !w->overflow; i++)
			w->buf[at + i] = change.pc >> 8 * i;
	}
	if (change.ssn && !w->overflow) {
		at = start + 1 + (!is_ansi && *indicator & pc_bit ? pc_len : 0);
		if (!(*indicator & ssn_bit))
			make_room(w, pointers, start, at, 1);
		*indicator |= ssn_bit;
		if (!w->overflow)
			w->buf[at] = change.ssn;
	}
	if (change.routes_on_ssn)
		*indicator |= ROUTE_ON_SSN;
}

void ss_edit_sccp(struct ss_writer *w, struct ss_span message, const struct ss_sccp *sccp, enum ss_variant variant,
		  struct ss_address_edit called, struct ss_address_edit calling)
{
	const struct ss_sccp_pointers pointers = ss_sccp_pointers(sccp->type);
	const struct ss_span addresses[] = { sccp->called.raw, sccp->calling.raw };
	/* The later one first, so that the other stays where it was. */
	bool calling_first = addresses[1].len && (!addresses[0].len || addresses[1].p > addresses[0].p);

	ss_put(w, message.p, message.len);
	for (unsigned int i = 0; i < 2 && !w->overflow; i++) {
		bool is_calling = i != calling_first;

		if (addresses[is_calling].len)
			edit(w, &pointers, addresses[is_calling].p - message.p, variant, is_calling ? calling : called);
	}
}
