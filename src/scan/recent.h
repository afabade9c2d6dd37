/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A fixed-size memory of what was seen lately, by hash. When a set is full, its oldest is forgotten. */
#pragma once

#include <stdint.h>

struct ss_sighting {
	uint64_t hash; /* 0 in a free slot */
	uint64_t time_us;
	uint32_t source, destination; /* the caller's */
};

struct ss_recent;

struct ss_recent *ss_recent_alloc(void *ctx);
struct ss_sighting *ss_recent_next(struct ss_recent *recent, struct ss_sighting *after, uint64_t hash, uint64_t now_us,
				   uint64_t window_us);
void ss_recent_add(struct ss_recent *recent, struct ss_sighting sighting);
