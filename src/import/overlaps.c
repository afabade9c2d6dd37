/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the claims of different operators that meet, by the index that the policy itself uses. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "import/import.h"

#define MAX_OVERLAPS 2000000
#define MAX_STEPS 100000000

struct overlap {
	struct ss_claim *earlier, *later;
	const struct ss_claim *winner; /* NULL for a tie */
};

struct check {
	struct ss_import *import;
	struct overlap *overlaps;
	uint32_t n_overlaps, steps;
};

static bool counts(const struct ss_import *import, const struct ss_claim *claim, enum ss_claim_kind kind)
{
	return claim->kind == kind && (claim->sources & SS_FROM_SET || !ss_claim_is_removed(import, claim));
}

static void add(struct check *c, struct ss_claim *a, struct ss_claim *b, const struct ss_claim *winner)
{
	if (!((a->sources | b->sources) & SS_IMPORTED))
		return;
	if (c->n_overlaps == MAX_OVERLAPS) {
		ss_import_too_large(c->import, "overlaps");
		return;
	}
	if (c->n_overlaps == talloc_array_length(c->overlaps))
		c->overlaps = talloc_realloc(c, c->overlaps, struct overlap, 2 * c->n_overlaps + 16);
	OSMO_ASSERT(c->overlaps);
	c->overlaps[c->n_overlaps++] =
		a->order < b->order ? (struct overlap){ a, b, winner } : (struct overlap){ b, a, winner };
}

static bool contains(struct ss_numbers outer, struct ss_numbers inner)
{
	if (!outer.last)
		return ss_number_starts_with(inner.first, outer.first) &&
		       (!inner.last || ss_number_starts_with(inner.last, outer.first));
	return ss_number_len(inner.last) == ss_number_len(outer.last) && outer.first <= inner.first &&
	       inner.last <= outer.last;
}

/* Meets every entry that covers this one's numbers of one length. */
static void walk_from(struct check *c, const struct ss_index *index, const struct ss_index_entry *entry,
		      unsigned int length)
{
	struct ss_claim *claim = &c->import->claims[entry->line];
	struct ss_index_walk walk = ss_index_walk(index, entry->prefix), self;
	const struct ss_index_entry *found;

	walk.length = length;
	self = walk;
	while ((found = ss_index_next(&self)) && found->line != entry->line)
		c->steps++;
	while ((found = ss_index_next(&walk))) {
		struct ss_claim *other = &c->import->claims[found->line];

		c->steps++;
		if (other->owner != claim->owner)
			add(c, claim, other, walk.rank == self.rank ? NULL : walk.rank < self.rank ? other : claim);
		else if (claim->sources == SS_FROM_NODE && other->sources & SS_FROM_FILE &&
			 contains(other->numbers, claim->numbers))
			claim->left_out = true;
	}
	if (c->steps > MAX_STEPS)
		ss_import_too_large(c->import, "overlaps");
}

static void find_in_numbers(struct check *c, enum ss_claim_kind kind)
{
	struct ss_import *import = c->import;
	struct ss_index index = { 0 };
	unsigned int range_lengths = 0;

	for (uint32_t i = 0; i < import->n_claims && !import->too_large; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (!counts(import, claim, kind))
			continue;
		ss_index_add(c, &index, claim->numbers, (struct ss_index_entry){ .line = i });
		range_lengths |= 1 << ss_number_len(claim->numbers.last);
		if (index.has_overflowed)
			ss_import_too_large(import, "ranges");
	}
	ss_index_finish(c, &index);
	for (uint32_t i = 0; i < index.n_entries && !import->too_large; i++) {
		const struct ss_index_entry *entry = &index.entries[i];
		unsigned int length = entry->length ? entry->length : ss_number_len(entry->prefix);

		walk_from(c, &index, entry, length);
		/* A prefix can lie inside a range of longer numbers. */
		while (!entry->length && ++length <= SS_NUMBER_DIGITS) {
			if (range_lengths & 1 << length)
				walk_from(c, &index, entry, length);
		}
	}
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
	struct ss_claim *claims = c->import->claims, *first = NULL;
	uint32_t *realms = talloc_array(c, uint32_t, c->import->n_claims + 1), n = 0;

	OSMO_ASSERT(realms);
	for (uint32_t i = 0; i < c->import->n_claims; i++) {
		if (counts(c->import, &claims[i], SS_CLAIM_REALM))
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
	import->n_ties++;
}

void ss_import_check_overlaps(struct ss_import *import)
{
	struct check *c = talloc_zero(import, struct check);

	OSMO_ASSERT(c);
	c->import = import;
	find_in_numbers(c, SS_CLAIM_IMSI);
	find_in_numbers(c, SS_CLAIM_NUMBERS);
	find_in_numbers(c, SS_CLAIM_MGT);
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
