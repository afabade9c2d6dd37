/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Configuration and show commands. libosmovty is global, so a program has one engine at its VTY. */
#pragma once

#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#include "engine/engine.h"

/* One node for each kind of block. */
#define SS_NODE(kind) (_LAST_OSMOVTY_NODE + 1 + (kind))

#define SS_SHOW_STR SHOW_STR "Signalling screening\n"

#define SS_VTY_LINE(vty, format, ...) vty_out(vty, format "%s", ##__VA_ARGS__, (vty)->type == VTY_TERM ? "\r\n" : "\n")

extern struct osmo_sigscreen *ss_vty_engine;

void ss_vty_init(struct osmo_sigscreen *engine);
bool ss_vty_go_parent(struct vty *vty);
int ss_vty_go_parent_cb(struct vty *vty); /* for a program with no other nodes */
void ss_vty_print_line(void *vty, const char *line);

enum ss_load_scope {
	SS_LOAD_SCREENING,
	SS_LOAD_REQUIRE_SCREENING,
	SS_LOAD_EVERYTHING,
};

int ss_vty_load(struct osmo_sigscreen *engine, const char *path, enum ss_load_scope scope, char *error,
		size_t error_size);

/* For this folder's own files. */

/* While a file is read, its `screening` nodes add up, and take effect at its end. */
struct ss_loading {
	void *ctx;
	struct ss_config *config;
	unsigned int line;
};

extern struct ss_loading *ss_vty_loading;

void ss_vty_install_nodes(void);
void ss_vty_install_statements(void);
void ss_vty_install_show_policy(void);
void ss_vty_install_show_state(void);
void ss_vty_install_show_behaviour(void);
const char *ss_vty_check_rule_name(const char *name);
bool ss_vty_digits(struct vty *vty, const char *text, ss_number *number);
const char *ss_vty_check_name(const char *name);
const char *ss_vty_check_word(const char *token, const char *previous, const char **word);
char *ss_read_text_file(void *ctx, const char *path, const char **fault);
