/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "vty/vty.h"

/* One node for each kind of block, and before them one for the top of a file of which only `screening` is read. */
#define SS_NODE(kind) (SS_FIRST_NODE + 1 + (kind))
#define SS_FILE_NODE SS_FIRST_NODE

/* While a file is read, its `screening` and `routing` nodes add up, and take effect at its end. */
struct ss_loading {
	void *ctx;
	struct ss_config *config;
	unsigned int line;
	bool mentions_routing;
};

extern struct ss_loading *ss_vty_loading;

int ss_vty_enter(struct vty *vty, struct ss_block *block);
int ss_vty_remove_block(struct vty *vty, enum ss_block_kind kind, const char *name);
void ss_vty_install_nodes(void);
void ss_vty_install_statements(void);
void ss_vty_install_show_policy(void);
void ss_vty_install_show_state(void);
void ss_vty_install_bans(void);

enum ss_edit {
	SS_EDIT_OPEN,
	SS_EDIT_SET,
	SS_EDIT_UNSET,
	SS_EDIT_REMOVE,
};

struct ss_config *ss_draft_start(struct vty *vty);
void ss_draft_note(const struct ss_block *block, enum ss_edit what, const struct ss_statement *statement);
void ss_draft_finish(struct vty *vty, const struct ss_block *root);
void ss_draft_note_saved(void);
/* Puts it in force, or tells the session why not. */
bool ss_vty_configure(struct vty *vty, struct ss_config *config);
