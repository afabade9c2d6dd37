/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/hash.h"
#include "capture/recent.h"

#include <string.h>
#include <sys/mman.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#define SIGHTINGS (1U << 18)
#define WAYS 8
#define SETS (SIGHTINGS / WAYS)

/* Most of what is looked for is new, so the sightings themselves are seldom read. They are written in a ring, and
 * found through an index that is small enough to stay in the processor's cache. */
struct store {
	uint32_t sets[SETS][WAYS]; /* a few bits of the hash, above a place in the ring; the oldest first */
	struct ss_sighting ring[SIGHTINGS];
};

struct ss_recent {
	struct store
		*store; /* mapped, so that a small capture touches little of it, and no set spans two cache lines */
	uint32_t next;
};

static int free_store(struct ss_recent *recent)
{
	munmap(recent->store, sizeof(*recent->store));
	return 0;
}

struct ss_recent *ss_recent_alloc(void *ctx)
{
	struct ss_recent *recent = talloc_zero(ctx, struct ss_recent);

	OSMO_ASSERT(recent);
	recent->store = mmap(NULL, sizeof(*recent->store), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	OSMO_ASSERT(recent->store != MAP_FAILED);
	talloc_set_destructor(recent, free_store);
	return recent;
}

static uint32_t tag_of(uint64_t hash)
{
	return (uint32_t)(hash >> 32) & -SIGHTINGS;
}

void ss_recent_prefetch(const struct ss_recent *recent, uint32_t place)
{
	__builtin_prefetch(recent->store->sets[place % SETS], 1, 0);
}

struct ss_sighting *ss_recent_next(struct ss_recent *recent, struct ss_recent_walk *walk)
{
	const uint32_t *set = recent->store->sets[walk->place % SETS];
	uint32_t tag = tag_of(walk->hash), any = 0;

	for (int i = 0; i < WAYS; i++)
		any |= (set[i] & -SIGHTINGS) == tag;
	while (any && walk->way < WAYS) {
		uint32_t entry = set[walk->way++];
		struct ss_sighting *s = &recent->store->ring[entry % SIGHTINGS];

		if ((entry & -SIGHTINGS) == tag && s->hash == walk->hash &&
		    OSMO_MAX(walk->now_us, s->time_us) - OSMO_MIN(walk->now_us, s->time_us) <= walk->window_us)
			return s;
	}
	return NULL;
}

void ss_recent_forget(struct ss_recent *recent, const struct ss_recent_walk *walk)
{
	uint32_t *set = recent->store->sets[walk->place % SETS];

	recent->store->ring[set[walk->way - 1] % SIGHTINGS].hash = 0;
	memmove(set + 1, set, (walk->way - 1) * sizeof(*set));
	set[0] = 0;
}

void ss_recent_add(struct ss_recent *recent, uint32_t place, struct ss_sighting sighting)
{
	uint32_t *set = recent->store->sets[place % SETS], at = recent->next++ % SIGHTINGS, newer[WAYS - 1];

	memcpy(newer, set + 1, sizeof(newer));
	memcpy(set, newer, sizeof(newer));
	set[WAYS - 1] = tag_of(sighting.hash) | at;
	recent->store->ring[at] = sighting;
	__builtin_prefetch(&recent->store->ring[(at + 16) % SIGHTINGS], 1, 0);
}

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
