/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which point codes an interconnect may send from, send to, and speak about. */
#include <netinet/in.h>
#include <string.h>

#include "proto/ss7/policy.h"

#define ITU_WIDTH 14

enum ss_overlap ss_share_in(struct ss_point_codes set, struct ss_affected block)
{
	uint32_t wild = (1U << block.wild) - 1;

	if ((block.pc ^ set.value) & set.mask & ~wild)
		return SS_SHARE_NONE;
	return set.mask & wild ? SS_SHARE_SOME : SS_SHARE_ALL;
}

static enum ss_overlap share_in_link(const struct ss_interconnect *link, struct ss_affected block)
{
	enum ss_overlap share = SS_SHARE_NONE;

	for (unsigned int i = 0; i < link->n_point_codes; i++)
		share = OSMO_MAX(share, ss_share_in(link->point_codes[i], block));
	return share;
}

/* A binding to what the input does not show, as an ASP's name in a capture, is left out. */
bool ss_may_originate(const struct ss_interconnect *link, const struct osmo_sigscreen_input *input, uint32_t opc)
{
	bool is_bound = false;

	for (unsigned int i = 0; i < ss7_agreement(link)->n_bindings; i++) {
		const struct ss_binding *b = &ss7_agreement(link)->bindings[i];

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
	return link->settings[SS_SET_ALLOW_TRANSIT] && !ss7_agreement(link)->lists_destinations;
}

/* The narrowest line decides, and a denial wins a tie. */
bool ss_may_reach(const struct ss_policy *policy, const struct ss_interconnect *link, uint32_t dpc)
{
	const struct ss_agreement *agreement = ss7_agreement(link);
	const struct ss_destination *best = NULL;

	for (unsigned int i = 0; i < agreement->n_destinations; i++) {
		const struct ss_destination *d = &agreement->destinations[i];

		if ((ss_as_routed(policy, dpc) & d->codes.mask) == d->codes.value &&
		    (!best || d->codes.mask > best->codes.mask || (d->codes.mask == best->codes.mask && !d->allowed)))
			best = d;
	}
	return best ? best->allowed : has_any_transit(link) || ss_is_home_point_code(policy, dpc);
}

/* Anyone may ask about home, and about where it may send to. */
static enum ss_overlap share_to_ask_about(const struct ss_policy *policy, const struct ss_interconnect *link,
					  struct ss_affected block)
{
	const struct ss_agreement *agreement = ss7_agreement(link);
	enum ss_overlap share = has_any_transit(link) || !link->n_point_codes || !policy->home.n_point_codes ?
					SS_SHARE_ALL :
					share_in_link(&policy->home, block);

	for (unsigned int i = 0; i < agreement->n_destinations; i++) {
		if (agreement->destinations[i].allowed)
			share = OSMO_MAX(share, ss_share_in(agreement->destinations[i].codes, block));
	}
	return share;
}

enum ss_overlap ss_share_outside_home(const struct ss_policy *policy, struct ss_affected block)
{
	block.pc = ss_as_routed(policy, block.pc);
	return SS_SHARE_ALL - share_in_link(&policy->home, block);
}

enum ss_overlap ss_share_to_manage(const struct ss_policy *policy, const struct ss_interconnect *link,
				   const struct ss_management *management, struct ss_affected block)
{
	const struct ss_agreement *agreement = ss7_agreement(link);
	uint64_t type = 1ULL << management->type;
	enum ss_overlap share = SS_SHARE_NONE;

	if (!(agreement->denied_management & type)) {
		share = OSMO_MIN(link->n_point_codes ? share_in_link(link, block) : SS_SHARE_ALL,
				 ss_share_outside_home(policy, block));
		if (management->only_asks)
			share = OSMO_MAX(share, share_to_ask_about(policy, link, block));
	}
	for (unsigned int i = 0; i < agreement->n_grants; i++) {
		if (agreement->grants[i].types & type)
			share = OSMO_MAX(share, ss_share_in(agreement->grants[i].codes, block));
	}
	return share;
}

/* The point-code format is that of the top level's variant. */
bool ss_covers_every_point_code(const struct ss_policy *policy, const struct ss_interconnect *link,
				struct ss_affected affected)
{
	uint32_t variant = link->settings[SS_SET_VARIANT];

	if (variant == policy->settings[SS_SET_VARIANT])
		return affected.wild >= ss_point_code_width(policy->pc_format);
	return affected.wild >= (variant == SS_VARIANT_ANSI ? SS_ANSI_PC_WIDTH : ITU_WIDTH);
}

static bool may_send_at_all(const struct ss_agreement *agreement, enum ss_management_type type)
{
	uint64_t types = ~agreement->denied_management;

	for (unsigned int i = 0; i < agreement->n_grants; i++)
		types |= agreement->grants[i].types;
	return types >> type & 1;
}

/* A block may lie across several lines, so one that is partly inside is taken in halves. */
bool ss_may_manage(const struct ss_policy *policy, const struct ss_interconnect *link,
		   const struct ss_management *management, struct ss_affected affected)
{
	struct ss_affected block = { affected.pc >> affected.wild << affected.wild, affected.wild };
	uint32_t end = block.pc + (1U << block.wild);

	/* RFC 4666 3.4.1: the peer is cut off. That is news of its own routes alone. */
	if (management->type == SS_MG_DUNA && !management->names_subsystem &&
	    ss_covers_every_point_code(policy, link, affected))
		return may_send_at_all(ss7_agreement(link), SS_MG_DUNA);
	while (block.pc < end) {
		enum ss_overlap share = ss_share_to_manage(policy, link, management, block);

		if (share == SS_SHARE_NONE)
			return false;
		if (share == SS_SHARE_SOME) {
			block.wild--;
			continue;
		}
		block.pc += 1U << block.wild;
		block.wild = __builtin_ctz(block.pc);
	}
	return true;
}
