/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "capture/pieces.h"

#include <string.h>

#include <osmocom/core/linuxlist.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/clock.h"

#define MAX_PIECES 512
#define MAX_WHOLE_LEN 65535
#define PATIENCE_US (60 * SS_SECOND)

struct kept {
	struct llist_head list;
	struct ss_piece piece;
	uint8_t copy[];
};

struct ss_pieces {
	struct llist_head kept; /* oldest first */
	unsigned int n;
	uint64_t *copies;
	uint8_t whole[MAX_WHOLE_LEN];
};

struct ss_pieces *ss_pieces_alloc(void *ctx, uint64_t *copies)
{
	struct ss_pieces *pieces = talloc_zero(ctx, struct ss_pieces);

	OSMO_ASSERT(pieces);
	INIT_LLIST_HEAD(&pieces->kept);
	pieces->copies = copies;
	return pieces;
}

static void discard(struct ss_pieces *pieces, struct kept *kept, bool lost)
{
	if (lost)
		*(kept->piece.is_copy ? pieces->copies : kept->piece.lost) += kept->piece.frames;
	llist_del(&kept->list);
	talloc_free(kept);
	pieces->n--;
}

static struct kept *oldest(const struct ss_pieces *pieces)
{
	return llist_entry(pieces->kept.next, struct kept, list);
}

void ss_pieces_give_up(struct ss_pieces *pieces)
{
	while (pieces->n)
		discard(pieces, oldest(pieces), true);
}

static struct kept *find(const struct ss_pieces *pieces, uint64_t key, uint32_t at, bool by_end)
{
	struct kept *kept;

	llist_for_each_entry (kept, &pieces->kept, list) {
		if (kept->piece.key == key && (by_end ? kept->piece.end : kept->piece.start) == at)
			return kept;
	}
	return NULL;
}

/* Follows the chain to one end. NULL if there is a gap, or another message's end on the way. */
static struct kept *end_of_chain(const struct ss_pieces *pieces, struct kept *kept, bool backwards)
{
	for (int i = 0; kept && i < MAX_PIECES; i++) {
		if (backwards ? kept->piece.first : kept->piece.last)
			return kept;
		kept = find(pieces, kept->piece.key, backwards ? kept->piece.start : kept->piece.end, backwards);
		if (kept && (backwards ? kept->piece.last : kept->piece.first))
			break;
	}
	return NULL;
}

static bool join(struct ss_pieces *pieces, struct kept *kept, struct ss_piece *whole)
{
	bool fits = true;

	whole->data = (struct ss_span){ pieces->whole, 0 };
	whole->frames = 0;
	while (kept) {
		struct ss_piece piece = kept->piece;

		fits &= piece.data.len <= MAX_WHOLE_LEN - whole->data.len;
		if (fits) {
			memcpy(pieces->whole + whole->data.len, piece.data.p, piece.data.len);
			whole->data.len += piece.data.len;
			whole->frames += piece.frames;
		}
		discard(pieces, kept, !fits);
		kept = piece.last ? NULL : find(pieces, piece.key, piece.end, false);
	}
	return fits;
}

/* A copy that stayed would be joined to a later packet with the same id. */
static void make_room(struct ss_pieces *pieces, uint64_t now_us)
{
	struct kept *kept, *next;

	llist_for_each_entry_safe (kept, next, &pieces->kept, list) {
		if (kept->piece.time_us + (kept->piece.is_copy ? SS_COPY_WINDOW_US : PATIENCE_US) < now_us)
			discard(pieces, kept, true);
	}
	if (pieces->n == MAX_PIECES)
		discard(pieces, oldest(pieces), true);
}

static bool is_same(struct ss_span a, struct ss_span b)
{
	return a.len == b.len && !memcmp(a.p, b.p, a.len);
}

bool ss_pieces_add(struct ss_pieces *pieces, struct ss_piece *piece)
{
	struct kept *kept, *first;

	make_room(pieces, piece->time_us);
	kept = find(pieces, piece->key, piece->start, false);
	if (piece->start == piece->end || (kept && is_same(kept->piece.data, piece->data))) {
		*pieces->copies += piece->frames;
		return false;
	}
	if (kept)
		discard(pieces, kept, true);
	kept = talloc_size(pieces, sizeof(*kept) + piece->data.len);
	OSMO_ASSERT(kept);
	kept->piece = *piece;
	kept->piece.data.p = memcpy(kept->copy, piece->data.p, piece->data.len);
	llist_add_tail(&kept->list, &pieces->kept);
	pieces->n++;

	first = end_of_chain(pieces, kept, false) ? end_of_chain(pieces, kept, true) : NULL;
	return first && join(pieces, first, piece);
}
