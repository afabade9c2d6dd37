/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A view of received bytes. Decoders return NULL, or a static text that names the fault. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct ss_span {
	const uint8_t *p;
	size_t len;
};

static inline struct ss_span ss_span_of_text(const char *text)
{
	return (struct ss_span){ (const uint8_t *)text, strlen(text) };
}

/* The caller has checked that the span holds n octets. */
static inline struct ss_span ss_span_take(struct ss_span *span, size_t n)
{
	struct ss_span head = { span->p, n };

	span->p += n;
	span->len -= n;
	return head;
}

static inline uint8_t ss_span_take_u8(struct ss_span *span)
{
	return *ss_span_take(span, 1).p;
}

static inline uint16_t ss_load16be(const uint8_t *p)
{
	return (uint16_t)(p[0] << 8 | p[1]);
}

static inline uint32_t ss_load32be(const uint8_t *p)
{
	return (uint32_t)p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
}

static inline uint64_t ss_span_take_be(struct ss_span *span, size_t octets)
{
	uint64_t value = 0;

	while (octets--)
		value = value << 8 | ss_span_take_u8(span);
	return value;
}

#define SS_TRY(call) \
	do { \
		const char *fault_ = (call); \
		if (fault_) \
			return fault_; \
	} while (0)
