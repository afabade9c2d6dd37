/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/policy.h"

#include "policy/compile.h"
#include "proto/ss7/decode/operation.h"

/* Those that do their harm without an answer. Not reset, noteSubscriberPresent or alertServiceCentreWithoutResult: a
 * sender forgets those at once, and would seem to disown them. */
static const uint8_t challenged_by_default[] = { 3,  4,	 5,  7,	 8,  10, 11, 12, 13, 17, 19,
						 38, 46, 47, 50, 51, 54, 59, 64, 65, 67, 88 };

static bool read_point_code(struct ss_compiler *c, const struct ss_statement *s, uint32_t *pc)
{
	struct ss_point_codes codes;

	if (!ss_compile_point_codes(c, s, s->n_words - 1, &codes))
		return false;
	*pc = codes.value;
	return codes.mask & 1 || ss_compile_fail(c, s, "one point code is needed, not a range");
}

static bool add_sms_router(struct ss_compiler *c, struct ss7_policy *p, const struct ss_statement *s)
{
	struct ss_compiled_block *served = s->n_words > 3 ? ss_compile_resolve(c, s, 4) : NULL;
	unsigned int before = p->n_routed;

	if (s->n_words > 3 && !served)
		return false;
	for (unsigned int i = 0, n = served ? ss_compile_members(c, served) : 0; i < n; i++) {
		if (ss_is_home(c->members[i].block->op))
			SS_APPEND(p, p->routed, p->n_routed, c->members[i].block->op);
	}
	if (served && p->n_routed == before)
		return ss_compile_fail(c, s, "%s %s is no part of home", s->word[4], s->word[5]);
	p->routes_all_sms |= !served;
	return ss_compile_listed(c, s, &p->sms_routers, s);
}

static bool add(struct ss_compiler *c, struct ss7_policy *p, const struct ss_statement *s)
{
	switch (s->setting) {
	case SS7_SMS_ROUTER:
		return add_sms_router(c, p, s);
	case SS7_CAP_SSN:
		ss_bit_set(p->cap_ssns, s->value[2]);
		return true;
	case SS7_HLR_QUERY:
		p->checks.own_gt = ss_number_from_str(s->word[3]);
		return read_point_code(c, s, &p->checks.own_pc);
	case SS7_HLR_GT:
		p->checks.hlr_gt = ss_number_from_str(s->word[3]);
		return true;
	case SS7_HLR_POINT_CODE:
		p->checks.has_hlr_pc = true;
		return read_point_code(c, s, &p->checks.hlr_pc);
	case SS7_CHALLENGE_OPERATION:
		p->checks.lists_challenged = true;
		ss_bit_set(p->checks.challenged, ss_operation_id_by_name(s->word[2]));
		return true;
	case SS7_CHALLENGE_POINT_CODE:
		p->checks.has_challenge_pc = true;
		return read_point_code(c, s, &p->checks.challenge_pc);
	default:
		return true;
	}
}

bool ss7_compile(struct ss_compiler *c)
{
	struct ss7_policy *p = talloc_zero(c->policy, struct ss7_policy);
	struct ss_policy *policy = c->policy;

	OSMO_ASSERT(p);
	policy->parts[ss_ss7.part.slot] = p;
	for (unsigned int i = 0; i < policy->n_interconnects; i++) {
		if (!ss_compile_agreement(
			    c, ss_config_find(c->config, SS_BLOCK_INTERCONNECT, policy->interconnects[i].name),
			    &policy->interconnects[i]))
			return false;
	}
	if (!ss_compile_agreement(c, ss_config_find(c->config, SS_BLOCK_HOME, ""), &policy->home))
		return false;
	for (const struct ss_compiled_block *block = c->blocks; block < c->blocks + c->n_blocks; block++) {
		if (block->block->kind != SS_BLOCK_TOP && block->block->kind != SS_BLOCK_HOME)
			continue;
		ss_for_each_statement (s, block->block) {
			if (s->type == SS_ST_NODE ?
				    !ss_compile_listed(c, s, &p->nodes, &ss_node_names[s->value[s->n_words - 1]]) :
				    ss_is_own(s, &ss_ss7.part) && !add(c, p, s))
				return false;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(challenged_by_default) && !p->checks.lists_challenged; i++)
		ss_bit_set(p->checks.challenged, ss_operation_id(SS_APP_MAP, challenged_by_default[i]));
	if (!(p->cap_ssns[0] | p->cap_ssns[1] | p->cap_ssns[2] | p->cap_ssns[3]))
		ss_bit_set(p->cap_ssns, SS_SSN_CAP);
	return ss_compile_index(c, &p->sms_routers) && ss_compile_index(c, &p->nodes);
}

/* Those of the most specific `node` lines. */
unsigned int ss_provisioned_kinds(const struct ss_policy *policy, ss_number gt)
{
	struct ss_index_walk walk = ss_index_walk(&ss7_policy(policy)->nodes, gt);
	const struct ss_index_entry *entry;
	uint64_t best_rank = SS_RANK_NONE;
	unsigned int kinds = 0;

	while ((entry = ss_index_next(&walk))) {
		if (walk.rank > best_rank)
			continue;
		kinds = (walk.rank == best_rank ? kinds : 0) | ((const struct value_string *)entry->target)->value;
		best_rank = walk.rank;
	}
	return kinds;
}
