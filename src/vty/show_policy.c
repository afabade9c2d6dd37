/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Show commands that look into the policy. */
#include <osmocom/core/talloc.h>

#include "base/pause.h"
#include "vty/vty_private.h"

/* Of one block's own lines; `show running-config` has them all. */
#define MAX_LINES_SHOWN 20

struct tree {
	struct vty *vty;
	const struct ss_config *config;
	bool *is_member, *shown; /* by block */
};

static const struct ss_block *member_of(const struct ss_config *config, const struct ss_statement *s)
{
	for (enum ss_block_kind kind = 0; s->type == SS_ST_MEMBER && kind < SS_NUM_BLOCK_KINDS; kind++) {
		if (!strcmp(s->word[1], ss_block_keywords[kind]))
			return ss_config_find(config, kind, s->word[2]);
	}
	return NULL;
}

static void show_own_lines(struct vty *vty, const struct ss_block *block, int depth)
{
	unsigned int n = 0;

	ss_for_each_statement (s, block) {
		ss_pause();
		if (s->type == SS_ST_MEMBER || n++ >= MAX_LINES_SHOWN)
			continue;
		SS_VTY_LINE(vty, "%*s %s", 2 * depth + 1, "", SS_STATEMENT_STR(s));
	}
	if (n > MAX_LINES_SHOWN)
		SS_VTY_LINE(vty, "%*s  ... and %u more", 2 * depth, "", n - MAX_LINES_SHOWN);
}

/* The compiler has bounded the depth, and refused cycles. */
static void show_block(struct tree *tree, const struct ss_block *block, int depth)
{
	bool again = tree->shown[block->index];

	SS_VTY_LINE(tree->vty, "%*s%s%s%s%s", 2 * depth, "", ss_block_keywords[block->kind], *block->name ? " " : "",
		    block->name, again ? " (see above)" : "");
	if (again)
		return;
	tree->shown[block->index] = true;
	show_own_lines(tree->vty, block, depth);
	ss_for_each_statement (s, block) {
		const struct ss_block *member = member_of(tree->config, s);

		ss_pause();
		if (member)
			show_block(tree, member, depth + 1);
	}
}

DEFUN(show_hierarchy, show_hierarchy_cmd, "show screening hierarchy",
      SS_SHOW_STR "Home, groups, operators, sets and interconnects, as a tree\n")
{
	const struct ss_config *config = ss_engine_policy(ss_vty_engine)->config;
	size_t n = llist_count(&config->blocks);
	struct tree tree = { vty, config, talloc_zero_array(vty, bool, n), talloc_zero_array(vty, bool, n) };
	const struct ss_block *block;

	llist_for_each_entry (block, &config->blocks, list) {
		ss_for_each_statement (s, block) {
			ss_pause();
			if (member_of(config, s))
				tree.is_member[member_of(config, s)->index] = true;
		}
	}
	for (enum ss_block_kind kind = SS_BLOCK_HOME; kind > SS_BLOCK_TOP; kind--) {
		llist_for_each_entry (block, &config->blocks, list) {
			if (block->kind == kind && !tree.is_member[block->index])
				show_block(&tree, block, 0);
		}
	}
	talloc_free(tree.is_member);
	talloc_free(tree.shown);
	return CMD_SUCCESS;
}

static void show_owner(struct vty *vty, const struct ss_operator *owner, const struct ss_country *country)
{
	vty_out(vty, "  Owner: %s", owner ? owner->name : "none");
	if (owner)
		vty_out(vty, " (%s", owner->is_home ? "home" : owner->services ? "partner:" : "no agreement");
	for (int i = 0; owner && !owner->is_home && i < SS_NUM_SERVICES; i++) {
		if (owner->services >> i & 1)
			vty_out(vty, " %s", ss_service_names[i]);
	}
	SS_VTY_LINE(vty, "%s", owner ? ")" : "");
	if (country)
		SS_VTY_LINE(vty, "  Country: %s (%s)", country->iso, country->name);
	for (unsigned int i = 0; owner && i < owner->n_hubs; i++)
		SS_VTY_LINE(vty, "  Hub: %s acts for it", owner->hubs[i]->name);
}

static void show_operation(struct vty *vty, int id)
{
	vty_out(vty, "%s", ss_operation_id_str_buf((char[SS_OPERATION_STR_SIZE]){ 0 }, id, true));
}

static void show_operations(struct vty *vty, const struct ss_lists *lists)
{
	for (int id = 0, n = 0; id < SS_OPERATION_IDS && !lists->whitelisted; id++) {
		if (ss_bit(lists->operations, id)) {
			vty_out(vty, "%s", n++ ? ", " : " for ");
			show_operation(vty, id);
		}
	}
}

static void show_entry(struct vty *vty, const char *indent, const struct ss_statement *s)
{
	uint32_t expires = ss_list_expiry(s);
	bool is_over = expires && ss_state_now(ss_engine_state(ss_vty_engine)) >= expires;

	SS_VTY_LINE(vty, "%s%s%s", indent, is_over ? "Expired: " : "", SS_STATEMENT_STR(s));
}

