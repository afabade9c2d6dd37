/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Interconnects, and home's links and point codes. */
#include <string.h>

#include "policy/compile.h"

static bool same_link(const struct ss_link_line *a, const struct ss_link_line *b)
{
	if (a->name || b->name)
		return a->name && b->name && a->part == b->part && !strcmp(a->name, b->name);
	return a->subnet.len == b->subnet.len && ss_subnet_contains(&a->subnet, b->subnet.family, b->subnet.address);
}

static bool add_link(struct ss_compiler *c, const struct ss_statement *s, const struct ss_interconnect *interconnect)
{
	struct ss_policy *policy = c->policy;
	struct ss_link_line link = { .interconnect = interconnect, .part = s->part };

	if (s->type != SS_ST_REMOTE_IP)
		link.name = s->word[s->n_words - 1];
	else
		ss_parse_subnet(s->word[s->n_words - 1], &link.subnet);
	for (unsigned int i = 0; i < policy->n_links; i++) {
		const struct ss_interconnect *other = policy->links[i].interconnect;

		if (other != interconnect && same_link(&link, &policy->links[i]))
			return ss_compile_fail(c, s, "that link belongs to %s already", other->name);
	}
	policy->trusts_addresses |= interconnect->trusted && !link.name;
	SS_APPEND(policy, policy->links, policy->n_links, link);
	return true;
}

static bool add_point_codes(struct ss_compiler *c, const struct ss_statement *s, struct ss_interconnect *interconnect)
{
	struct ss_point_codes codes;

	if (!ss_compile_point_codes(c, s, 1, &codes))
		return false;
	SS_APPEND(c->policy, interconnect->point_codes, interconnect->n_point_codes, codes);
	return true;
}

/* block is NULL for a home or a default that the configuration does not mention. */
static bool compile_interconnect(struct ss_compiler *c, const struct ss_block *block,
				 struct ss_interconnect *interconnect)
{
	memcpy(interconnect->settings, c->policy->settings, sizeof(interconnect->settings));
	interconnect->settings[SS_SET_ALLOW_NATIONAL] = interconnect->trusted;
	if (!block)
		return true;
	ss_compile_settings(block, interconnect->settings);

	c->blocks[block->index].interconnect = interconnect;
	ss_for_each_statement (s, block) {
		if ((s->type == SS_ST_LINK_NAME || s->type == SS_ST_REMOTE_IP) && !add_link(c, s, interconnect))
			return false;
		if (s->type == SS_ST_POINT_CODE && !add_point_codes(c, s, interconnect))
			return false;
	}
	return true;
}

static bool add_interconnect(struct ss_compiler *c, const char *name, const struct ss_block *block)
{
	struct ss_interconnect *interconnect = &c->policy->interconnects[c->policy->n_interconnects];

	interconnect->name = name;
	interconnect->index = c->policy->n_interconnects++;
	return compile_interconnect(c, block, interconnect);
}

bool ss_compile_links(struct ss_compiler *c)
{
	const struct ss_block *fallback = ss_config_find(c->config, SS_BLOCK_INTERCONNECT, "default");
	struct ss_policy *policy = c->policy;
	unsigned int count = 1;

	for (unsigned int i = 0; i < c->n_blocks; i++)
		count += c->blocks[i].block->kind == SS_BLOCK_INTERCONNECT;
	policy->interconnects = talloc_zero_array(policy, struct ss_interconnect, count);
	OSMO_ASSERT(policy->interconnects);
	if (!add_interconnect(c, "default", fallback))
		return false;
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		const struct ss_block *block = c->blocks[i].block;

		if (block->kind == SS_BLOCK_INTERCONNECT && block != fallback &&
		    !add_interconnect(c, block->name, block))
			return false;
	}
	policy->home.name = "home";
	policy->home.trusted = true;
	return compile_interconnect(c, ss_config_find(c->config, SS_BLOCK_HOME, ""), &policy->home);
}
