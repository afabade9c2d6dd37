/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "capture/fingerprint.h"

#include <string.h>

#include "base/hash.h"

/* The inputs are folded in again, so that a factor of 0 does not wipe out the other. */
static uint64_t mix(uint64_t hash, const uint8_t *sixteen)
{
	uint64_t words[2];

	memcpy(words, sixteen, sizeof(words));
#ifdef __SIZEOF_INT128__
	__uint128_t product = (__uint128_t)(words[0] ^ 0x9e3779b97f4a7c15ULL) * (words[1] ^ hash);

	return ((uint64_t)product ^ (uint64_t)(product >> 64)) + words[0] + (hash ^ words[1] << 1);
#else
	return ss_hash(ss_hash(hash, words[0]), words[1]);
#endif
}

uint64_t ss_fingerprint(uint64_t seed, const uint8_t *p, size_t len)
{
	uint64_t hash;

	if (len < 16)
		return ss_hash_bytes(seed, p, len);
	hash = ss_hash(seed, len);
	for (size_t pos = 0; pos + 16 < len; pos += 16)
		hash = mix(hash, p + pos);
	return mix(hash, p + len - 16);
}
