/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Folds one more word into a hash. With a secret first value, a peer cannot aim at one bucket. */
static inline uint64_t ss_hash(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
	hash = (hash ^ hash >> 32) * 0xd6e8feb86659fd93ULL;
	return hash ^ hash >> 32;
}

static inline uint64_t ss_hash_bytes(uint64_t hash, const uint8_t *p, size_t len)
{
	uint64_t word;

	hash = ss_hash(hash, len);
	for (; len >= sizeof(word); p += sizeof(word), len -= sizeof(word)) {
		__builtin_memcpy(&word, p, sizeof(word));
		hash = ss_hash(hash, word);
	}
	for (word = 0; len--;)
		word = word << 8 | p[len];
	return ss_hash(hash, word);
}

static inline uint64_t ss_hash_text(uint64_t hash, const char *text)
{
	return ss_hash_bytes(hash, (const uint8_t *)text, __builtin_strlen(text));
}
