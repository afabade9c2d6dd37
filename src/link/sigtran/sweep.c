/* SPDX-License-Identifier: GPL-2.0-or-later */
/* libosmo-sigtran forgets to free some of its parsed messages, such as each SUA error that a peer provokes. Up to 2.1
 * it keeps none beyond one turn of the loop, so whatever is left then can go. */
#include <osmocom/core/talloc.h>
#include <osmocom/sigtran/xua_msg.h>

#include "link/sigtran/stp.h"

static void *messages;

static void note_context(const void *child, int depth, int max_depth, int is_ref, void *priv)
{
	if (depth == 1)
		messages = (void *)child;
}

void ss_stp_sweep_init(void *ctx)
{
	void *parent = talloc_named_const(ctx, 0, "sweep");

	/* It makes a context of its own below ours, and does not return it. */
	osmo_xua_msg_tall_ctx_init(parent);
	talloc_report_depth_cb(parent, 0, 1, note_context, NULL);
}

void ss_stp_sweep(void)
{
	if (SIGTRAN_VERSION <= 201)
		talloc_free_children(messages);
}
