/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A libFuzzer target for ss_edit_sccp(). The input is the variant, an edit for each address, and a message. */
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/utils.h>

#include "proto/ss7/encode/encode.h"

#define EDIT_LEN 5
#define MOST_ADDED 8 /* a point code and a subsystem in each address */

static struct ss_address_edit take_edit(struct ss_span *in)
{
	const uint8_t *p = ss_span_take(in, EDIT_LEN).p;

	return (struct ss_address_edit){ p[0] & 1, p[1] << 16 | p[2] << 8 | p[3], p[4], p[0] & 2 };
}

static bool is_same(const uint8_t *a, const uint8_t *b, size_t len)
{
	return !len || !memcmp(a, b, len);
}

/* Returns how much it has grown. */
static size_t check_address(const struct ss_address *old, const struct ss_address *new, struct ss_address_edit edit)
{
	if (!old->raw.len)
		edit = (struct ss_address_edit){ 0 };
	OSMO_ASSERT(new->has_pc == (old->has_pc || edit.sets_pc) && new->pc == (edit.sets_pc ? edit.pc : old->pc));
	OSMO_ASSERT(new->ssn == (edit.ssn ? edit.ssn : old->ssn));
	OSMO_ASSERT(new->route_on_ssn == (old->route_on_ssn || edit.routes_on_ssn));
	OSMO_ASSERT(new->format == old->format &&new->tt == old->tt &&new->plan == old->plan);
	OSMO_ASSERT(new->nature == old->nature &&new->is_bcd == old->is_bcd);
	OSMO_ASSERT(new->n_digits == old->n_digits &&is_same(new->bcd, old->bcd, (old->n_digits + 1) / 2));
	return new->raw.len - old->raw.len;
}

static void check(struct ss_span in, struct ss_span out, const struct ss_sccp *old, enum ss_variant variant,
		  struct ss_address_edit called, struct ss_address_edit calling)
{
	struct ss_sccp new;
	size_t grown;

	OSMO_ASSERT(!ss_decode_sccp(out, variant, &new));
	OSMO_ASSERT(is_same(in.p, out.p, ss_sccp_pointers(old->type).first));
	OSMO_ASSERT(new.data.len == old->data.len &&is_same(new.data.p, old->data.p, old->data.len));
	OSMO_ASSERT(new.segment.present == old->segment.present &&new.segment.first == old->segment.first);
	OSMO_ASSERT(new.segment.remaining == old->segment.remaining &&new.segment.reference == old->segment.reference);
	grown = check_address(&old->called, &new.called, called) + check_address(&old->calling, &new.calling, calling);
	OSMO_ASSERT(out.len == in.len + grown);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ss_span in = { data, size };
	struct ss_address_edit called, calling;
	enum ss_variant variant;
	struct ss_writer w;
	struct ss_sccp old;
	bool fits_anyhow;
	uint8_t first;

	if (size < 1 + 2 * EDIT_LEN)
		return 0;
	first = ss_span_take_u8(&in);
	variant = first & 1 ? SS_VARIANT_ANSI : SS_VARIANT_ITU;
	called = take_edit(&in);
	calling = take_edit(&in);
	if (ss_decode_sccp(in, variant, &old))
		return 0;
	/* No larger than it says, so that the sanitizer sees a write beyond it. */
	w = (struct ss_writer){ .size = in.len + (first >> 1 & 15) };
	w.buf = malloc(w.size);
	OSMO_ASSERT(w.buf);
	ss_edit_sccp(&w, in, &old, variant, called, calling);
	fits_anyhow = w.size >= in.len + MOST_ADDED && w.size <= UINT8_MAX && !((called.pc | calling.pc) >> 14);
	OSMO_ASSERT(!w.overflow || !fits_anyhow);
	if (!w.overflow)
		check(in, ss_written(&w), &old, variant, called, calling);
	free(w.buf);
	return 0;
}
