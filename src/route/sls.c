/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route/sls.h"

#define ROW 16U

struct row {
	uint8_t *owners;
	bool interleaves;
	unsigned int load[ROW];
};

static uint8_t *nth(const struct row *r, unsigned int i)
{
	return &r->owners[r->interleaves ? (i & 1) << 3 | (i & 2) << 1 | (i & 4) >> 1 | (i & 8) >> 3 : i];
}

/* One that is nobody's if there is one; or else one whose owner has more than `least`. */
static void take_one(struct row *r, unsigned int member, unsigned int least)
{
	for (unsigned int i = 0; i < 2 * ROW; i++) {
		uint8_t *owner = nth(r, i % ROW);

		if (*owner != SS_NOBODY && (i < ROW || r->load[*owner] <= least))
			continue;
		if (*owner != SS_NOBODY)
			r->load[*owner]--;
		*owner = member;
		r->load[member]++;
		return;
	}
}

static void share_row(struct row *r, uint32_t members, unsigned int first)
{
	unsigned int n = __builtin_popcount(members), least = ROW / n, most = (ROW + n - 1) / n, n_owned = 0;

	for (unsigned int i = ROW; i--;) {
		uint8_t *owner = nth(r, i);

		if (*owner < ROW && members >> *owner & 1 && r->load[*owner] < most)
			r->load[*owner]++;
		else
			*owner = SS_NOBODY;
	}
	for (unsigned int member = 0; member < ROW; member++) {
		while (members >> member & 1 && r->load[member] < least)
			take_one(r, member, least);
	}
	for (unsigned int member = 0; member < ROW; member++)
		n_owned += r->load[member];
	for (unsigned int i = 0; n_owned < ROW; i++) {
		unsigned int member = (first + i) % ROW;

		if (members >> member & 1 && r->load[member] < most) {
			take_one(r, member, least);
			n_owned++;
		}
	}
}

void ss_share_sls(uint8_t by_sls[256], uint32_t members, bool interleaves)
{
	/* Each row gives what is left over to other members. */
	for (unsigned int i = 0, turn = members; members && i < 256 / ROW; i++) {
		share_row(&(struct row){ by_sls + (uintptr_t)i * ROW, interleaves, { 0 } }, members, __builtin_ctz(turn));
		turn = turn & (turn - 1) ? turn & (turn - 1) : members;
	}
}
