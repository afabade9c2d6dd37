/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "import/meetings.h"

#define MAX_STEPS 100000000

bool ss_numbers_contain(struct ss_numbers outer, struct ss_numbers inner)
{
	if (!outer.last)
		return ss_number_starts_with(inner.first, outer.first) &&
		       (!inner.last || ss_number_starts_with(inner.last, outer.first));
	return ss_number_len(inner.last) == ss_number_len(outer.last) && outer.first <= inner.first &&
	       inner.last <= outer.last;
}

/* False once the work has become too much. */
bool ss_meetings_step(struct ss_meetings *m, uint32_t steps)
{
	m->steps += steps;
	if (m->steps > MAX_STEPS)
		ss_import_too_large(m->import, "overlaps");
	return !m->import->too_large;
}

/* Meets every entry that covers this one's numbers of one length. */
static void walk_from(struct ss_meetings *m, const struct ss_index *index, const struct ss_index_entry *entry,
		      unsigned int length)
{
	struct ss_claim *claim = &m->import->claims[entry->line];
	struct ss_index_walk walk = ss_index_walk(index, entry->prefix), self;
	const struct ss_index_entry *found;

	walk.length = length;
	self = walk;
	while ((found = ss_index_next(&self)) && found->line != entry->line)
		m->steps++;
	while ((found = ss_index_next(&walk))) {
		struct ss_claim *other = &m->import->claims[found->line];

		m->steps++;
		if (other != claim)
			m->meet(m, claim, other, walk.rank == self.rank ? NULL : walk.rank < self.rank ? other : claim);
	}
	ss_meetings_step(m, 0);
}

static void find_among(struct ss_meetings *m, unsigned int kinds)
{
	struct ss_import *import = m->import;
	void *ctx = talloc_new(import);
	struct ss_index index = { 0 };
	unsigned int range_lengths = 0;

	for (uint32_t i = 0; i < import->n_claims && !import->too_large; i++) {
		const struct ss_claim *claim = &import->claims[i];

		if (!(kinds & 1 << claim->kind) || !m->counts(import, claim))
			continue;
		ss_index_add(ctx, &index, claim->numbers, (struct ss_index_entry){ .line = i });
		range_lengths |= 1 << ss_number_len(claim->numbers.last);
		if (index.has_overflowed)
			ss_import_too_large(import, "ranges");
	}
	ss_index_finish(ctx, &index);
	for (uint32_t i = 0; i < index.n_entries && !import->too_large; i++) {
		const struct ss_index_entry *entry = &index.entries[i];
		unsigned int length = entry->length ? entry->length : ss_number_len(entry->prefix);

		walk_from(m, &index, entry, length);
		/* A prefix can lie inside a range of longer numbers. */
		while (!entry->length && ++length <= SS_NUMBER_DIGITS) {
			if (range_lengths & 1 << length)
				walk_from(m, &index, entry, length);
		}
	}
	talloc_free(ctx);
}

void ss_find_meetings(struct ss_meetings *m)
{
	find_among(m, 1 << SS_CLAIM_IMSI);
	find_among(m, 1 << SS_CLAIM_NUMBERS | 1 << SS_CLAIM_NODE);
	find_among(m, 1 << SS_CLAIM_MGT);
}
