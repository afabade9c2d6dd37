/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What src/link/link.h promises a kind of link. */
#include <fcntl.h>
#include <unistd.h>

#include "core/hold.h"
#include "pipe.h"
#include "unit.h"

#define NOW (1700000000 * SS_SECOND)
#define GOOD "call 33639980010 234980000000001 1"
#define BAD "call 61491570006 234980000000001 2"

static struct osmo_sigscreen *engine;
static struct pipe edge, core;
static char *changes;
static uint64_t held_id;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	ss_link_verdict(verdict);
}

static void on_state(struct ss_link *link)
{
	static const char *const states[] = { "down", "up", "congested" };

	changes = talloc_asprintf_append(changes, "%s %s;", container_of(link, struct pipe, link)->name,
					 states[link->state]);
}

static void start(void)
{
	engine = engine_with(on_verdict, " custom-rule no-calls\n  match calling operator AUSXX\n"
					 "  match imsi operator GBRXX\n  action reject\n");
	ss_links_init(engine, on_state);
	edge = (struct pipe){ .name = "edge", .onward = &core };
	core = (struct pipe){ .name = "core" };
	changes = talloc_strdup(ctx, "");
	pipe_orphans = 0;
	pipe_open(&edge);
	pipe_open(&core);
}

static void stop(void)
{
	pipe_close(&edge);
	pipe_close(&core);
}

static const char *sent_to(struct pipe *p)
{
	static uint8_t buf[1 << 16];
	ssize_t len = read(p->fd, buf, sizeof(buf));

	return to_text((struct ss_span){ buf, OSMO_MAX(len, 0) });
}

TEST(pipe_forwards_what_passes)
{
	start();
	OSMO_ASSERT(pipe_receive(&edge, GOOD, NOW));
	ASSERT_STR(sent_to(&core), GOOD);
	OSMO_ASSERT(pipe_receive(&edge, "nonsense", NOW));
	ASSERT_STR(sent_to(&core), "");
	ASSERT_STR(sent_to(&edge), "");
	stop();
}

TEST(pipe_takes_the_answer_to_a_rejection)
{
	start();
	pipe_receive(&edge, BAD, NOW);
	ASSERT_STR(sent_to(&edge), "refused 2");
	ASSERT_STR(sent_to(&core), "");
	stop();
}

TEST(pipe_up_congested_and_down)
{
	uint64_t id;

	start();
	id = edge.link.id;
	OSMO_ASSERT(fcntl(edge.fd, F_SETPIPE_SZ, 1) > 0);
	for (int i = 0; i < 10000 && edge.link.state == SS_LINK_UP; i++)
		pipe_receive(&edge, BAD, NOW + i * SS_SECOND);
	OSMO_ASSERT(edge.link.state == SS_LINK_CONGESTED && ss_link_by_id(id) == &edge.link);
	pipe_receive(&edge, GOOD, NOW);
	ASSERT_STR(sent_to(&core), GOOD);
	OSMO_ASSERT(*sent_to(&edge));
	pipe_drained(&edge);
	pipe_drained(&edge);
	OSMO_ASSERT(ss_link_by_id(id) == &edge.link);
	pipe_close(&edge);
	OSMO_ASSERT(!ss_link_by_id(id));
	pipe_open(&edge);
	OSMO_ASSERT(!ss_link_by_id(id) && ss_link_by_id(edge.link.id) == &edge.link);
	ASSERT_STR(changes, "edge up;core up;edge congested;edge up;edge down;edge up;");
	stop();
}

TEST(pipe_takes_a_message_of_the_engines_own)
{
	struct osmo_sigscreen_input cause = { 0 };

	start();
	cause.user[SS_USER_LINK] = edge.link.id;
	ss_engine_send(engine, &cause, from_text("really?"), false);
	ASSERT_STR(sent_to(&edge), "really?");
	/* This kind routes nothing, and a new connection gets nothing that the old one caused. */
	ss_engine_send(engine, &cause, from_text("really?"), true);
	ASSERT_STR(sent_to(&edge), "");
	pipe_close(&edge);
	pipe_open(&edge);
	ss_engine_send(engine, &cause, from_text("really?"), false);
	ASSERT_STR(sent_to(&edge), "");
	stop();
}

/* A shared store that answers when the test says so. */
static bool yes(void)
{
	return true;
}

static bool no(void)
{
	return false;
}

static void refresh(void)
{
}

static bool fetch(const struct ss_topic *topic, uint64_t id, bool claims)
{
	held_id = id;
	return true;
}

static void hold(const char *line)
{
	static const struct ss_sharing store = { .is_up = yes, .has_peers = no, .refresh = refresh, .fetch = fetch };

	ss_engine_hooks(engine)->sharing = &store;
	held_id = 0;
	OSMO_ASSERT(pipe_receive(&edge, line, NOW) && held_id);
	ASSERT_STR(sent_to(&edge), "");
	ASSERT_STR(sent_to(&core), "");
}

static void release(void)
{
	ss_hold_reply(engine, held_id, false);
	osmo_sigscreen_tick(engine, NOW);
}

TEST(pipe_gets_a_held_messages_verdict_later)
{
	start();
	hold(GOOD);
	release();
	ASSERT_STR(sent_to(&core), GOOD);
	hold(BAD);
	release();
	ASSERT_STR(sent_to(&edge), "refused 2");
	OSMO_ASSERT(!pipe_orphans);
	stop();
}

TEST(pipe_goes_down_while_its_message_is_held)
{
	start();
	hold(BAD);
	pipe_close(&edge);
	release();
	OSMO_ASSERT(pipe_orphans == 1);
	pipe_open(&edge);
	stop();
}

TEST(pipe_that_came_back_is_not_sent_the_old_answer)
{
	start();
	hold(BAD);
	pipe_close(&edge);
	pipe_open(&edge);
	release();
	OSMO_ASSERT(pipe_orphans == 1);
	ASSERT_STR(sent_to(&edge), "");
	stop();
}
