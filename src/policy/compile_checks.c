/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The addresses and operations of the active checks. */
#include "policy/compile.h"

/* Those that do their harm without an answer. Not reset, noteSubscriberPresent or alertServiceCentreWithoutResult: a
 * sender forgets those at once, and would seem to disown them. */
static const uint8_t challenged_by_default[] = { 3,  4,	 5,  7,	 8,  10, 11, 12, 13, 17, 19,
						 38, 46, 47, 50, 51, 54, 59, 64, 65, 67, 88 };

static bool read_point_code(struct ss_compiler *c, enum ss_statement_type type, uint32_t *pc, bool *is_set)
{
	const struct ss_statement *s = c->policy->last[type];
	struct ss_point_codes codes;

	*is_set = s;
	if (!s)
		return true;
	if (!ss_compile_point_codes(c, s, s->n_words - 1, &codes))
		return false;
	if (!(codes.mask & 1))
		return ss_compile_fail(c, s, "one point code is needed, not a range");
	*pc = codes.value;
	return true;
}

bool ss_compile_checks(struct ss_compiler *c)
{
	struct ss_policy *policy = c->policy;
	struct ss_checks *checks = &policy->checks;
	bool asks_hlr;

	ss_for_each_statement (s, c->config->top) {
		if (s->type == SS_ST_CHALLENGE_OPERATION)
			ss_bit_set(checks->challenged, ss_operation_id_by_name(s->word[2]));
		if (s->type != SS_ST_REDIS)
			continue;
		if (policy->n_redis_servers == SS_MAX_REDIS_SERVERS)
			return ss_compile_fail(c, s, "at most %u servers can be named; a cluster's others are found",
					       SS_MAX_REDIS_SERVERS);
		policy->redis_servers[policy->n_redis_servers++] = s;
	}
	for (size_t i = 0; i < ARRAY_SIZE(challenged_by_default) && !policy->last[SS_ST_CHALLENGE_OPERATION]; i++)
		ss_bit_set(checks->challenged, ss_operation_id(SS_APP_MAP, challenged_by_default[i]));
	if (policy->last[SS_ST_HLR_QUERY])
		checks->own_gt = ss_number_from_str(ss_policy_word(policy, SS_ST_HLR_QUERY, 3));
	if (policy->last[SS_ST_HLR_GT])
		checks->hlr_gt = ss_number_from_str(ss_policy_word(policy, SS_ST_HLR_GT, 3));
	return read_point_code(c, SS_ST_HLR_QUERY, &checks->own_pc, &asks_hlr) &&
	       read_point_code(c, SS_ST_HLR_POINT_CODE, &checks->hlr_pc, &checks->has_hlr_pc) &&
	       read_point_code(c, SS_ST_CHALLENGE_POINT_CODE, &checks->challenge_pc, &checks->has_challenge_pc);
}
