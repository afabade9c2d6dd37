/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Joins IP fragments, or SCTP's, in whatever order they were captured. */
#pragma once

#include "base/span.h"

struct ss_piece {
	uint64_t key; /* of the packet or association */
	uint32_t start, end; /* offsets or TSNs; the next piece starts where this one ends */
	bool first, last;
	uint64_t time_us;
	struct ss_span data;
	unsigned int frames; /* that it came in */
	uint64_t *lost; /* counts those if it never becomes part of a whole */
	bool is_copy; /* of one seen just before, and so soon forgotten, and no loss */
};

/* A mirror port's copies of one packet come closer together than this. */
#define SS_COPY_WINDOW_US 1000000

struct ss_pieces;

/* *copies counts the pieces that were not needed. */
struct ss_pieces *ss_pieces_alloc(void *ctx, uint64_t *copies);
/* True if the piece completes a whole. Its data and frames are then the whole's, valid until the next call. */
bool ss_pieces_add(struct ss_pieces *pieces, struct ss_piece *piece);
void ss_pieces_give_up(struct ss_pieces *pieces);
