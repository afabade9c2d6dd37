/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the circuits towards each point code are used. */
#include "report/text.h"

unsigned int ss_list_circuits(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
			      void *priv)
{
	return 0;
}
