/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Configuration and show commands. libosmovty is global, so a program has one engine at its VTY. */
#pragma once

#include <osmocom/vty/command.h>
#include <osmocom/vty/vty.h>

#include "core/engine.h"

/* Far beyond those of a program that links the library, which start after _LAST_OSMOVTY_NODE. */
#define SS_FIRST_NODE (_LAST_OSMOVTY_NODE + 1000)

#define SS_SHOW_STR SHOW_STR "Signalling screening\n"

#define SS_LINES_SHOWN 1000
#define SS_SCREENING_STR "Signalling screening\n"
#define SS_GT_STR "One global title\n1 to 15 digits\n"

#define SS_VTY_LINE(vty, format, ...) vty_out(vty, format "%s", ##__VA_ARGS__, (vty)->type == VTY_TERM ? "\r\n" : "\n")

extern struct osmo_sigscreen *ss_vty_engine;
extern bool ss_vty_has_unsaved_changes; /* that were typed, and are in force */

#define SUBSCRIBER_NUMBER(n) SS_SUBSCRIBER_STR(&ss_engine_policy(ss_vty_engine)->privacy, n)

static inline uint32_t ss_vty_now(void)
{
	return ss_state_now(ss_engine_state(ss_vty_engine));
}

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

/* Checks of what is typed. */
const char *ss_vty_check_rule_name(const char *name);
bool ss_vty_digits(struct vty *vty, const char *text, ss_number *number);
const char *ss_vty_check_name(const char *name);
const char *ss_vty_check_word(const char *token, const char *previous, const char **word);
char *ss_read_text_file(void *ctx, const char *path, const char **fault);
