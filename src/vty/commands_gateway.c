/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An interconnect's agreement below SCCP. */
#include "vty/command_table.h"

const struct ss_command ss_commands_gateway[] = {
	{ 0 },
};
