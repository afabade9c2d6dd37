/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SS_BITMAP(name, bits) uint64_t name[((bits) + 63) / 64]

static inline bool ss_bit(const uint64_t *bitmap, unsigned int i)
{
	return bitmap[i / 64] >> i % 64 & 1;
}

static inline void ss_bit_set(uint64_t *bitmap, unsigned int i)
{
	bitmap[i / 64] |= 1ULL << i % 64;
}
