/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "scan/recent.h"

#include <stdlib.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#define SETS 32768
#define WAYS 8

struct ss_recent {
	struct ss_sighting (*sets)[WAYS]; /* from calloc(), so that a small capture touches little of it */
};

static int free_sets(struct ss_recent *recent)
{
	free(recent->sets);
	return 0;
}

struct ss_recent *ss_recent_alloc(void *ctx)
{
	struct ss_recent *recent = talloc_zero(ctx, struct ss_recent);

	OSMO_ASSERT(recent);
	recent->sets = calloc(SETS, sizeof(*recent->sets));
	OSMO_ASSERT(recent->sets);
	talloc_set_destructor(recent, free_sets);
	return recent;
}

struct ss_sighting *ss_recent_next(struct ss_recent *recent, struct ss_sighting *after, uint64_t hash, uint64_t now_us,
				   uint64_t window_us)
{
	struct ss_sighting *set = recent->sets[hash % SETS];

	for (struct ss_sighting *s = after ? after + 1 : set; s < set + WAYS; s++) {
		if (s->hash == hash && OSMO_MAX(now_us, s->time_us) - OSMO_MIN(now_us, s->time_us) <= window_us)
			return s;
	}
	return NULL;
}

void ss_recent_add(struct ss_recent *recent, struct ss_sighting sighting)
{
	struct ss_sighting *set = recent->sets[sighting.hash % SETS], *oldest = set;

	for (struct ss_sighting *s = set; s < set + WAYS && oldest->hash; s++) {
		if (!s->hash || s->time_us < oldest->time_us)
			oldest = s;
	}
	*oldest = sighting;
}
