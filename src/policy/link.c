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

/* A router ignores the bits above the format's width, so they cannot disguise a home point code. */
bool ss_is_home_point_code(const struct ss_policy *policy, uint32_t pc)
{
	return ss_has_point_code(&policy->home, pc & ((1U << ss_point_code_width(policy->pc_format)) - 1));
}

/* A Diameter peer cannot take an ASP's trust by taking its name. */
static bool is_named(const struct ss_link *link, const struct osmo_sigscreen_input *input)
{
	return input->asp && link->is_diameter_peer == (input->transport == OSMO_SIGSCREEN_DIAMETER) &&
	       !(link->is_diameter_peer ? strcasecmp : strcmp)(link->asp, input->asp);
}

/* Trust comes first; then the ASP's name; then the longest address prefix. */
const struct ss_interconnect *ss_link_of(const struct ss_policy *policy, const struct osmo_sigscreen_input *input)
{
	static const uint8_t v4_mapped[12] = { [10] = 0xff, 0xff };
	const struct ss_interconnect *best = &policy->interconnects[0];
	const uint8_t *address = input->address;
	int family = input->address_family;
	unsigned int best_score = 0;

	if (family == AF_INET6 && !memcmp(address, v4_mapped, sizeof(v4_mapped))) {
		family = AF_INET;
		address += sizeof(v4_mapped);
	}
	for (unsigned int i = 0; i < policy->n_links; i++) {
		const struct ss_link *link = &policy->links[i];
		unsigned int score = link->asp ? 130 : link->subnet.len + 1;

		if (link->asp ? !is_named(link, input) : !ss_subnet_contains(&link->subnet, family, address))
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
