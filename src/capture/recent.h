/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A fixed-size memory of what was seen lately, by hash: the last 262,144 sightings, less any that eight newer ones in
 * the same place have pushed out. */
#pragma once

#include <stdint.h>
#include <stddef.h>

struct ss_sighting {
	uint64_t hash; /* 0 once it is forgotten */
	uint64_t time_us;
	uint32_t source, destination; /* the caller's */
};

struct ss_recent;

/* The same hash must always come with the same place. Places that follow one another are the quickest to look at. */
struct ss_recent_walk {
	uint32_t place;
	uint64_t hash, now_us, window_us;
	unsigned int way; /* start at 0 */
};

/* Of a whole message. Quicker than ss_hash_bytes(), and not the same on every machine. */
/* Of a whole message. Quicker than ss_hash_bytes(), and not the same on every machine. */
uint64_t ss_fingerprint(uint64_t seed, const uint8_t *p, size_t len);
struct ss_recent *ss_recent_alloc(void *ctx);
void ss_recent_prefetch(const struct ss_recent *recent, uint32_t place);
/* The oldest first. */
struct ss_sighting *ss_recent_next(struct ss_recent *recent, struct ss_recent_walk *walk);
/* The one that the walk has just found. */
void ss_recent_forget(struct ss_recent *recent, const struct ss_recent_walk *walk);
void ss_recent_add(struct ss_recent *recent, uint32_t place, struct ss_sighting sighting);
