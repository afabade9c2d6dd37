/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/writer.h"

#include <string.h>

void ss_put(struct ss_writer *w, const void *data, size_t len)
{
	if (len > w->size - w->len)
		w->overflow = true;
	if (w->overflow || !len)
		return;
	memcpy(w->buf + w->len, data, len);
	w->len += len;
}

void ss_put_u8(struct ss_writer *w, uint8_t value)
{
	ss_put(w, &value, 1);
}

void ss_put_be(struct ss_writer *w, uint64_t value, size_t octets)
{
	while (octets--)
		ss_put_u8(w, value >> (8 * octets));
}

void ss_put_le(struct ss_writer *w, uint32_t value, size_t octets)
{
	for (; octets--; value >>= 8)
		ss_put_u8(w, value);
}

void ss_put_bcd(struct ss_writer *w, ss_number number, uint8_t filler)
{
	unsigned int len = ss_number_len(number);

	for (unsigned int i = 0; i < len; i += 2)
		ss_put_u8(w, (i + 1 < len ? ss_number_digit(number, i + 1) : filler) << 4 | ss_number_digit(number, i));
}

size_t ss_put_open(struct ss_writer *w, uint16_t tag)
{
	ss_put_be(w, tag, tag > 0xff ? 2 : 1);
	ss_put_u8(w, 0);
	return w->len;
}

void ss_put_close(struct ss_writer *w, size_t start)
{
	size_t len = w->len - start;
	size_t extra = (len > 0x7f) + (len > 0xff);

	ss_put_be(w, 0, extra);
	if (w->overflow)
		return;
	memmove(w->buf + start + extra, w->buf + start, len);
	w->buf[start - 1] = extra ? 0x80 | extra : len;
	for (; extra--; len >>= 8)
		w->buf[start + extra] = len;
}

void ss_put_tlv(struct ss_writer *w, uint16_t tag, const void *value, size_t len)
{
	size_t start = ss_put_open(w, tag);

	ss_put(w, value, len);
	ss_put_close(w, start);
}

void ss_put_integer(struct ss_writer *w, uint16_t tag, int32_t value)
{
	size_t start = ss_put_open(w, tag);
	size_t octets = 1;

	while (octets < 4 && (value < -(1 << (8 * octets - 1)) || value >= 1 << (8 * octets - 1)))
		octets++;
	ss_put_be(w, value, octets);
	ss_put_close(w, start);
}
