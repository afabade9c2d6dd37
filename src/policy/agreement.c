/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which point codes an interconnect may send from, send to, and speak about. */
#include "policy/agreement.h"

#include <netinet/in.h>
#include <string.h>

/* How much of a block of point codes is in a set. */
enum share {
	NONE,
	SOME,
	ALL
};

static enum share share_in(struct ss_point_codes set, struct ss_affected block)
{
	uint32_t wild = (1U << block.wild) - 1;

	if ((block.pc ^ set.value) & set.mask & ~wild)
		return NONE;
	return set.mask & wild ? SOME : ALL;
}

static enum share share_in_link(const struct ss_interconnect *link, struct ss_affected block)
{
	enum share share = NONE;

	for (unsigned int i = 0; i < link->n_point_codes; i++)
		share = OSMO_MAX(share, share_in(link->point_codes[i], block));
	return share;
}

/* A binding to what the input does not show, as an ASP's name in a capture, is left out. */
bool ss_may_originate(const struct ss_interconnect *link, const struct osmo_sigscreen_input *input, uint32_t opc)
{
	bool is_bound = false;

	for (unsigned int i = 0; i < link->agreement->n_bindings; i++) {
		const struct ss_binding *b = &link->agreement->bindings[i];

		if ((opc & b->codes.mask) != b->codes.value || (b->asp ? !input->asp : !input->address_family))
			continue;
		if (b->asp ? !strcmp(b->asp, input->asp) : ss_comes_from(&b->subnet, input))
			return true;
		is_bound = true;
	}
	return !is_bound;
}

static bool has_any_transit(const struct ss_interconnect *link)
{
	return link->settings[SS_SET_ALLOW_TRANSIT] && !link->agreement->lists_destinations;
}

/* The narrowest line decides, and a denial wins a tie. */
bool ss_may_reach(const struct ss_policy *policy, const struct ss_interconnect *link, uint32_t dpc)
{
	const struct ss_destination *best = NULL;

	for (unsigned int i = 0; i < link->agreement->n_destinations; i++) {
		const struct ss_destination *d = &link->agreement->destinations[i];

		if ((ss_as_routed(policy, dpc) & d->codes.mask) == d->codes.value &&
		    (!best || d->codes.mask > best->codes.mask || (d->codes.mask == best->codes.mask && !d->allowed)))
			best = d;
	}
	return best ? best->allowed : has_any_transit(link) || ss_is_home_point_code(policy, dpc);
}

/* Anyone may ask about home, and about where it may send to. */
static enum share share_to_ask_about(const struct ss_policy *policy, const struct ss_interconnect *link,
				     struct ss_affected block)
{
	enum share share = has_any_transit(link) || !link->n_point_codes || !policy->home.n_point_codes ?
				   ALL :
				   share_in_link(&policy->home, block);

	for (unsigned int i = 0; i < link->agreement->n_destinations; i++) {
		if (link->agreement->destinations[i].allowed)
			share = OSMO_MAX(share, share_in(link->agreement->destinations[i].codes, block));
	}
	return share;
}

static enum share share_allowed(const struct ss_policy *policy, const struct ss_interconnect *link,
				const struct ss_management *management, struct ss_affected block)
{
	const struct ss_agreement *agreement = link->agreement;
	struct ss_affected routed = { ss_as_routed(policy, block.pc), block.wild };
	uint64_t type = 1ULL << management->type;
	enum share share = NONE;

	if (!(agreement->denied_management & type)) {
		share = OSMO_MIN(link->n_point_codes ? share_in_link(link, block) : ALL,
				 (enum share)(ALL - share_in_link(&policy->home, routed)));
		if (management->only_asks)
			share = OSMO_MAX(share, share_to_ask_about(policy, link, block));
	}
	for (unsigned int i = 0; i < agreement->n_grants; i++) {
		if (agreement->grants[i].types & type)
			share = OSMO_MAX(share, share_in(agreement->grants[i].codes, block));
	}
	return share;
}

/* A block may lie across several lines, so one that is partly inside is taken in halves. */
bool ss_may_manage(const struct ss_policy *policy, const struct ss_interconnect *link,
		   const struct ss_management *management, struct ss_affected affected)
{
	struct ss_affected block = { affected.pc >> affected.wild << affected.wild, affected.wild };
	uint32_t end = block.pc + (1U << block.wild);

	while (block.pc < end) {
		enum share share = share_allowed(policy, link, management, block);

		if (share == NONE)
			return false;
		if (share == SOME) {
			block.wild--;
			continue;
		}
		block.pc += 1U << block.wild;
		block.wild = __builtin_ctz(block.pc);
	}
	return true;
}
