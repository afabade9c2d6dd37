/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The `screening` and `routing` nodes, and their blocks. */
#include <osmocom/core/talloc.h>

#include "base/pause.h"
#include "vty/vty_private.h"

#define SCREENING_STR "Screen signalling by GSMA FS.11\n"
#define BLOCKS "(gt-set|interconnect|operator|group|custom-rule) NAME"
#define BLOCKS_STR \
	"A named set of global titles\nThe links to one carrier or partner\nA network, with its numbers and " \
	"agreements\n" \
	"Operators and other groups\nA rule of our own\nIts name\n"
#define ROUTING_STR "Routes and global title translation\n"
#define HOME_STR "Our own network\n"

struct osmo_sigscreen *ss_vty_engine;
struct ss_loading *ss_vty_loading;

static struct cmd_node nodes[SS_NUM_BLOCK_KINDS] = {
	{ SS_NODE(SS_BLOCK_TOP), "%s(config-screening)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_GT_SET), "%s(config-screening-gt-set)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_INTERCONNECT), "%s(config-screening-interconnect)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_OPERATOR), "%s(config-screening-operator)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_GROUP), "%s(config-screening-group)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_CUSTOM_RULE), "%s(config-screening-custom-rule)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_HOME), "%s(config-screening-home)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_ROUTING), "%s(config-routing)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_TRANSLATOR), "%s(config-routing-translator)# ", 1, NULL, NULL, "" },
	{ SS_NODE(SS_BLOCK_GTT_GROUP), "%s(config-routing-gtt-group)# ", 1, NULL, NULL, "" },
};

static struct ss_config *config_of(const struct vty *vty)
{
	return ((struct ss_block *)vty->index)->config;
}

int ss_vty_enter(struct vty *vty, struct ss_block *block)
{
	vty->node = SS_NODE(block->kind);
	vty->index = block;
	return CMD_SUCCESS;
}

DEFUN(cfg_screening, cfg_screening_cmd, "screening", SCREENING_STR)
{
	if (!ss_vty_loading)
		return ss_vty_enter(vty, ss_draft_start(vty)->top);
	ss_vty_loading->config->screens = true;
	return ss_vty_enter(vty, ss_vty_loading->config->top);
}

DEFUN(cfg_routing, cfg_routing_cmd, "routing", ROUTING_STR)
{
	if (!ss_vty_loading)
		return ss_vty_enter(vty, ss_draft_start(vty)->routing);
	ss_vty_loading->mentions_routing = true;
	return ss_vty_enter(vty, ss_vty_loading->config->routing);
}

static int remove_root(struct vty *vty, enum ss_block_kind root)
{
	struct ss_config *config =
		ss_vty_loading ? ss_vty_loading->config : ss_config_copy(NULL, ss_engine_policy(ss_vty_engine)->config);

	ss_config_clear(config, root);
	return ss_vty_loading || ss_vty_configure(vty, config) ? CMD_SUCCESS : CMD_WARNING;
}

DEFUN_ATTR(cfg_no_screening, cfg_no_screening_cmd, "no screening", NO_STR SCREENING_STR, CMD_ATTR_IMMEDIATE)
{
	return remove_root(vty, SS_BLOCK_TOP);
}

DEFUN_ATTR(cfg_no_routing, cfg_no_routing_cmd, "no routing", NO_STR ROUTING_STR, CMD_ATTR_IMMEDIATE)
{
	if (ss_vty_loading)
		ss_vty_loading->mentions_routing = true;
	return remove_root(vty, SS_BLOCK_ROUTING);
}

static enum ss_block_kind kind_of(int argc, const char *argv[])
{
	enum ss_block_kind kind = SS_BLOCK_GT_SET;

	while (kind < SS_BLOCK_HOME && !(argc && !strcmp(argv[0], ss_block_keywords[kind])))
		kind++;
	return kind;
}

DEFUN(cfg_block, cfg_block_cmd, BLOCKS, BLOCKS_STR)
{
	const char *name = argc ? argv[1] : "";
	enum ss_block_kind kind = kind_of(argc, argv);
	struct ss_block *block;
	const char *fault = kind == SS_BLOCK_CUSTOM_RULE ? ss_vty_check_rule_name(name) : ss_vty_check_name(name);

	if (fault) {
		SS_VTY_LINE(vty, "%% %s: %s", osmo_quote_str(name, -1), fault);
		return CMD_WARNING;
	}
	block = ss_config_find(config_of(vty), kind, name);
	if (!block) {
		block = ss_config_open(config_of(vty), kind, name);
		ss_draft_note(block, SS_EDIT_OPEN, NULL);
	}
	return ss_vty_enter(vty, block);
}

ALIAS(cfg_block, cfg_home_cmd, "home", HOME_STR)

int ss_vty_remove_block(struct vty *vty, enum ss_block_kind kind, const char *name)
{
	struct ss_block *block = ss_config_find(config_of(vty), kind, name);

	if (!block) {
		SS_VTY_LINE(vty, "%% No such %s", ss_block_keywords[kind]);
		return CMD_WARNING;
	}
	ss_draft_note(block, SS_EDIT_REMOVE, NULL);
	ss_config_remove(config_of(vty), block);
	return CMD_SUCCESS;
}

