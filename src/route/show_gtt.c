/* SPDX-License-Identifier: GPL-2.0-or-later */
/* `show routing gtt` and `test gtt`. */
#include <stdlib.h>
#include <string.h>

#include "route/route_private.h"
#include "vty/vty.h"

#define NO_VIA "has no 'via' line to an outbound interconnect"
#define TEST_STR "Try the configuration\nSay where a global title leads\nIts digits, from 0 to 9 and a to f\n"

static const char *const states[] = { [SS_MEMBER_UNREACHABLE] = "unreachable",
				      [SS_MEMBER_PROHIBITED] = "prohibited",
				      [SS_MEMBER_AWAITED] = "pending",
				      [SS_MEMBER_READY] = "available" };

static void show_member(struct vty *vty, const char *lead, const struct ss_gtt_member *member)
{
	const struct ss_router *router = ss_router_of(0);
	const ss_dest *d = ss_dest_find(router, member->pc);

	vty_out(vty, "%spc %s", lead, SS_PC_STR(router, member->pc));
	if (member->ssn)
		vty_out(vty, " ssn %u", member->ssn);
	vty_out(vty, " route-on %s", member->route_on_ssn ? "ssn" : "gt");
	if (member->cost)
		vty_out(vty, " cost %u", member->cost);
	vty_out(vty, ": %s", d->n_ways ? states[ss_gtt_member_state(router, member, 0)] : "no route");
	ss_for_each_way (way, d) {
		if (way->is_used)
			vty_out(vty, "%s%s", way == &d->ways[d->first_used] ? " via " : " and ",
				ss_way_linkset(way)->name);
	}
	vty_out(vty, "%s", VTY_NEWLINE);
}

static void show_result(struct vty *vty, const struct ss_gtt_result *result)
{
	if (result->name)
		SS_VTY_LINE(vty, " group %s", result->name);
	else if (result->n > 1)
		SS_VTY_LINE(vty, " by its 'via' lines");
	for (unsigned int i = 0; i < result->n; i++)
		show_member(vty, result->name || result->n > 1 ? "    " : " ", &result->members[i]);
}

static void show_translator(struct vty *vty, const struct ss_translator *t)
{
	unsigned int n = t->index.n_entries + !!t->fallback;

	SS_VTY_LINE(vty, "%s: %u %s", SS_STATEMENT_STR(t->header), n, n == 1 ? "entry" : "entries");
	for (unsigned int i = 0; i < OSMO_MIN(t->index.n_entries, SS_LINES_SHOWN); i++) {
		vty_out(vty, "  %s ->", SS_NUMBER_STR(t->index.entries[i].prefix));
		if (((const struct ss_gtt_result *)t->index.entries[i].target)->name)
			SS_VTY_LINE(vty, " group %s", ((const struct ss_gtt_result *)t->index.entries[i].target)->name);
		else
			show_result(vty, t->index.entries[i].target);
	}
	if (t->index.n_entries > SS_LINES_SHOWN)
		SS_VTY_LINE(vty, "  and %u more; see 'test gtt'", t->index.n_entries - SS_LINES_SHOWN);
	if (!t->fallback)
		return;
	vty_out(vty, "  default ->");
	show_result(vty, t->fallback);
}

static void show_outbound(struct vty *vty, const struct ss_routing_plan *plan)
{
	for (unsigned int i = 0; i < plan->n_ways_out; i++) {
		vty_out(vty, "outbound interconnect %s ->", plan->ways_out[i].interconnect);
		show_result(vty, plan->ways_out[i].result);
	}
	SS_VTY_LINE(vty, "Outbound entries follow from the numbers of %u of the %u partners", plan->n_outbound,
		    plan->n_outbound + plan->n_left_out);
	for (unsigned int i = 0; i < OSMO_MIN(plan->n_left_out, SS_LINES_SHOWN); i++)
		SS_VTY_LINE(vty, "  %s " NO_VIA, plan->left_out[i]->name);
}