static void show_lists(struct vty *vty, const struct ss_policy *policy, const struct ss_party *party)
{
	struct ss_scope_walk walk = ss_scope_walk(policy, party);
	uint32_t now = ss_state_now(ss_engine_state(ss_vty_engine));
	struct ss_ranked_scope found;
	struct ss_lists lists;

	while (ss_scope_next(&walk, &found)) {
		const struct ss_lists *own = ss_scope_lists(found.scope, now, &lists);

		if (own->blacklisted)
			SS_VTY_LINE(vty, "  On the blacklist: %s", found.scope->name);
		if (own->whitelisted || own->has_operations) {
			vty_out(vty, "  On the whitelist: %s", found.scope->name);
			show_operations(vty, own);
			vty_out(vty, "%s", VTY_NEWLINE);
		}
		for (unsigned int i = 0; i < found.scope->n_entries; i++)
			show_entry(vty, "    ", found.scope->entries[i].statement);
	}
	ss_lists_of(policy, party, now, &lists);
	vty_out(vty, "  In effect: ");
	if (lists.blacklisted && !lists.whitelisted)
		vty_out(vty, "blacklisted%s", lists.has_operations ? ", but " : "");
	if (lists.whitelisted || lists.has_operations)
		vty_out(vty, "whitelisted");
	else if (!lists.blacklisted)
		vty_out(vty, "on neither list");
	show_operations(vty, &lists);
	vty_out(vty, "%s", VTY_NEWLINE);
}

/* An interconnect's settings show only where they would decide. */
static void show_actions(struct vty *vty, const struct ss_policy *policy, const struct ss_party *party)
{
	for (unsigned int i = 0; i <= policy->n_interconnects; i++) {
		const struct ss_interconnect *interconnect = i ? &policy->interconnects[i - 1] : NULL;

		for (unsigned int rule = 0; rule < ss_rule_count(); rule++) {
			struct ss_choice choice = ss_action_for(policy, rule, party, interconnect);

			if (choice.value >= 0 && (!i || choice.from.rank == SS_RANK_INTERCONNECT))
				SS_VTY_LINE(vty, "  Rule %s: %s, set for %s", ss_rule_at(rule)->id,
					    get_value_string(osmo_sigscreen_action_names, choice.value),
					    choice.from.scope->name);
		}
		for (int id = 0; id < SS_OPERATION_IDS; id++) {
			struct ss_choice choice = ss_category_for(policy, id, party, interconnect);

			if (choice.value < 0 || (i && choice.from.rank != SS_RANK_INTERCONNECT))
				continue;
			vty_out(vty, "  Operation ");
			show_operation(vty, id);
			SS_VTY_LINE(vty, ": category %s, set for %s",
				    (const char *[]){ "none", "1", "2", "3" }[choice.value], choice.from.scope->name);
		}
	}
	SS_VTY_LINE(vty, "  Other rules have their default action");
}

DEFUN(show_number, show_number_cmd, "show screening (gt|mgt|imsi) DIGITS",
      SS_SHOW_STR "Who owns a global title, and which lists and actions apply to it\n"
		  "The same for a mobile global title (E.214)\nThe same for an IMSI\n1 to 15 digits\n")
{
	const struct ss_policy *policy = ss_engine_policy(ss_vty_engine);
	enum ss_plan plan = argv[0][0] == 'g' ? SS_PLAN_E164 : argv[0][0] == 'm' ? SS_PLAN_E214 : SS_PLAN_E212;
	const struct ss_country *country;
	struct ss_party party;
	ss_number number;

	if (!ss_vty_digits(vty, argv[1], &number))
		return CMD_WARNING;
	party = ss_party_of_number(policy, number, plan);
	country = party.owner ? party.owner->country : NULL;
	if (plan == SS_PLAN_E212 && !country)
		country = ss_index_target(&policy->geography.by_imsi, number);
	else if (plan == SS_PLAN_E164 || !country)
		country = ss_country_of(policy, number);
	SS_VTY_LINE(vty, "%s %s",
		    plan == SS_PLAN_E164 ? "GT" :
		    plan == SS_PLAN_E214 ? "MGT" :
					   "IMSI",
		    SS_NUMBER_STR(number));
	show_owner(vty, party.owner, country);
	show_lists(vty, policy, &party);
	show_actions(vty, policy, &party);
	return CMD_SUCCESS;
}

DEFUN(show_all_lists, show_all_lists_cmd, "show screening lists",
      SS_SHOW_STR "The whitelist and the configured blacklist, with the entries that have expired marked\n")
{
	ss_for_each_statement (s, ss_engine_policy(ss_vty_engine)->config->top) {
		ss_pause();
		if (s->type == SS_ST_WHITELIST || s->type == SS_ST_BLACKLIST)
			show_entry(vty, "", s);
	}
	return CMD_SUCCESS;
}

void ss_vty_install_show_policy(void)
{
	install_element_ve(&show_all_lists_cmd);
	install_element_ve(&show_hierarchy_cmd);
	install_element_ve(&show_number_cmd);
}
