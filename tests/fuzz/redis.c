/* SPDX-License-Identifier: GPL-2.0-or-later */
/* All that is read from Redis, through the real client: topology, redirections, invalidations and records. What has
 * been read is then used: by the rules, by the VTY, and to write it back.
 *
 * An input is the time in seconds, in four octets, and then steps in the form of sequence.h. Each has a new engine. */
#include <signal.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/timer.h>
#include <osmocom/vty/buffer.h>

#include "persist/share.h"
#include "redis_server.h"
#include "sequence.h"
#include "vty/vty.h"

enum step {
	KEY,
	WORD,
	REPLY,
	FETCH, /* the key, as for a held message */
	INVALIDATE,
	PUSH,
	WAIT,
	INBOUND, /* MTP3 */
	OUTBOUND,
	NUM_STEPS
};

/* Enough to connect, and to follow a few redirections. */
#define MAX_TURNS 24

static const struct ss_config *config;
static struct osmo_sigscreen *engine;
static struct vty *vty;
static uint64_t now_us;

/* The most that one input has brought in, so that a test can tell whether its seeds still get through. */
static struct {
	uint64_t subscribers, dialogues, segments, bans, peers, shards, redirects, invalidations;
} most;

static void print_most(void)
{
#define PRINT(name) fprintf(stderr, "most %s: %llu\n", #name, (unsigned long long)most.name)
	PRINT(subscribers);
	PRINT(dialogues);
	PRINT(segments);
	PRINT(bans);
	PRINT(peers);
	PRINT(shards);
	PRINT(redirects);
	PRINT(invalidations);
}

static void note_most(void)
{
	const struct ss_redis_stats *stats = ss_redis_stats(g_share.redis);
	struct ss_state *state = ss_engine_state(engine);

#define NOTE(name, value) most.name = OSMO_MAX(most.name, value)
	NOTE(subscribers, state->subscribers.all.used);
	NOTE(dialogues, ss7_state(state)->dialogues.all.table.used);
	NOTE(segments, ss7_state(state)->sent_segments.table.used);
	NOTE(bans, state->bans.all.used);
	NOTE(peers, ss_peers_count(UINT64_MAX));
	NOTE(shards, stats->shards);
	NOTE(redirects, stats->redirects);
	NOTE(invalidations, stats->invalidations);
}

static uint64_t now(void)
{
	return now_us;
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char line[SS_LINE_SIZE];

	osmo_sigscreen_verdict_json(line, sizeof(line), verdict);
}

/* Nothing that a server says may reach a terminal or a log as it is. */
static void on_line(void *priv, const char *line)
{
	for (; line && *line; line++)
		OSMO_ASSERT(*line >= ' ' && *line <= '~');
}

static void on_alarm(const char *name, const char *text)
{
	on_line(NULL, text);
}

static void settle(void)
{
	for (int turn = 0; turn < MAX_TURNS; turn++) {
		ss_share_flush();
		if (!(server_run() | osmo_select_main_ctx(1)))
			break;
	}
	note_most();
}

/* The node's own timer would not beat, since the time starts anew with each input. */
static void wait_ms(unsigned int ms)
{
	now_us += ms * SS_MILLISECOND;
	osmo_gettimeofday_override_add(ms / 1000, ms % 1000 * 1000);
	osmo_sigscreen_tick(engine, now_us);
	settle();
	ss_peers_tick();
	ss_share_bans_tick();
	settle();
}

static void submit(struct ss_span message, const char *asp)
{
	osmo_sigscreen_submit(engine, &(struct osmo_sigscreen_input){ .transport = OSMO_SIGSCREEN_MTP3,
								      .data = message.p,
								      .len = message.len,
								      .time_us = now_us,
								      .asp = asp });
}

static void take_step(enum step step, unsigned int argument, struct ss_span data)
{
	struct ss_topic topic;

	if (step <= REPLY) {
		(step == KEY ? server_select : step == WORD ? server_add_word : server_set_reply)(data);
		return;
	}
	/* Only now, so that the steps before can prepare the greeting. */
	if (!g_share.redis) {
		ss_share_follow(NULL, engine, "fuzz.cfg", now, on_alarm);
		wait_ms(1);
	}
	if (step == FETCH && ss_share_topic((const char *)data.p, data.len, &topic))
		ss_share_fetch(&topic, UINT64_MAX, argument & 1);
	else if (step == INVALIDATE)
		server_invalidate(data);
	else if (step == PUSH)
		server_push(data);
	else if (step == WAIT)
		wait_ms(10U << argument);
	else if (step == INBOUND || step == OUTBOUND)
		submit(data, step == INBOUND ? "ipx" : "core");
	settle();
}

static void show(const char *what, const char *number)
{
	vector words = cmd_make_strvec(talloc_asprintf(OTC_SELECT, "show screening %s %s", what, number));

	OSMO_ASSERT(cmd_execute_command(words, vty, NULL, 0) != CMD_ERR_NO_MATCH);
	cmd_free_strvec(words);
	buffer_reset(vty->obuf);
}

static void use_what_was_read(void)
{
	struct ss_state *state = ss_engine_state(engine);
	const struct ss_subscriber *record;

	ss_table_for_each (record, &state->subscribers.all, 0)
		show("subscriber imsi", SS_NUMBER_STR(record->imsi));
	if (ss7_state(state)->dialogues.all.table.used)
		show("dialogues", "");
	if (state->bans.all.used)
		show("blacklist", "");
	ss_share_describe(on_line, NULL);
	ss_catch_up_start();
	settle();
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	signal(SIGPIPE, SIG_IGN);
	engine = load_engine(on_verdict, "doc/examples/osmo-sigscreen.cfg");
	if (!ss_engine_policy(engine)->n_redis_servers) {
		fprintf(stderr, "FUZZ_CONFIG must name a file with a `state redis` line\n");
		exit(1);
	}
	config = ss_config_copy(NULL, ss_engine_policy(engine)->config);
	ss_vty_init(engine);
	vty = vty_new();
	vty->type = VTY_FILE;
	vty->node = ENABLE_NODE;
	osmo_sigscreen_free(engine);
	osmo_gettimeofday_override = true;
	atexit(print_most);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct ss_span in = { data, size };
	struct ss_error error;

	if (size < 4)
		return 0;
	now_us = ss_span_take_be(&in, 4) * SS_SECOND;
	ss_vty_engine = engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	OSMO_ASSERT(ss_engine_configure(engine, ss_config_copy(NULL, config), &error));
	osmo_sigscreen_tick(engine, now_us);
	while (in.len >= 3) {
		uint8_t flags = ss_span_take_u8(&in);
		size_t len = ss_span_take_be(&in, 2);

		take_step((flags & 0xf) % NUM_STEPS, flags >> 4, ss_span_take(&in, OSMO_MIN(len, in.len)));
	}
	if (g_share.redis)
		use_what_was_read();
	osmo_sigscreen_flush(engine);
	/* Or it would wait for replies that never come. */
	g_share.is_up = false;
	ss_share_stop();
	osmo_select_main_ctx(1);
	server_reset();
	osmo_sigscreen_free(engine);
	return 0;
}