DEFUN(cfg_no_block, cfg_no_block_cmd, "no " BLOCKS, NO_STR BLOCKS_STR)
{
	return ss_vty_remove_block(vty, kind_of(argc, argv), argc ? argv[1] : "");
}

ALIAS(cfg_no_block, cfg_no_home_cmd, "no home", NO_STR HOME_STR)

/* False if the node is not ours. */
bool ss_vty_go_parent(struct vty *vty)
{
	const struct ss_block *block = vty->index;

	if (vty->node < SS_NODE(0) || vty->node >= SS_NODE(SS_NUM_BLOCK_KINDS))
		return false;
	if (block->kind != ss_root_of(block->kind)) {
		ss_vty_enter(vty, ss_config_find(block->config, ss_root_of(block->kind), ""));
		return true;
	}
	vty->node = CONFIG_NODE;
	vty->index = NULL;
	if (!ss_vty_loading)
		ss_draft_finish(vty, block);
	return true;
}

/* Settings come before the blocks, and what refers to blocks after them. */
static bool comes_first(const struct ss_statement *s)
{
	return s->type != SS_ST_WHITELIST && s->type != SS_ST_BLACKLIST && s->type != SS_ST_ACTION &&
	       s->type != SS_ST_CATEGORY && s->type != SS_ST_RATE && s->type != SS_ST_NODE;
}

static void write_statements(struct vty *vty, const struct ss_block *block, bool first)
{
	ss_for_each_statement (s, block) {
		ss_pause();
		if (comes_first(s) != first || s->type == SS_ST_HEADER ||
		    (s->type == SS_ST_SETTING && s->setting == SS_SET_FORMAT_VERSION))
			continue;
		vty_out(vty, "%s %s%s", block->kind == ss_root_of(block->kind) ? "" : " ", SS_STATEMENT_STR(s),
			VTY_NEWLINE);
	}
}

static void write_root(struct vty *vty, const struct ss_block *root)
{
	const struct ss_block *block;

	SS_VTY_LINE(vty, "%s", ss_block_keywords[root->kind]);
	SS_VTY_LINE(vty, " format-version %u", SS_CONFIG_VERSION);
	llist_for_each_entry (block, &root->config->blocks, list) {
		const struct ss_statement *first =
			llist_first_entry_or_null(&block->statements, struct ss_statement, list);

		if (ss_root_of(block->kind) != root->kind)
			continue;
		if (first && first->type == SS_ST_HEADER)
			SS_VTY_LINE(vty, " %s", SS_STATEMENT_STR(first));
		else if (block != root)
			SS_VTY_LINE(vty, " %s%s%s", ss_block_keywords[block->kind], *block->name ? " " : "",
				    block->name);
		write_statements(vty, block, true);
	}
	write_statements(vty, root, false);
}

static int write_nodes(struct vty *vty)
{
	const struct ss_config *config = ss_engine_policy(ss_vty_engine)->config;

	if (!ss_config_is_empty(config, SS_BLOCK_ROUTING))
		write_root(vty, config->routing);
	if (config->screens)
		write_root(vty, config->top);
	if (vty->type == VTY_FILE)
		ss_draft_note_saved();
	return CMD_SUCCESS;
}

static void install_roots(int node)
{
	install_element(node, &cfg_screening_cmd);
	install_element(node, &cfg_no_screening_cmd);
	install_element(node, &cfg_routing_cmd);
	install_element(node, &cfg_no_routing_cmd);
}

/* Once, however often it is called. It adds nothing to the nodes of a program that links the library. */
void ss_vty_install_nodes(void)
{
	static struct cmd_node file_node = { SS_FILE_NODE, "%s(config)# ", 1, NULL, NULL, "" };
	static bool installed;

	if (installed)
		return;
	installed = true;
	for (enum ss_block_kind kind = 0; kind < SS_NUM_BLOCK_KINDS; kind++)
		install_node(&nodes[kind], NULL);
	install_node(&file_node, NULL);
	install_roots(SS_FILE_NODE);
	install_element(SS_NODE(SS_BLOCK_TOP), &cfg_block_cmd);
	install_element(SS_NODE(SS_BLOCK_TOP), &cfg_no_block_cmd);
	install_element(SS_NODE(SS_BLOCK_TOP), &cfg_home_cmd);
	install_element(SS_NODE(SS_BLOCK_TOP), &cfg_no_home_cmd);
	ss_vty_install_statements();
}

/* The program's go_parent_cb must call ss_vty_go_parent(). */
void ss_vty_init(struct osmo_sigscreen *engine)
{
	ss_vty_engine = engine;
	ss_vty_install_nodes();
	install_roots(CONFIG_NODE);
	nodes[SS_BLOCK_TOP].func = write_nodes;
	ss_vty_install_show_policy();
	ss_vty_install_show_state();
	ss_vty_install_bans();
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++) {
		if ((*p)->install_vty)
			(*p)->install_vty();
	}
}
