/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route/sls.h"

#define ROW 16U

static uint8_t *nth(uint8_t *row, unsigned int i, bool interleaves)
{
	return &row[interleaves ? (i & 1) << 3 | (i & 2) << 1 | (i & 4) >> 1 | (i & 8) >> 3 : i];
}

/* What is left over after equal shares goes first to those that have it already, or are new, so that nothing moves
 * between the others. Among those, it goes to whoever has had the least in the rows before. */
static void set_shares(unsigned int *shares, const uint8_t *row, uint32_t members, unsigned int *totals)
{
	unsigned int n = __builtin_popcount(members), least = ROW / n, load[ROW] = { 0 }, rank[ROW];

	for (unsigned int i = 0; i < ROW; i++) {
		if (row[i] < ROW)
			load[row[i]]++;
	}
	for (unsigned int m = 0; m < ROW; m++)
		rank[m] = (load[m] && load[m] <= least) << 16 | totals[m] << 4 | m;
	for (unsigned int m = 0; m < ROW; m++) {
		unsigned int n_ahead = 0;

		for (unsigned int other = 0; other < ROW; other++)
			n_ahead += members >> other & 1 && rank[other] < rank[m];
		shares[m] = members >> m & 1 ? least + (n_ahead < ROW % n) : 0;
		totals[m] += shares[m];
	}
}

static void share_row(uint8_t *row, unsigned int *shares, bool interleaves)
{
	for (unsigned int i = ROW; i--;) {
		uint8_t *owner = nth(row, i, interleaves);

		if (*owner < ROW && shares[*owner])
			shares[*owner]--;
		else
			*owner = SS_NOBODY;
	}
	for (unsigned int i = 0, member = 0; i < ROW; i++) {
		uint8_t *owner = nth(row, i, interleaves);

		if (*owner != SS_NOBODY)
			continue;
		while (!shares[member])
			member++;
		shares[member]--;
		*owner = member;
	}
}

void ss_share_sls(uint8_t by_sls[256], uint32_t members, bool interleaves)
{
	unsigned int shares[ROW], totals[ROW] = { 0 };

	for (uint8_t *row = by_sls; members && row < by_sls + 256; row += ROW) {
		set_shares(shares, row, members, totals);
		share_row(row, shares, interleaves);
	}
}
