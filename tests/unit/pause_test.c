/* SPDX-License-Identifier: GPL-2.0-or-later */
/* While long work is paused, the loop's callbacks cannot take the policy from under it. */
#include "base/pause.h"
#include "unit.h"
#include "vty/vty.h"

static struct osmo_sigscreen *engine;
static const char *path;
static unsigned int n_callbacks;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
}

static void try_changes(void)
{
	const struct ss_policy *before = ss_engine_policy(engine);
	uint64_t serial = before->serial;
	unsigned int n = ++n_callbacks;
	struct ss_error error;
	char text[512];

	OSMO_ASSERT(!ss_engine_configure(engine, ss_config_alloc(NULL), &error));
	ASSERT_STR(error.text, SS_PAUSED_FAULT);
	OSMO_ASSERT(!ss_engine_configure(engine, NULL, &error));
	OSMO_ASSERT(ss_vty_load(engine, path, SS_LOAD_SCREENING, text, sizeof(text)) < 0);
	OSMO_ASSERT(strstr(text, SS_PAUSED_FAULT));
	OSMO_ASSERT(ss_engine_policy(engine) == before && before->serial == serial);
	/* Pauses do not nest. */
	ss_pause();
	OSMO_ASSERT(n_callbacks == n && ss_is_paused);
}

static void run_aside(void (*run)(void *data), void *data)
{
	try_changes();
	run(data);
}

static void start(void)
{
	static const struct ss_pauser pauser = { try_changes, run_aside };

	engine = engine_with(on_verdict, " velocity speed 100\n");
	path = file_with("screening\n velocity speed 200\n");
	n_callbacks = 0;
	ss_pauser = &pauser;
}

static uint32_t speed(void)
{
	return ss_engine_policy(engine)->settings[SS_SET_VELOCITY_SPEED];
}

TEST(pause_refuses_a_change_of_policy)
{
	start();
	ss_pause();
	OSMO_ASSERT(n_callbacks == 1 && !ss_is_paused && speed() == 100);
	ss_free_aside(talloc_new(ctx));
	OSMO_ASSERT(n_callbacks == 2 && !ss_is_paused && speed() == 100);
	ss_pauser = NULL;
}

/* Each of them pauses, and the callback's changes are refused meanwhile. */
TEST(pause_is_over_and_both_changes_work)
{
	struct ss_config *first;
	struct ss_error error;
	char text[512];

	start();
	first = ss_config_copy(ctx, ss_engine_policy(engine)->config);
	n_callbacks = 0;
	OSMO_ASSERT(!osmo_sigscreen_load(engine, path, text, sizeof(text)) && speed() == 200 && n_callbacks);
	n_callbacks = 0;
	OSMO_ASSERT(ss_engine_configure(engine, first, &error) && speed() == 100 && n_callbacks);
	ss_pauser = NULL;
}
