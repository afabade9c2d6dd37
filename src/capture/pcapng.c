/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "capture/pcapng.h"

#include <byteswap.h>
#include <errno.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/clock.h"

#define MAX_BLOCK_LEN (16 << 20)
#define MAX_INTERFACES 65536
#define HEAD_LEN 12 /* the type, the length, and one more word: every block has that much */
#define BYTE_ORDER_MAGIC 0x1a2b3c4d

enum block {
	BLOCK_INTERFACE = 1,
	BLOCK_OLD_PACKET = 2,
	BLOCK_SIMPLE_PACKET = 3,
	BLOCK_PACKET = 6,
	BLOCK_SECTION = 0x0a0d0d0a,
};

#define OPTION_PACKET_FLAGS 2
#define OPTION_RESOLUTION 9
#define OPTION_OFFSET 14
#define RESOLUTION_IS_BINARY 0x80

struct interface {
	uint16_t link_type;
	uint32_t snap_len;
	uint64_t ticks_a_second, offset;
};

struct ss_pcapng {
	FILE *stream;
	bool is_swapped;
	struct interface *interfaces; /* of this section */
	uint32_t n_interfaces;
	uint8_t *buf;
	size_t size;
};

static uint16_t load16(const struct ss_pcapng *file, const uint8_t *p)
{
	uint16_t value;

	memcpy(&value, p, sizeof(value));
	return file->is_swapped ? bswap_16(value) : value;
}

static uint32_t load32(const struct ss_pcapng *file, const uint8_t *p)
{
	uint32_t value;

	memcpy(&value, p, sizeof(value));
	return file->is_swapped ? bswap_32(value) : value;
}

static uint64_t load64(const struct ss_pcapng *file, const uint8_t *p)
{
	uint64_t value;

	memcpy(&value, p, sizeof(value));
	return file->is_swapped ? bswap_64(value) : value;
}

static const char *why_short(const struct ss_pcapng *file)
{
	return ferror(file->stream) ? strerror(errno) : "the file ends within a pcapng block";
}

/* At the file's end, the body is NULL. */
static const char *read_block(struct ss_pcapng *file, uint32_t *type, struct ss_span *body)
{
	size_t n = fread(file->buf, 1, HEAD_LEN, file->stream);
	uint32_t len;

	*body = (struct ss_span){ 0 };
	if (n < HEAD_LEN)
		return n || ferror(file->stream) ? why_short(file) : NULL;
	*type = load32(file, file->buf);
	if (*type == BLOCK_SECTION) {
		file->is_swapped ^= load32(file, file->buf + 8) != BYTE_ORDER_MAGIC;
		if (load32(file, file->buf + 8) != BYTE_ORDER_MAGIC)
			return "a pcapng section has no byte-order mark";
	}
	len = load32(file, file->buf + 4);
	if (len < HEAD_LEN || len % 4 || len > MAX_BLOCK_LEN)
		return "a pcapng block's length is wrong, or above 16 MiB";
	if (len > file->size) {
		file->buf = talloc_realloc_size(file, file->buf, len);
		OSMO_ASSERT(file->buf);
		file->size = len;
	}
	if (fread(file->buf + HEAD_LEN, 1, len - HEAD_LEN, file->stream) != len - HEAD_LEN)
		return why_short(file);
	*body = (struct ss_span){ file->buf + 8, len - HEAD_LEN };
	return load32(file, file->buf + len - 4) == len ? NULL : "a pcapng block's two lengths differ";
}

/* NULL if there is none of that length. */
static const uint8_t *find_option(const struct ss_pcapng *file, struct ss_span options, uint16_t code, uint16_t len)
{
	while (options.len >= 4 && load16(file, options.p)) {
		const uint8_t *option = ss_span_take(&options, 4).p;
		size_t padded = (load16(file, option + 2) + 3U) & ~3U;

		if (padded > options.len)
			break;
		if (load16(file, option) == code && load16(file, option + 2) == len)
			return options.p;
		ss_span_take(&options, padded);
	}
	return NULL;
}

static const char *read_section(struct ss_pcapng *file, struct ss_span body)
{
	file->n_interfaces = 0;
	return body.len >= 16 && load16(file, body.p + 4) == 1 ? NULL : "a pcapng section is not of version 1";
}

