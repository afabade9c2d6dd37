/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An engine's life, and the exchange of its policy. */
#include <osmocom/core/talloc.h>
#include <urcu/urcu-bp.h>

#include "engine/engine.h"
#include "policy/pause.h"

static int free_engine(struct osmo_sigscreen *engine)
{
	ss_holds_release(engine);
	ss_state_release(&engine->state);
	return 0;
}

struct osmo_sigscreen *osmo_sigscreen_alloc(void *ctx, osmo_sigscreen_verdict_cb cb, void *priv)
{
	struct osmo_sigscreen *engine = talloc_zero(ctx, struct osmo_sigscreen);
	struct ss_error error;

	if (!engine)
		return NULL;
	engine->on_verdict = cb;
	engine->priv = priv;
	ss_state_init(&engine->state);
	engine->state.reassemblies.on_remove = ss_reassembly_abandoned;
	engine->state.dialogues.on_remove = ss_dialogue_removed;
	ss_holds_init(engine);
	talloc_set_destructor(engine, free_engine);
	ss_engine_configure(engine, NULL, &error);
	return engine;
}

void osmo_sigscreen_free(struct osmo_sigscreen *engine)
{
	talloc_free(engine);
}

struct compilation {
	struct ss_config *config;
	struct ss_error *error;
	struct ss_policy *policy;
};

static void compile(void *data)
{
	struct compilation *c = data;

	c->policy = ss_policy_compile(NULL, c->config, c->error);
	if (!c->policy)
		talloc_free(c->config);
}

static void retire(void *policy)
{
	urcu_bp_synchronize_rcu();
	talloc_free(policy);
}

/* Takes config over, whether or not it holds together. NULL turns screening off. */
bool ss_engine_configure(struct osmo_sigscreen *engine, struct ss_config *config, struct ss_error *error)
{
	struct compilation c = { config ? talloc_steal(NULL, config) : ss_config_alloc(NULL), error, NULL };
	struct ss_policy *old;

	ss_run_aside(compile, &c);
	if (!c.policy)
		return false;
	c.policy->screens = config;
	old = rcu_xchg_pointer(&engine->policy, talloc_steal(engine, c.policy));
	ss_state_configure(&engine->state, c.policy->settings);
	if (engine->on_policy)
		engine->on_policy(engine->priv);
	ss_run_aside(retire, talloc_steal(NULL, old));
	return true;
}
