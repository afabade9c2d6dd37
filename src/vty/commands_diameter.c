/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter. */
#include "vty/command_table.h"

const struct ss_command ss_commands_diameter[] = {
	{ 0 },
};
