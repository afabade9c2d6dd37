/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The `screening` node and its blocks. */
#include <osmocom/core/talloc.h>

#include "base/pause.h"
#include "vty/vty_private.h"

#define SCREENING_STR "Screen signalling by GSMA FS.11\n"
#define BLOCKS "(gt-set|interconnect|operator|group|custom-rule) NAME"
#define BLOCKS_STR \
	"A named set of global titles\nThe links to one carrier or partner\nA network, with its numbers and " \
	"agreements\n" \
	"Operators and other groups\nA rule of our own\nIts name\n"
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
};

static struct ss_config *config_of(const struct vty *vty)
{
	return ((struct ss_block *)vty->index)->config;
}

static int enter(struct vty *vty, struct ss_block *block)
{
	vty->node = SS_NODE(block->kind);
	vty->index = block;
	return CMD_SUCCESS;
}

DEFUN(cfg_screening, cfg_screening_cmd, "screening", SCREENING_STR)
{
	struct ss_loading *loading = ss_vty_loading;

	if (!loading)
		return enter(vty, ss_draft_start(vty)->top);
	if (!loading->config)
		loading->config = ss_config_alloc(loading->ctx);
	return enter(vty, loading->config->top);
}

DEFUN_ATTR(cfg_no_screening, cfg_no_screening_cmd, "no screening", NO_STR SCREENING_STR, CMD_ATTR_IMMEDIATE)
{
	struct ss_error error;

	if (ss_vty_loading)
		ss_vty_loading->config = NULL;
	else
		ss_engine_configure(ss_vty_engine, NULL, &error);
	return CMD_SUCCESS;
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
	return enter(vty, block);
}

ALIAS(cfg_block, cfg_home_cmd, "home", HOME_STR)

DEFUN(cfg_no_block, cfg_no_block_cmd, "no " BLOCKS, NO_STR BLOCKS_STR)
{
	enum ss_block_kind kind = kind_of(argc, argv);
	struct ss_block *block = ss_config_find(config_of(vty), kind, argc ? argv[1] : "");

	if (!block) {
		SS_VTY_LINE(vty, "%% No such %s", ss_block_keywords[kind]);
		return CMD_WARNING;
	}
	ss_draft_note(block, SS_EDIT_REMOVE, NULL);
	ss_config_remove(config_of(vty), block);
	return CMD_SUCCESS;
}

ALIAS(cfg_no_block, cfg_no_home_cmd, "no home", NO_STR HOME_STR)

/* False if the node is not ours. */
bool ss_vty_go_parent(struct vty *vty)
{
	struct ss_config *config;

	if (vty->node < SS_NODE(0) || vty->node >= SS_NODE(SS_NUM_BLOCK_KINDS))
		return false;
	config = config_of(vty);
	if (vty->node != SS_NODE(SS_BLOCK_TOP)) {
		enter(vty, config->top);
		return true;
	}
	vty->node = CONFIG_NODE;
	vty->index = NULL;
	if (!ss_vty_loading)
		ss_draft_finish(vty, config);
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
		if (comes_first(s) != first || (s->type == SS_ST_SETTING && s->setting == SS_SET_FORMAT_VERSION))
			continue;
		vty_out(vty, "%s %s%s", block->kind == SS_BLOCK_TOP ? "" : " ", SS_STATEMENT_STR(s), VTY_NEWLINE);
	}
}

static int write_screening(struct vty *vty)
{
	const struct ss_config *config = ss_engine_policy(ss_vty_engine)->config;
	const struct ss_block *block;

	if (!ss_engine_policy(ss_vty_engine)->screens)
		return CMD_SUCCESS;
	SS_VTY_LINE(vty, "screening");
	SS_VTY_LINE(vty, " format-version %u", SS_CONFIG_VERSION);
	llist_for_each_entry (block, &config->blocks, list) {
		if (block != config->top)
			SS_VTY_LINE(vty, " %s%s%s", ss_block_keywords[block->kind], *block->name ? " " : "",
				    block->name);
		write_statements(vty, block, true);
	}
	write_statements(vty, config->top, false);
	return CMD_SUCCESS;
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
	install_element(SS_FILE_NODE, &cfg_screening_cmd);
	install_element(SS_FILE_NODE, &cfg_no_screening_cmd);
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
	install_element(CONFIG_NODE, &cfg_screening_cmd);
	install_element(CONFIG_NODE, &cfg_no_screening_cmd);
	nodes[SS_BLOCK_TOP].func = write_screening;
	ss_vty_install_show_policy();
	ss_vty_install_show_state();
	ss_vty_install_bans();
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++) {
		if ((*p)->install_vty)
			(*p)->install_vty();
	}
}
