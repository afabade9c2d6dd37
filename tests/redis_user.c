/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Drives the Redis client for tests: redis_user [OPTION]... HOST PORT [HOST PORT]...
 * It reads orders, a line each, and prints a line for each event and reply. It closes the client when its input ends.
 *
 *   command ID WORD...    the second word is the key
 *   script ID KEY ARG...
 *   chain COUNT KEY       INCR, each from the callback of the one before
 *   burst COUNT KEY       INCR, all at once
 *   stream WINDOW KEY     INCR, with so many outstanding until "stop"
 *   block                 stalls the loop until the next order; "flush" and "poll" do not end that
 *   flush, poll, stats, status */
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/redis/client.h"

static struct ss_redis *redis;
static bool ended, blocked;

/* A run of INCRs. In order, each gets one more than the one before. */
static struct {
	char key[64];
	long to_send, sent, answered, failed, disordered;
} run;

static void up(void *priv)
{
	puts("up");
}

static void down(void *priv, const char *cause)
{
	printf("down %s\n", cause);
}

static void invalidated(void *priv, const char *key, size_t len)
{
	if (key)
		printf("invalidated %.*s\n", (int)len, key);
	else
		puts("flushed");
}

static void print_reply(void *priv, void *id, const redisReply *reply)
{
	if (!reply)
		printf("reply %s failed\n", (char *)id);
	else if (reply->type == REDIS_REPLY_INTEGER)
		printf("reply %s %lld\n", (char *)id, reply->integer);
	else
		printf("reply %s %s\n", (char *)id, reply->str ?: "nil");
	free(id);
}

static void increment(void);

static void incremented(void *priv, void *expected, const redisReply *reply)
{
	run.answered++;
	run.failed += !reply;
	run.disordered += reply && reply->integer != *(long *)expected;
	free(expected);
	increment();
	if (run.answered == run.sent)
		printf("ran %ld %ld %ld\n", run.answered, run.failed, run.disordered);
}

static void increment(void)
{
	long *expected;

	if (!run.to_send)
		return;
	run.to_send--;
	expected = malloc(sizeof(*expected));
	OSMO_ASSERT(expected);
	*expected = run.sent + 1;
	if (ss_redis_command(redis, incremented, expected, 2, (const char *[]){ "INCR", run.key }, NULL, 1))
		run.sent++;
	else
		free(expected);
}

static void start_run(const char *kind, long count, const char *key)
{
	memset(&run, 0, sizeof(run));
	OSMO_STRLCPY_ARRAY(run.key, key);
	run.to_send = strcmp(kind, "stream") ? count : 10000000;
	for (long i = strcmp(kind, "chain") ? count : 1; i > 0; i--)
		increment();
	printf("accepted %ld\n", run.sent);
}

static void issue(bool script, const char *name, int argc, const char **argv)
{
	char *id = strdup(name);

	if (script ? ss_redis_script(redis, print_reply, id, argv[0], strlen(argv[0]), argc - 1, argv + 1, NULL) :
		     ss_redis_command(redis, print_reply, id, argc, argv, NULL, argc > 1 ? 1 : -1))
		return;
	printf("reply %s refused\n", id);
	free(id);
}

static void print_stats(const struct ss_redis_stats *s)
{
	printf("stats commands %" PRIu64 " errors %" PRIu64 " refused %" PRIu64 " redirects %" PRIu64
	       " outages %" PRIu64 " sent %" PRIu64 " received %" PRIu64 " shards %u outstanding %u\n",
	       s->commands, s->errors, s->refused, s->redirects, s->outages, s->bytes_sent, s->bytes_received,
	       s->shards, s->outstanding);
}

static void obey(char *line)
{
	const char *words[16] = { "" };
	int count = 0;

	for (char *word = strtok(line, " "); word && count < (int)ARRAY_SIZE(words); word = strtok(NULL, " "))
		words[count++] = word;
	if (!strcmp(words[0], "flush")) {
		ss_redis_flush(redis);
		return;
	}
	if (!strcmp(words[0], "poll")) {
		ss_redis_poll(redis);
		puts("polled");
		return;
	}
	blocked = !strcmp(words[0], "block");
	if (blocked)
		puts("blocked");
	else if (!strcmp(words[0], "stop"))
		run.to_send = 0;
	else if (!strcmp(words[0], "stats"))
		print_stats(ss_redis_stats(redis));
	else if (!strcmp(words[0], "status"))
		printf("status %s\n", ss_redis_status(redis));
	else if (count > 2 && (!strcmp(words[0], "command") || !strcmp(words[0], "script")))
		issue(!strcmp(words[0], "script"), words[1], count - 2, words + 2);
	else if (count == 3)
		start_run(words[0], atol(words[1]), words[2]);
}

/* Orders that are written together are obeyed in one turn of the loop. */
static int on_input(struct osmo_fd *ofd, unsigned int what)
{
	do {
		char text[4096 + 1], *rest = text, *line;
		fd_set input;
		ssize_t len;

		FD_ZERO(&input);
		FD_SET(ofd->fd, &input);
		select(ofd->fd + 1, &input, NULL, NULL, NULL);
		len = read(ofd->fd, text, sizeof(text) - 1);
		ended = len <= 0;
		text[ended ? 0 : len] = '\0';
		while ((line = strsep(&rest, "\n")) && *line)
			obey(line);
	} while (blocked && !ended);
	return 0;
}

int main(int argc, char **argv)
{
	const struct ss_redis_events events = { .up = up, .down = down, .invalidated = invalidated };
	struct ss_redis_config config = { .timeout_ms = 30000 };
	void *ctx = talloc_named_const(NULL, 0, "test");
	struct osmo_fd input = { .fd = STDIN_FILENO, .when = OSMO_FD_READ, .cb = on_input };
	int option;

	while ((option = getopt(argc, argv, "u:p:t:s:Ta:c:k:H")) != -1) {
		const char **text[] = { ['u'] = &config.user,	 ['p'] = &config.password,  ['s'] = &config.script,
					['a'] = &config.ca_file, ['c'] = &config.cert_file, ['k'] = &config.key_file };

		if (option == 'H' || option == '?') {
			talloc_free(ctx);
			return option == 'H' ? !ss_redis_has_tls() : 2;
		}
		if (option == 'T')
			config.tls = true;
		else if (option == 't')
			config.timeout_ms = atoi(optarg);
		else
			*text[option] = optarg;
	}
	for (; optind + 1 < argc && config.num_seeds < SS_REDIS_MAX_SEEDS; optind += 2)
		config.seeds[config.num_seeds++] = (struct ss_redis_seed){ argv[optind], atoi(argv[optind + 1]) };
	signal(SIGPIPE, SIG_IGN);
	setlinebuf(stdout);
	redis = ss_redis_open(ctx, &config, &events, NULL);
	OSMO_ASSERT(redis && !osmo_fd_register(&input));
	while (!ended)
		osmo_select_main(0);
	ss_redis_close(redis);
	puts("closed");
	OSMO_ASSERT(talloc_total_blocks(ctx) == 1);
	talloc_free(ctx);
	return 0;
}
