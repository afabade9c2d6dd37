/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The libraries' own VTY commands, for the few that the daemon has to carry out differently. */
#pragma once

#include <osmocom/vty/command.h>

typedef int (*ss_command_cb)(struct cmd_element *self, struct vty *vty, int argc, const char *argv[]);

int ss_library_count_nodes(void);
/* NULL if no library has installed it. */
const struct cmd_node *ss_library_node(int node);

/* Gives the command with these keywords another function, and returns its old one, or NULL if there is no such command.
 */
ss_command_cb ss_library_command_replace(int node, const char *keywords, ss_command_cb function);
