/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a global title to its result: Q.714 2.4.5, steps 1 and 2. */
#include <ctype.h>
#include <string.h>

#include "route/plan/plan.h"

const uint32_t *(*ss_own_point_codes)(void);

ss_number ss_parse_title(const char *word)
{
	ss_number number = 0;
	unsigned int len = 0;

	if (!strcasecmp(word, "default"))
		return 0;
	for (; word[len]; len++)
		number |= (ss_number)(isdigit((unsigned char)word[len]) ? word[len] - '0' :
									  tolower((unsigned char)word[len]) - 'a' + 10)
			  << (60 - 4 * len);
	return number | len;
}

static const struct ss_translator *translator_of(const struct ss_routing_plan *plan, const struct ss_address *a)
{
	for (unsigned int i = 0; i < plan->n_translators; i++) {
		const struct ss_translator *t = &plan->translators[i];

		if (t->format == a->format && t->tt == a->tt && t->plan == a->plan && t->nature == a->nature)
			return t;
	}
	return NULL;
}

static bool can_have_owner(const struct ss_address *a)
{
	return a->format == 4 && !a->tt && a->nature == SS_NATURE_INTERNATIONAL &&
	       (a->plan == SS_PLAN_E164 || a->plan == SS_PLAN_E212 || a->plan == SS_PLAN_E214);
}

static const struct ss_index_entry *owner_of(const struct ss_policy *policy, const struct ss_address *a)
{
	const struct ss_index_entry *entry = NULL;

	if (a->plan == SS_PLAN_E212)
		return ss_index_best(&policy->imsi_owners, a->digits);
	if (a->plan == SS_PLAN_E214)
		entry = ss_index_best(&policy->mgt_owners, a->digits);
	return entry ? entry : ss_index_best(&policy->owners, a->digits);
}

static const struct ss_gtt_result *outbound_of(const struct ss_routing_plan *plan, const struct ss_operator *op)
{
	unsigned int low = 0, high = plan->n_outbound;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (plan->outbound[middle].op == op)
			return plan->outbound[middle].result;
		if ((uintptr_t)plan->outbound[middle].op < (uintptr_t)op)
			low = middle + 1;
		else
			high = middle;
	}
	return NULL;
}

struct ss_translation ss_translate(const struct ss_policy *policy, const struct ss_address *address)
{
	const struct ss_routing_plan *plan = ss_routing_plan(policy);
	struct ss_translation found = { 0 };
	const struct ss_gtt_result *outbound;
	const struct ss_index_entry *entry;

	/* Format 2 does not say how it is encoded. */
	if (!address->is_bcd && address->format != 2)
		return found;
	found.translator = translator_of(plan, address);
	if (found.translator) {
		entry = ss_index_best(&found.translator->index, address->digits);
		found.result = entry ? entry->target : found.translator->fallback;
		found.prefix = entry ? entry->prefix : 0;
	}
	found.is_known_kind = found.translator;
	if (!plan->n_outbound || !can_have_owner(address))
		return found;
	found.is_known_kind = true;
	entry = owner_of(policy, address);
	outbound = entry && ss_number_len(entry->prefix) > ss_number_len(found.prefix) ?
			   outbound_of(plan, entry->target) :
			   NULL;
	if (entry && !found.result && !((const struct ss_operator *)entry->target)->is_home)
		found.op = entry->target;
	return outbound ? (struct ss_translation){ outbound, found.translator, entry->target, entry->prefix, true } :
			  found;
}

/* It must take for ours every DPC that the router does, or a peer could be translated unseen. */
bool ss_first_translation(const struct ss_policy *policy, const struct ss_address *address, uint32_t dpc,
			  struct ss7_translation *to)
{
	const struct ss_routing_plan *plan = ss_routing_plan(policy);
	const struct ss_gtt_result *result;
	unsigned int cheapest = 0;
	const uint32_t *own;

	if (!plan->translates || address->route_on_ssn)
		return false;
	own = ss_own_point_codes ? ss_own_point_codes() : (const uint32_t[]){ plan->own_pc, plan->secondary_pc };
	dpc = dpc == SS_NO_PC ? own[0] : dpc & ((1U << ss_point_code_width(plan->format)) - 1);
	result = dpc == own[0] || dpc == own[1] ? ss_translate(policy, address).result : NULL;
	if (!result)
		return false;
	for (to->n = 0; to->n < result->n; to->n++) {
		to->dpcs[to->n] = result->members[to->n].pc;
		cheapest = result->members[to->n].cost < result->members[cheapest].cost ? to->n : cheapest;
	}
	to->dpcs[cheapest] = result->members[0].pc;
	to->dpcs[0] = result->members[cheapest].pc;
	to->ssn = result->members[cheapest].ssn;
	to->own_pc = own[0];
	return true;
}

bool ss_is_gtt_target(const struct ss_routing_plan *plan, uint32_t pc, bool with_alternative)
{
	unsigned int low = 0, high = plan->n_targets;

	while (low < high) {
		unsigned int middle = (low + high) / 2;

		if (plan->targets[middle] < 2 * pc + with_alternative)
			low = middle + 1;
		else
			high = middle;
	}
	return low < plan->n_targets && plan->targets[low] / 2 == pc;
}