static const char *read_interface(struct ss_pcapng *file, struct ss_span body)
{
	const uint8_t *fixed = body.p, *resolution, *offset;
	unsigned int base, exponent;
	uint64_t ticks = 1;

	if (body.len < 8)
		return "a pcapng interface is cut short";
	if (file->n_interfaces == MAX_INTERFACES)
		return "a pcapng section has more than 65536 interfaces";
	ss_span_take(&body, 8);
	resolution = find_option(file, body, OPTION_RESOLUTION, 1);
	offset = find_option(file, body, OPTION_OFFSET, 8);
	base = resolution && *resolution & RESOLUTION_IS_BINARY ? 2 : 10;
	for (exponent = resolution ? *resolution & ~RESOLUTION_IS_BINARY : 6; exponent; exponent--) {
		if (__builtin_mul_overflow(ticks, base, &ticks))
			return "a pcapng interface's time resolution is too fine";
	}
	if (file->n_interfaces == talloc_array_length(file->interfaces))
		file->interfaces = talloc_realloc(file, file->interfaces, struct interface, 2 * file->n_interfaces + 4);
	OSMO_ASSERT(file->interfaces);
	file->interfaces[file->n_interfaces++] = (struct interface){ load16(file, fixed), load32(file, fixed + 4),
								     ticks, offset ? load64(file, offset) : 0 };
	return NULL;
}

/* Seconds have 32 bits, as in pcap. */
static uint64_t time_of(const struct interface *interface, uint64_t ticks)
{
	uint64_t second = interface->ticks_a_second, part = ticks % second;
	uint32_t seconds = ticks / second + interface->offset;

	if (second % SS_SECOND == 0)
		return seconds * SS_SECOND + part / (second / SS_SECOND);
	for (; second > UINT64_MAX / SS_SECOND; second /= 2)
		part /= 2;
	return seconds * SS_SECOND + part * SS_SECOND / second;
}

static const char *read_packet(const struct ss_pcapng *file, uint32_t type, struct ss_span body,
			       struct ss_record *record)
{
	size_t fixed_len = type == BLOCK_SIMPLE_PACKET ? 4 : 20;
	const uint8_t *fixed = body.p, *flags = NULL;
	const struct interface *interface;
	uint32_t id, len;

	if (body.len < fixed_len)
		return "a pcapng packet block is cut short";
	ss_span_take(&body, fixed_len);
	id = type == BLOCK_PACKET ? load32(file, fixed) : type == BLOCK_OLD_PACKET ? load16(file, fixed) : 0;
	if (id >= file->n_interfaces)
		return "a frame's interface has not been described";
	interface = &file->interfaces[id];
	record->link_type = interface->link_type;
	record->sent_len = load32(file, fixed + fixed_len - 4);
	if (type == BLOCK_SIMPLE_PACKET) {
		len = interface->snap_len ? OSMO_MIN(interface->snap_len, record->sent_len) : record->sent_len;
	} else {
		len = load32(file, fixed + 12);
		record->time_us = time_of(interface, (uint64_t)load32(file, fixed + 4) << 32 | load32(file, fixed + 8));
	}
	if (len > body.len)
		return "a frame is longer than its pcapng block";
	record->data = (struct ss_span){ ss_span_take(&body, (len + 3) & ~3U).p, len };
	if (type != BLOCK_SIMPLE_PACKET)
		flags = find_option(file, body, OPTION_PACKET_FLAGS, 4);
	record->interface = id << 2 | (flags ? load32(file, flags) & 3 : 0);
	return NULL;
}

bool ss_pcapng_next(struct ss_pcapng *file, struct ss_record *record, const char **fault)
{
	struct ss_span body;
	uint32_t type;

	while (!(*fault = read_block(file, &type, &body)) && body.p) {
		if (type == BLOCK_PACKET || type == BLOCK_SIMPLE_PACKET || type == BLOCK_OLD_PACKET) {
			*fault = read_packet(file, type, body, record);
			return !*fault;
		}
		if (type == BLOCK_SECTION)
			*fault = read_section(file, body);
		else if (type == BLOCK_INTERFACE)
			*fault = read_interface(file, body);
		if (*fault)
			break;
	}
	return false;
}

static int close_stream(struct ss_pcapng *file)
{
	fclose(file->stream);
	return 0;
}

struct ss_pcapng *ss_pcapng_open(void *ctx, FILE *stream, const char **fault)
{
	struct ss_pcapng *file = talloc_zero(ctx, struct ss_pcapng);
	struct ss_span body;
	uint32_t type = 0;

	OSMO_ASSERT(file);
	file->stream = stream;
	file->size = HEAD_LEN;
	file->buf = talloc_size(file, file->size);
	OSMO_ASSERT(file->buf);
	*fault = read_block(file, &type, &body);
	if (type != BLOCK_SECTION)
		*fault = "unknown file format";
	else if (!*fault)
		*fault = read_section(file, body);
	if (*fault)
		TALLOC_FREE(file);
	else
		talloc_set_destructor(file, close_stream);
	return file;
}
