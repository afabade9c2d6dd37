/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Of a whole message. Quicker than ss_hash_bytes(), and not the same on every machine. */
uint64_t ss_fingerprint(uint64_t seed, const uint8_t *p, size_t len);
