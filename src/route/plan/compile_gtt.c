/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Translators, groups, and the entries that follow from the operators. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "route/plan/plan.h"

#define MAX_TRANSLATORS 256
#define DEFAULT_COST 5
#define COSTS_PER_INTERCONNECT 10

struct gtt_compiler {
	struct ss_compiler *c;
	struct ss_routing_plan *plan;
	void *singles; /* the results of one member, so that a million entries share a few */
	const struct ss_gtt_result **by_block; /* of a group, or of an interconnect */
};

static struct ss_gtt_result *make_result(struct ss_routing_plan *plan, const struct ss_gtt_member *members,
					 unsigned int n)
{
	struct ss_gtt_result *result = talloc_zero_size(plan, sizeof(*result) + n * sizeof(*members));

	OSMO_ASSERT(result);
	for (; result->n < n; result->n++) {
		result->members[result->n] = members[result->n];
		SS_APPEND(plan, plan->targets, plan->n_targets, 2 * members[result->n].pc + (n > 1));
	}
	return result;
}

static bool read_member(struct gtt_compiler *g, const struct ss_statement *s, struct ss_gtt_member *member)
{
	unsigned int ssn = ss_word_after(s, "ssn"), route_on = ss_word_after(s, "route-on");
	const char *word = s->word[ss_word_after(s, "pc")];
	struct ss_point_codes codes;
	const char *fault = strchr(word, '/') ? "a title leads to one point code, without a length" :
						ss_parse_point_codes(word, g->plan->format, &codes);

	if (fault)
		return ss_compile_fail(g->c, s, "%s", fault);
	*member = (struct ss_gtt_member){ codes.value, 0, ssn ? s->value[ssn] : 0, route_on && s->value[route_on] };
	return member->pc != g->plan->own_pc ||
	       ss_compile_fail(g->c, s, "that is our own point code, where the message already is");
}

static int compare_singles(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct ss_gtt_member));
}

/* What the statement's `pc` or `group` stands for; NULL after a fault. */
static const struct ss_gtt_result *result_of(struct gtt_compiler *g, const struct ss_statement *s)
{
	unsigned int group = ss_word_after(s, "group");
	const struct ss_block *block = group ? ss_config_find(g->c->config, SS_BLOCK_GTT_GROUP, s->word[group]) : NULL;
	struct ss_gtt_member member, **known;

	if (group && !block)
		ss_compile_fail(g->c, s, "there is no such gtt-group");
	else if (group && !g->by_block[block->index]->n)
		ss_compile_fail(g->c, s, "that gtt-group has no member");
	else if (group)
		return g->by_block[block->index];
	if (group || !read_member(g, s, &member))
		return NULL;
	known = tfind(&member, &g->singles, compare_singles);
	if (!known)
		known = tsearch(make_result(g->plan, &member, 1)->members, &g->singles, compare_singles);
	OSMO_ASSERT(known);
	return (const struct ss_gtt_result *)((char *)*known - offsetof(struct ss_gtt_result, members));
}

/* NULL, after the fault, if a reload has taken the block away under a session that was adding to it. */
static const struct ss_statement *header_of(struct gtt_compiler *g, const struct ss_block *block)
{
	const struct ss_statement *first = llist_first_entry_or_null(&block->statements, struct ss_statement, list);

	if (first && first->type == SS_ST_HEADER)
		return first;
	ss_compile_fail(g->c, &(struct ss_statement){ 0 }, "%s %s is no longer there", ss_block_keywords[block->kind],
			block->name);
	return NULL;
}

static bool compile_group(struct gtt_compiler *g, const struct ss_block *block)
{
	const struct ss_statement *header = header_of(g, block);
	struct ss_gtt_member members[SS_MAX_MEMBERS];
	struct ss_gtt_result *group;
	unsigned int n = 0;

	if (!header)
		return false;
	ss_for_each_statement (s, block) {
		unsigned int cost = ss_word_after(s, "cost");

		if (s == header)
			continue;
		if (n == SS_MAX_MEMBERS)
			return ss_compile_fail(g->c, s, "a gtt-group has at most %u members", SS_MAX_MEMBERS);
		if (!read_member(g, s, &members[n]))
			return false;
		members[n++].cost = !header->value[2] ? 0 : cost ? s->value[cost] : DEFAULT_COST;
	}
	group = make_result(g->plan, members, n);
	group->name = block->name;
	g->by_block[block->index] = group;
	SS_APPEND(g->plan, g->plan->groups, g->plan->n_groups, group);
	return true;
}

static struct ss_translator selector_of(const struct ss_statement *header)
{
	unsigned int tt = ss_word_after(header, "tt"), np = ss_word_after(header, "np"),
		     nai = ss_word_after(header, "nai");

	return (struct ss_translator){ header,
				       np ? 3 + !!nai : 1 + !!tt,
				       tt ? header->value[tt] : 0,
				       np ? header->value[np] : 0,
				       nai ? header->value[nai] : 0,
				       .fallback = NULL };
}

