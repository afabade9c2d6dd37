/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "redis_server.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <hiredis/hiredis.h>
#include <osmocom/core/utils.h>

static struct key {
	struct ss_span name, reply, words[200];
	unsigned int n_words;
} keys[32], *selected;
static unsigned int n_keys;

static struct connection {
	int fd;
	redisReader *reader;
	bool has_subscribed;
} connections[300];
static unsigned int n_connections;

/* A reply can name any host. These four take the place of the C library's, so that the program can neither look a name
 * up nor reach a network: every connection is a socket pair that ends here. */
int getaddrinfo(const char *host, const char *port, const struct addrinfo *hints, struct addrinfo **found)
{
	static struct sockaddr nowhere = { .sa_family = AF_UNIX };
	static struct addrinfo info = { .ai_addr = &nowhere, .ai_addrlen = sizeof(nowhere) };

	*found = &info;
	return 0;
}

void freeaddrinfo(struct addrinfo *info)
{
}

int socket(int domain, int type, int protocol)
{
	int fds[2];

	errno = EMFILE;
	if (n_connections == ARRAY_SIZE(connections) || socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds))
		return -1;
	connections[n_connections++] = (struct connection){ fds[1], redisReaderCreate(), false };
	return fds[0];
}

int connect(int fd, __CONST_SOCKADDR_ARG address, socklen_t len)
{
	return 0;
}

static struct key *find(struct ss_span name)
{
	for (struct key *key = keys; key < keys + n_keys; key++) {
		if (key->name.len == name.len && !memcmp(key->name.p, name.p, name.len))
			return key;
	}
	return NULL;
}

void server_select(struct ss_span name)
{
	selected = find(name);
	if (selected || n_keys == ARRAY_SIZE(keys))
		return;
	selected = &keys[n_keys++];
	selected->name = name;
	selected->reply.len = selected->n_words = 0;
}

void server_add_word(struct ss_span word)
{
	if (selected && selected->n_words < ARRAY_SIZE(selected->words))
		selected->words[selected->n_words++] = word;
}

void server_set_reply(struct ss_span octets)
{
	if (selected)
		selected->reply = octets;
}

/* What does not fit, here or in the socket, is lost: one more kind of bad reply. */
static uint8_t out[1 << 16];
static size_t out_len;

static void put(struct ss_span octets)
{
	size_t len = OSMO_MIN(octets.len, sizeof(out) - out_len);

	memcpy(out + out_len, octets.p, len);
	out_len += len;
}

static void put_text(const char *text)
{
	put((struct ss_span){ (const uint8_t *)text, strlen(text) });
}

static void put_array(const struct ss_span *words, unsigned int n)
{
	char header[32];

	snprintf(header, sizeof(header), "*%u\r\n", n);
	put_text(header);
	for (unsigned int i = 0; i < n; i++) {
		snprintf(header, sizeof(header), "$%zu\r\n", words[i].len);
		put_text(header);
		put(words[i]);
		put_text("\r\n");
	}
}

static void send_to_subscribers(void)
{
	for (struct connection *c = connections; c < connections + n_connections; c++) {
		if (c->has_subscribed)
			send(c->fd, out, out_len, MSG_NOSIGNAL);
	}
	out_len = 0;
}

void server_push(struct ss_span octets)
{
	put(octets);
	send_to_subscribers();
}

void server_invalidate(struct ss_span key)
{
	put_text("*3\r\n$7\r\nmessage\r\n$20\r\n__redis__:invalidate\r\n");
	put_array(&key, 1);
	send_to_subscribers();
}

/* A sound standalone server's replies; or if HELLO says so, those of a cluster with one shard. */
static const struct {
	const char *command;
	unsigned int key; /* which of its words */
	const char *reply; /* NULL for the hash */
} commands[] = {
	{ "HGETALL", 1, NULL },
	{ "EVALSHA", 3, NULL },
	{ "HELLO", 0, "*4\r\n$4\r\nmode\r\n$10\r\nstandalone\r\n$2\r\nid\r\n:1\r\n" },
	{ "SCRIPT", 0, "$40\r\n0123456789012345678901234567890123456789\r\n" },
	{ "INFO", 0, "$16\r\ncluster_state:ok\r\n" },
	{ "SLOTS", 0, "*1\r\n*3\r\n:0\r\n:16383\r\n*2\r\n$1\r\na\r\n:1\r\n" },
	{ NULL, 0, "+OK\r\n" },
};

static void answer(struct connection *c, const redisReply *command)
{
	redisReply **words = command->element + !strcmp(command->element[0]->str, "CLUSTER");
	const redisReply *name;
	struct key *key;
	size_t i = 0;

	while (commands[i].command && strcmp(commands[i].command, words[0]->str) != 0)
		i++;
	c->has_subscribed |= !strcmp(words[0]->str, "SUBSCRIBE");
	name = words[commands[i].key];
	key = find((struct ss_span){ (const uint8_t *)name->str, name->len });
	if (key && key->reply.len)
		put(ss_span_take(&key->reply, key->reply.len));
	else if (commands[i].reply)
		put_text(commands[i].reply);
	else
		put_array(key ? key->words : NULL, key ? key->n_words : 0);
}

bool server_run(void)
{
	static char in[1 << 16];
	bool has_answered = false;

	for (struct connection *c = connections; c < connections + n_connections; c++) {
		ssize_t len = read(c->fd, in, sizeof(in));
		void *command;

		if (len <= 0)
			continue;
		redisReaderFeed(c->reader, in, len);
		/* Whatever the client has been told, it writes sound commands. */
		for (;;) {
			OSMO_ASSERT(redisReaderGetReply(c->reader, &command) == REDIS_OK);
			if (!command)
				break;
			answer(c, command);
			freeReplyObject(command);
		}
		send(c->fd, out, out_len, MSG_NOSIGNAL);
		out_len = 0;
		has_answered = true;
	}
	return has_answered;
}

void server_reset(void)
{
	while (n_connections) {
		close(connections[--n_connections].fd);
		redisReaderFree(connections[n_connections].reader);
	}
	n_keys = 0;
	selected = NULL;
}