DEFUN(show_gtt, show_gtt_cmd, "show routing gtt",
      SHOW_STR "Routes and global title translation\nTranslators, groups and their state\n")
{
	const struct ss_routing_plan *plan = ss_plan_in_force();
	const struct ss_subsystem *s;

	ss_routing_settle();
	if (!plan->translates)
		SS_VTY_LINE(vty, "Nothing is translated; see 'translator' in the 'routing' node");
	for (unsigned int i = 0; i < plan->n_translators; i++)
		show_translator(vty, &plan->translators[i]);
	for (unsigned int i = 0; i < plan->n_groups; i++) {
		SS_VTY_LINE(vty, "gtt-group %s", plan->groups[i]->name);
		for (unsigned int j = 0; j < plan->groups[i]->n; j++)
			show_member(vty, "  ", &plan->groups[i]->members[j]);
	}
	if (plan->n_ways_out)
		show_outbound(vty, plan);
	ss_table_for_each (s, &ss_subsystems, 0)
		SS_VTY_LINE(vty, "Prohibited: pc %s ssn %u", SS_PC_STR(ss_router_of(0), s->pc), s->ssn);
	if (plan->translates)
		SS_VTY_LINE(vty, "Dialogue ends kept with their member: %u of %u", ss_gtt_dialogues.table.used,
			    ss_gtt_dialogues.table.limit);
	return CMD_SUCCESS;
}

/* False if it says nothing, which it may only do without `says_why`. */
static bool try_address(struct vty *vty, struct ss_address address, bool says_why)
{
	struct ss_translation found = ss_translate(ss_engine_policy(g_service.engine), &address);

	if (!found.result && !found.op && !says_why)
		return false;
	if (found.translator)
		vty_out(vty, "%s: ", SS_STATEMENT_STR(found.translator->header));
	else
		vty_out(vty, "tt %u np %u nai %u: ", address.tt, address.plan, address.nature);
	if (!found.result) {
		SS_VTY_LINE(vty, "no translation%s%s%s", found.op ? ", since " : "", found.op ? found.op->name : "",
			    found.op ? " " NO_VIA : "");
		return true;
	}
	vty_out(vty, "%s%s%s ->", found.prefix ? SS_NUMBER_STR(found.prefix) : "default", found.op ? " of " : "",
		found.op ? found.op->name : "");
	show_result(vty, found.result);
	return true;
}

static bool has_translator(const struct ss_address *address)
{
	return ss_translate(ss_engine_policy(g_service.engine), address).translator;
}

DEFUN(test_gtt, test_gtt_cmd, "test gtt DIGITS", TEST_STR)
{
	static const enum ss_plan plans[] = { SS_PLAN_E164, SS_PLAN_E212, SS_PLAN_E214 };
	const struct ss_routing_plan *plan = ss_plan_in_force();
	struct ss_address address = { .is_bcd = true, .format = 4, .nature = SS_NATURE_INTERNATIONAL };
	const char *word = argv[0] + (*argv[0] == '+');
	char digits[SS_NUMBER_DIGITS + 1];
	bool has_said = false;

	if (!*word || word[strspn(word, "0123456789abcdefABCDEF")]) {
		SS_VTY_LINE(vty, "%% %s: a title's digits are 0 to 9 and a to f", osmo_quote_str(argv[0], -1));
		return CMD_WARNING;
	}
	ss_routing_settle();
	osmo_strlcpy(digits, word, sizeof(digits));
	address.digits = ss_parse_title(digits);
	if (argc > 1) {
		address.tt = strtoul(argv[1], NULL, 10);
		address.plan = strtoul(argv[2], NULL, 10);
		address.nature = strtoul(argv[3], NULL, 10);
		try_address(vty, address, true);
		return CMD_SUCCESS;
	}
	for (const struct ss_translator *t = plan->translators; t && t < plan->translators + plan->n_translators; t++)
		has_said |= try_address(vty,
					(struct ss_address){ .digits = address.digits,
							     .is_bcd = true,
							     .format = t->format,
							     .tt = t->tt,
							     .plan = t->plan,
							     .nature = t->nature },
					true);
	for (size_t i = 0; i < ARRAY_SIZE(plans); i++) {
		address.plan = plans[i];
		has_said |= !has_translator(&address) && try_address(vty, address, false);
	}
	if (!has_said)
		SS_VTY_LINE(vty, "No translation");
	return CMD_SUCCESS;
}

ALIAS(test_gtt, test_gtt_selector_cmd, "test gtt DIGITS tt <0-255> np <0-15> nai <0-127>",
      TEST_STR "For one kind of title only\nTranslation type\nNumbering plan\n1 is E.164, 6 is E.212 and 7 is "
	       "E.214\nNature of address\n4 is international\n")

void ss_gtt_vty_init(void)
{
	install_element_ve(&show_gtt_cmd);
	install_element_ve(&test_gtt_cmd);
	install_element_ve(&test_gtt_selector_cmd);
}
