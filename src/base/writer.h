/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes into the caller's buffer. Past its end nothing is written and `overflow` is set, so callers check once. */
#pragma once

#include "base/number.h"

struct ss_writer {
	uint8_t *buf;
	size_t size, len;
	bool overflow;
};

#define SS_WRITER(array) ((struct ss_writer){ .buf = (array), .size = sizeof(array) })

void ss_put(struct ss_writer *w, const void *data, size_t len);
void ss_put_u8(struct ss_writer *w, uint8_t value);
void ss_put_be(struct ss_writer *w, uint64_t value, size_t octets);
void ss_put_le(struct ss_writer *w, uint32_t value, size_t octets);
void ss_put_bcd(struct ss_writer *w, ss_number number, uint8_t filler);

/* BER, with a tag as its octets on the wire. Close an element with what opening it returned. */
size_t ss_put_open(struct ss_writer *w, uint16_t tag);
void ss_put_close(struct ss_writer *w, size_t start);
void ss_put_tlv(struct ss_writer *w, uint16_t tag, const void *value, size_t len);
void ss_put_integer(struct ss_writer *w, uint16_t tag, int32_t value);

static inline struct ss_span ss_written(const struct ss_writer *w)
{
	return (struct ss_span){ w->buf, w->overflow ? 0 : w->len };
}
