/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which interconnect a message came over. */
#include <netinet/in.h>
#include <string.h>

#include "policy/policy.h"

bool ss_has_point_code(const struct ss_interconnect *interconnect, uint32_t pc)
{
	for (unsigned int i = 0; i < interconnect->n_point_codes; i++) {
		if ((pc & interconnect->point_codes[i].mask) == interconnect->point_codes[i].value)
			return true;
	}
	return false;
}

/* A router ignores the bits above the format's width, so they cannot disguise a point code. */
uint32_t ss_as_routed(const struct ss_policy *policy, uint32_t pc)
{
	return pc & ((1U << ss_point_code_width(policy->pc_format)) - 1);
}

bool ss_comes_from(const struct ss_subnet *subnet, const struct osmo_sigscreen_input *input)
{
	static const uint8_t v4_mapped[12] = { [10] = 0xff, 0xff };

	if (input->address_family == AF_INET6 && !memcmp(input->address, v4_mapped, sizeof(v4_mapped)))
		return ss_subnet_contains(subnet, AF_INET, input->address + sizeof(v4_mapped));
	return ss_subnet_contains(subnet, input->address_family, input->address);
}

bool ss_is_home_point_code(const struct ss_policy *policy, uint32_t pc)
{
	return ss_has_point_code(&policy->home, ss_as_routed(policy, pc));
}

/* One protocol's peer cannot take the trust of another's by taking its name. */
static bool is_named(const struct ss_link_line *link, const struct ss_part *part,
		     const struct osmo_sigscreen_input *input)
{
	return input->asp && link->part == part &&
	       !(part->link_names_ignore_case ? strcasecmp : strcmp)(link->name, input->asp);
}

/* Trust comes first; then the link's name; then the longest address prefix. */
const struct ss_interconnect *ss_link_of(const struct ss_policy *policy, const struct ss_part *part,
					 const struct osmo_sigscreen_input *input)
{
	const struct ss_interconnect *best = &policy->interconnects[0];
	unsigned int best_score = 0;

	for (unsigned int i = 0; i < policy->n_links; i++) {
		const struct ss_link_line *link = &policy->links[i];
		unsigned int score = link->name ? 130 : link->subnet.len + 1;

		if (link->name ? !is_named(link, part, input) : !ss_comes_from(&link->subnet, input))
			continue;
		if (link->interconnect->trusted)
			return link->interconnect;
		if (score > best_score) {
			best = link->interconnect;
			best_score = score;
		}
	}
	return best;
}

/* In a capture that cannot show the link, the OPC stands in. NULL where it does not. */
const struct ss_interconnect *ss_link_by_opc(const struct ss_policy *policy, const struct osmo_sigscreen_input *input,
					     uint32_t opc)
{
	if (!input->from_capture || (input->address_family && policy->trusts_addresses))
		return NULL;
	if (ss_has_point_code(&policy->home, opc))
		return &policy->home;
	for (unsigned int i = 0; i < policy->n_interconnects && !input->address_family; i++) {
		if (ss_has_point_code(&policy->interconnects[i], opc))
			return &policy->interconnects[i];
	}
	return NULL;
}

/* Without `via` lines, an operator may come any way. */
bool ss_comes_via(const struct ss_operator *op, const struct ss_interconnect *link)
{
	if (!op || !op->n_via)
		return true;
	for (unsigned int i = 0; i < op->n_via; i++) {
		if (op->via[i] == link)
			return true;
	}
	return false;
}
