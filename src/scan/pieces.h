/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Joins IP fragments, or SCTP's, in whatever order they were captured. */
#pragma once

#include "decode/span.h"

struct ss_piece {
	uint64_t key; /* of the packet or association */
	uint32_t start, end; /* offsets or TSNs; the next piece starts where this one ends */
	bool first, last;
	uint64_t time_us;
	struct ss_span data;
};

struct ss_pieces;

/* *lost counts the pieces that never became part of a whole. */
struct ss_pieces *ss_pieces_alloc(void *ctx, uint64_t *lost);
/* True with the whole, which is valid until the next call. */
bool ss_pieces_add(struct ss_pieces *pieces, const struct ss_piece *piece, struct ss_span *whole);
void ss_pieces_give_up(struct ss_pieces *pieces);