static bool compile_translator(struct gtt_compiler *g, const struct ss_block *block)
{
	const struct ss_statement *header = header_of(g, block);
	struct ss_routing_plan *plan = g->plan;
	struct ss_translator t;

	if (!header)
		return false;
	t = selector_of(header);
	if (plan->n_translators == MAX_TRANSLATORS)
		return ss_compile_fail(g->c, header, "there can be at most %u translators", MAX_TRANSLATORS);
	for (const struct ss_translator *other = plan->translators;
	     other && other < plan->translators + plan->n_translators; other++) {
		if (other->format == t.format && other->tt == t.tt && other->plan == t.plan &&
		    other->nature == t.nature)
			return ss_compile_fail(g->c, header, "translator %s takes the same titles",
					       other->header->word[1]);
	}
	ss_for_each_statement (s, block) {
		const struct ss_gtt_result *result = s == header ? NULL : result_of(g, s);
		ss_number prefix = result ? ss_parse_title(s->word[1]) : 0;

		if (prefix)
			ss_index_add(g->c->policy, &t.index, (struct ss_numbers){ prefix, 0 },
				     (struct ss_index_entry){ .target = result, .line = s->line });
		else if (result)
			t.fallback = result;
		else if (s != header)
			return false;
	}
	if (!ss_compile_index(g->c, &t.index))
		return false;
	SS_APPEND(plan, plan->translators, plan->n_translators, t);
	return true;
}

/* Its interconnects in the order of its `via` lines. A hub's client that has none goes the hub's way. */
static void add_outbound(struct gtt_compiler *g, const struct ss_operator *op)
{
	const struct ss_operator *carrier = op->n_via || !op->n_hubs ? op : op->hubs[0];
	const struct ss_gtt_result *only = NULL;
	struct ss_gtt_member members[SS_MAX_MEMBERS];
	unsigned int n = 0;

	for (unsigned int i = 0; i < carrier->n_via; i++) {
		const struct ss_block *block =
			ss_config_find(g->c->config, SS_BLOCK_INTERCONNECT, carrier->via[i]->name);
		const struct ss_gtt_result *result = block ? g->by_block[block->index] : NULL;

		if (!result)
			continue;
		only = n ? NULL : result;
		for (unsigned int j = 0; j < result->n && n < SS_MAX_MEMBERS; j++) {
			members[n] = result->members[j];
			members[n++].cost += i * COSTS_PER_INTERCONNECT;
		}
	}
	if (n)
		SS_APPEND(g->plan, g->plan->outbound, g->plan->n_outbound,
			  (struct ss_outbound){ op, only ? only : make_result(g->plan, members, n) });
	else
		SS_APPEND(g->plan, g->plan->left_out, g->plan->n_left_out, op);
}

static int compare_outbound(const void *pa, const void *pb)
{
	uintptr_t a = (uintptr_t)((const struct ss_outbound *)pa)->op,
		  b = (uintptr_t)((const struct ss_outbound *)pb)->op;

	return (a > b) - (a < b);
}

static bool compile_outbound(struct gtt_compiler *g)
{
	ss_for_each_statement (s, g->c->config->routing) {
		const struct ss_block *block;

		if (s->type != SS_ST_OWN || s->setting != SS_ROUTING_OUTBOUND)
			continue;
		block = ss_config_find(g->c->config, SS_BLOCK_INTERCONNECT, s->word[2]);
		if (!block)
			return ss_compile_fail(g->c, s, "the 'screening' node has no such interconnect");
		g->by_block[block->index] = result_of(g, s);
		if (!g->by_block[block->index])
			return false;
		SS_APPEND(g->plan, g->plan->ways_out, g->plan->n_ways_out,
			  (struct ss_way_out){ block->name, g->by_block[block->index] });
		g->plan->translates = true;
	}
	for (unsigned int i = 0; g->plan->translates && i < g->c->n_blocks; i++) {
		if (g->c->blocks[i].op && !g->c->blocks[i].op->is_home)
			add_outbound(g, g->c->blocks[i].op);
	}
	if (g->plan->n_outbound)
		qsort(g->plan->outbound, g->plan->n_outbound, sizeof(*g->plan->outbound), compare_outbound);
	return true;
}

static bool compile_each(struct gtt_compiler *g, enum ss_block_kind kind,
			 bool (*compile)(struct gtt_compiler *g, const struct ss_block *block))
{
	for (unsigned int i = 0; i < g->c->n_blocks; i++) {
		if (g->c->blocks[i].block->kind == kind && !compile(g, g->c->blocks[i].block))
			return false;
	}
	return true;
}

static int compare_targets(const void *a, const void *b)
{
	return (int)*(const uint32_t *)a - (int)*(const uint32_t *)b;
}

static void leave_to_talloc(void *member)
{
}

bool ss_compile_gtt(struct ss_compiler *c, struct ss_routing_plan *plan)
{
	const struct ss_stp_facts *facts = c->config->notes[ss_routing_part.slot];
	struct gtt_compiler g = { c, plan, NULL,
				  talloc_zero_array(c->blocks, const struct ss_gtt_result *, c->n_blocks) };
	bool ok;

	OSMO_ASSERT(g.by_block);
	ok = compile_each(&g, SS_BLOCK_GTT_GROUP, compile_group) &&
	     compile_each(&g, SS_BLOCK_TRANSLATOR, compile_translator) && compile_outbound(&g);
	tdestroy(g.singles, leave_to_talloc);
	if (plan->n_targets)
		qsort(plan->targets, plan->n_targets, sizeof(*plan->targets), compare_targets);
	plan->translates |= plan->n_translators > 0;
	if (ok && plan->translates && facts->knows_linksets && plan->own_pc == SS_NO_PC)
		return ss_compile_fail(c, &(struct ss_statement){ 0 },
				       "global title translation needs a point code in cs7 instance 0");
	return ok;
}
