/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the claims of different operators that meet, and settles them. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "import/meetings.h"

#define MAX_OVERLAPS 2000000

struct overlap {
	struct ss_claim *earlier, *later;
	const struct ss_claim *winner; /* NULL for a tie */
};

struct check {
	struct ss_meetings meetings;
	struct overlap *overlaps;
	uint32_t n_overlaps;
};

static bool counts(const struct ss_import *import, const struct ss_claim *claim)
{
	return claim->kind != SS_CLAIM_NODE && !claim->left_out && !claim->owner->is_removed &&
	       (claim->sources & SS_FROM_SET || !ss_claim_is_removed(import, claim));
}

static void add(struct check *c, struct ss_claim *a, struct ss_claim *b, const struct ss_claim *winner)
{
	if (!((a->sources | b->sources) & SS_IMPORTED))
		return;
	if (c->n_overlaps == MAX_OVERLAPS) {
		ss_import_too_large(c->meetings.import, "overlaps");
		return;
	}
	if (c->n_overlaps == talloc_array_length(c->overlaps))
		c->overlaps = talloc_realloc(c, c->overlaps, struct overlap, 2 * c->n_overlaps + 16);
	OSMO_ASSERT(c->overlaps);
	c->overlaps[c->n_overlaps++] =
		a->order < b->order ? (struct overlap){ a, b, winner } : (struct overlap){ b, a, winner };
}

static void meet(struct ss_meetings *m, struct ss_claim *claim, struct ss_claim *other, const struct ss_claim *winner)
{
	if (other->owner != claim->owner)
		add(container_of(m, struct check, meetings), claim, other, winner);
	else if (claim->sources == SS_FROM_NODE && other->sources & SS_FROM_FILE &&
		 ss_numbers_contain(other->numbers, claim->numbers))
		claim->left_out = true;
}

static int compare_realms(const void *pa, const void *pb, void *claims)
{
	const struct ss_claim *a = (struct ss_claim *)claims + *(const uint32_t *)pa;
	const struct ss_claim *b = (struct ss_claim *)claims + *(const uint32_t *)pb;
	int rc = strcasecmp(a->text, b->text);

	return rc ? rc : (int)a->order - (int)b->order;
}

static void find_in_realms(struct check *c)
{
	struct ss_import *import = c->meetings.import;
	struct ss_claim *claims = import->claims, *first = NULL;
	uint32_t *realms = talloc_array(c, uint32_t, import->n_claims + 1), n = 0;

	OSMO_ASSERT(realms);
	for (uint32_t i = 0; i < import->n_claims; i++) {
		if (claims[i].kind == SS_CLAIM_REALM && counts(import, &claims[i]))
			realms[n++] = i;
	}
	qsort_r(realms, n, sizeof(*realms), compare_realms, claims);
	for (uint32_t i = 0; i < n; i++) {
		struct ss_claim *claim = &claims[realms[i]];

		if (!first || strcasecmp(first->text, claim->text) != 0)
			first = claim;
		else if (first->owner != claim->owner)
			add(c, first, claim, NULL);
	}
}

/* Ties first, and in the order of reading, so that a claim which is left out displaces no other. */
static int compare_overlaps(const void *pa, const void *pb)
{
	const struct overlap *a = pa, *b = pb;

	if (!a->winner != !b->winner)
		return a->winner ? 1 : -1;
	if (a->later != b->later)
		return (int)a->later->order - (int)b->later->order;
	return (int)a->earlier->order - (int)b->earlier->order;
}

static void settle(struct ss_import *import, const struct overlap *overlap)
{
	const struct ss_claim *earlier = overlap->earlier;
	struct ss_claim *later = overlap->later;

	if (earlier->left_out || later->left_out)
		return;
	if (overlap->winner) {
		ss_import_say(import, later->place,
			      "overlap: %s of %s overlaps %s of %s (%s%s); the narrower, %s's, wins", later->text,
			      later->owner->name, earlier->text, earlier->owner->name, earlier->place.file,
			      SS_PLACE_STR(earlier->place), overlap->winner->owner->name);
		return;
	}
	ss_import_say(import, later->place,
		      "conflict: %s of %s is left out, because %s has an equal claim in %s (%s%s); correct one of them",
		      later->text, later->owner->name, earlier->owner->name, earlier->text, earlier->place.file,
		      SS_PLACE_STR(earlier->place));
	later->left_out = true;
	import->n_conflicts++;
}

void ss_import_check_overlaps(struct ss_import *import)
{
	struct check *c = talloc_zero(import, struct check);

	OSMO_ASSERT(c);
	c->meetings = (struct ss_meetings){ .import = import, .counts = counts, .meet = meet };
	ss_find_meetings(&c->meetings);
	find_in_realms(c);
	if (c->n_overlaps)
		qsort(c->overlaps, c->n_overlaps, sizeof(*c->overlaps), compare_overlaps);
	for (uint32_t i = 0; i < c->n_overlaps && !import->too_large; i++) {
		const struct overlap *overlap = &c->overlaps[i];

		if (!i || compare_overlaps(overlap - 1, overlap))
			settle(import, overlap);
	}
	talloc_free(c);
}
