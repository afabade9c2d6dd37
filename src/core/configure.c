/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An engine's life, and the exchange of its policy. */
#include <osmocom/core/talloc.h>
#include <urcu/urcu-bp.h>

#include "base/pause.h"
#include "core/engine_private.h"

static int free_engine(struct osmo_sigscreen *engine)
{
	ss_holds_release(engine);
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++) {
		if ((*p)->stop)
			(*p)->stop(ss_protocol_state(&engine->state, *p));
	}
	ss_state_release(&engine->state);
	return 0;
}

struct osmo_sigscreen *ss_engine_alloc(void *ctx, osmo_sigscreen_verdict_cb cb, void *priv)
{
	struct osmo_sigscreen *engine = talloc_zero(ctx, struct osmo_sigscreen);
	struct ss_error error;

	if (!engine)
		return NULL;
	engine->on_verdict = cb;
	engine->priv = priv;
	ss_state_init(&engine->state);
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++)
		engine->state.protocols[(*p)->part.slot] = (*p)->start ? (*p)->start(engine) : NULL;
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

/* Takes config over, whether or not it holds together. NULL is an empty one. */
bool ss_engine_configure(struct osmo_sigscreen *engine, struct ss_config *config, struct ss_error *error)
{
	struct compilation c = { config ? talloc_steal(NULL, config) : ss_config_alloc(NULL), error, NULL };
	struct ss_policy *old;

	if (ss_is_paused) {
		*error = (struct ss_error){ .text = SS_PAUSED_FAULT };
		talloc_free(c.config);
		return false;
	}
	for (const struct ss_part *const *part = ss_parts; *part; part++) {
		if ((*part)->prepare)
			(*part)->prepare(c.config);
	}
	ss_run_aside(compile, &c);
	if (!c.policy)
		return false;
	c.policy->screens = c.config->screens;
	c.policy->serial = engine->policy ? engine->policy->serial + 1 : 0;
	old = rcu_xchg_pointer(&engine->policy, talloc_steal(engine, c.policy));
	ss_state_configure(&engine->state, c.policy->settings);
	for (const struct ss_protocol *const *p = ss_protocols; *p; p++) {
		if ((*p)->configure)
			(*p)->configure(ss_protocol_state(&engine->state, *p), c.policy->settings);
	}
	if (engine->hooks.on_policy)
		engine->hooks.on_policy(engine->priv);
	ss_run_aside(retire, talloc_steal(NULL, old));
	return true;
}
