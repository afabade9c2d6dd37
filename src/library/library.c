/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The engine with all that it is made of. Every program reads the whole configuration, so this has the commands of the
 * folders that only a running node needs. */
#include "core/engine.h"
#include "policy/command.h"
#include "proto/diameter/message.h"
#include "proto/ss7/policy.h"
#include "route/plan/plan.h"

extern const struct ss_command ss_commands_core[], ss_commands_persist[], ss_commands_report[];

static __attribute__((constructor(101))) void register_parts(void)
{
	static const struct ss_command *const commands[] = { ss_commands_policy, ss_commands_core, ss_commands_persist,
							     ss_commands_report, NULL };
	static struct ss_part common = { .commands = commands };

	ss_part_register(&common);
	ss_protocol_register(&ss_ss7);
	ss_protocol_register(&ss_diameter);
	ss_part_register(&ss_routing_part);
	ss7_translate = ss_first_translation;
}

struct osmo_sigscreen *osmo_sigscreen_alloc(void *ctx, osmo_sigscreen_verdict_cb cb, void *priv)
{
	return ss_engine_alloc(ctx, cb, priv);
}
