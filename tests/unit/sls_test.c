/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "route/sls.h"

#include <stdlib.h>

#include "unit.h"

/* Between the members with the most and the fewest of the first `n` values. */
static unsigned int spread(const uint8_t *by_sls, unsigned int n, uint32_t members)
{
	unsigned int load[16] = { 0 }, least = n, most = 0;

	for (unsigned int sls = 0; sls < n; sls++) {
		OSMO_ASSERT(by_sls[sls] < 16 && members >> by_sls[sls] & 1);
		load[by_sls[sls]]++;
	}
	for (unsigned int m = 0; m < 16; m++) {
		if (members >> m & 1) {
			least = OSMO_MIN(least, load[m]);
			most = OSMO_MAX(most, load[m]);
		}
	}
	return most - least;
}

static void assert_even(const uint8_t *by_sls, uint32_t members, unsigned int slack)
{
	OSMO_ASSERT(spread(by_sls, 16, members) <= 1);
	OSMO_ASSERT(spread(by_sls, 32, members) <= OSMO_MIN(slack, 2));
	OSMO_ASSERT(spread(by_sls, 256, members) <= slack);
}

TEST(sls_is_shared_evenly_at_4_5_and_8_bits)
{
	for (unsigned int interleaves = 0; interleaves < 2; interleaves++) {
		uint8_t at_once[256], in_turn[256];

		memset(in_turn, SS_NOBODY, sizeof(in_turn));
		for (uint32_t members = 1; members <= 0xffff; members = members << 1 | 1) {
			memset(at_once, SS_NOBODY, sizeof(at_once));
			ss_share_sls(at_once, members, interleaves);
			assert_even(at_once, members, 1);
			ss_share_sls(in_turn, members, interleaves);
			assert_even(in_turn, members, 3);
		}
	}
}

TEST(sls_moves_only_from_a_member_that_fails_or_to_one_that_comes)
{
	unsigned short seed[3] = { 1 };
	uint8_t by_sls[256], before[256];
	uint32_t members = 1;

	memset(by_sls, 0, sizeof(by_sls));
	for (unsigned int step = 0; step < 4000; step++) {
		/* Small sets first, and then large ones. */
		unsigned int changed = nrand48(seed) % (1 + step / 250);

		if (members == 1U << changed)
			continue;
		members ^= 1U << changed;
		memcpy(before, by_sls, sizeof(before));
		ss_share_sls(by_sls, members, step & 1);
		for (unsigned int sls = 0; sls < 256; sls++)
			OSMO_ASSERT(by_sls[sls] == before[sls] || by_sls[sls] == changed || before[sls] == changed);
		assert_even(by_sls, members, 4);

		memcpy(before, by_sls, sizeof(before));
		ss_share_sls(by_sls, members, step & 1);
		OSMO_ASSERT(!memcmp(before, by_sls, sizeof(before)));
	}
}

TEST(sls_among_routes_leaves_their_links_something_to_share)
{
	for (unsigned int n_links = 2; n_links <= 8; n_links *= 2) {
		uint8_t routes[256], links[256], both[16];

		memset(routes, SS_NOBODY, sizeof(routes));
		memset(links, SS_NOBODY, sizeof(links));
		ss_share_sls(routes, 3, true);
		ss_share_sls(links, (1U << n_links) - 1, false);
		for (unsigned int sls = 0; sls < 16; sls++)
			both[sls] = routes[sls] * n_links + links[sls];
		OSMO_ASSERT(!spread(both, 16, (1U << 2 * n_links) - 1));
	}
}
