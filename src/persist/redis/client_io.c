/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Requests and replies on an open connection, beginning with the login. */
#include <stdarg.h>
#include <string.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/redis/client_private.h"

#define READ_SIZE 16384 /* hiredis's */
#define MAX_READS 16 /* at a time, so that the loop's other work goes on */
#define MAX_REPLY_BYTES (16 << 20)
#define MAX_ELEMENTS (1 << 20)

bool ss_redis_is_text(const redisReply *reply, const char *text)
{
	return reply && reply->type == REDIS_REPLY_STRING && reply->len == strlen(text) && !strcmp(reply->str, text);
}

const redisReply *ss_redis_field(const redisReply *reply, const char *name)
{
	for (size_t i = 0; reply->type == REDIS_REPLY_ARRAY && i + 1 < reply->elements; i += 2) {
		if (ss_redis_is_text(reply->element[i], name))
			return reply->element[i + 1];
	}
	return NULL;
}

bool ss_redis_is_late(const struct ss_redis *r, const struct llist_head *requests, unsigned int limit_ms)
{
	/* It may have been sent just before its first tick. */
	return !llist_empty(requests) &&
	       r->clock - llist_first_entry(requests, struct ss_redis_request, entry)->since >=
		       (uint64_t)limit_ms + r->tick_ms;
}

void ss_redis_conn_send(struct ss_redis_conn *conn, struct ss_redis_request *request, const char *text, size_t len)
{
	request->since = conn->r->clock;
	llist_add_tail(&request->entry, &conn->sent);
	if (redisAppendFormattedCommand(conn->redis, text, len) != REDIS_OK)
		ss_redis_fail(conn->r, NULL, "out of memory");
	osmo_fd_write_enable(&conn->ofd);
}

/* An error can quote its command, so the one for AUTH is never repeated as it came. */
static const char *login_error(const char *error)
{
	static const char *const known[] = { "WRONGPASS", "DENIED", "ERR max number of clients",
					     "ERR AUTH <password> called without any password configured" };

	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		if (osmo_str_startswith(error, known[i]))
			return known[i];
	}
	return "refused";
}

static void own_reply(struct ss_redis_conn *conn, struct ss_redis_request *request, const redisReply *reply)
{
	if (reply->type == REDIS_REPLY_ERROR)
		ss_redis_fail(conn->r, &conn->node, "%s: %s", request->name,
			      strcmp(request->name, "AUTH") ? reply->str : login_error(reply->str));
	else if (request->step)
		request->step(conn, reply);
	talloc_free(request);
}

void ss_redis_conn_ask(struct ss_redis_conn *conn, ss_redis_step *step, const char *name, const char *format, ...)
{
	struct ss_redis_request *request = talloc_zero(conn->r, struct ss_redis_request);
	va_list args;
	char *text;
	int len;

	va_start(args, format);
	len = request ? redisvFormatCommand(&text, format, args) : -1;
	va_end(args);
	if (len < 0) {
		talloc_free(request);
		ss_redis_fail(conn->r, NULL, "out of memory");
		return;
	}
	request->handler = own_reply;
	request->name = name;
	request->step = step;
	ss_redis_conn_send(conn, request, text, len);
	redisFreeCommand(text);
}

/* hiredis allocates an array as soon as it has read the length. */
#if HIREDIS_MAJOR >= 1
static void limit_arrays(redisReader *reader)
{
	reader->maxelements = MAX_ELEMENTS;
}
#else
static void *(*create_any_array)(const redisReadTask *task, int elements);

static void *create_array(const redisReadTask *task, int elements)
{
	return elements > MAX_ELEMENTS ? NULL : create_any_array(task, elements);
}

static void limit_arrays(redisReader *reader)
{
	static redisReplyObjectFunctions functions;

	functions = *reader->fn;
	create_any_array = functions.createArray;
	functions.createArray = create_array;
	reader->fn = &functions;
}
#endif

void ss_redis_conn_start(struct ss_redis_conn *conn)
{
	const struct ss_redis_config *config = &conn->r->config;

	limit_arrays(conn->redis->reader);
	osmo_fd_read_enable(&conn->ofd);
	if (config->user)
		ss_redis_conn_ask(conn, NULL, "AUTH", "AUTH %s %s", config->user, config->password ?: "");
	else if (config->password)
		ss_redis_conn_ask(conn, NULL, "AUTH", "AUTH %s", config->password);
	ss_redis_conn_ask(conn, conn->greeted, "HELLO", "HELLO 2");
}

static void broken(struct ss_redis_conn *conn)
{
	const char *reason = ss_redis_tls_error(conn);

	ss_redis_fail(conn->r, &conn->node, "%s%s", reason ? "TLS: " : "", reason ?: conn->redis->errstr);
}

void ss_redis_conn_write(struct ss_redis_conn *conn)
{
	size_t before;
	int done;

	if (conn->state != SS_REDIS_OPEN || conn->r->failed || !(conn->ofd.when & OSMO_FD_WRITE))
		return;
	before = sdslen(conn->redis->obuf);
	ss_redis_tls_error(conn);
	if (redisBufferWrite(conn->redis, &done) != REDIS_OK) {
		broken(conn);
		return;
	}
	conn->r->stats.bytes_sent += before - sdslen(conn->redis->obuf);
	if (done)
		osmo_fd_write_disable(&conn->ofd);
}

static void dispatch(struct ss_redis_conn *conn, const redisReply *reply)
{
	struct ss_redis_request *request;

	if (conn->message && conn->message(conn, reply))
		return;
	if (llist_empty(&conn->sent)) {
		ss_redis_fail(conn->r, &conn->node, "a reply to no command");
		return;
	}
	request = llist_first_entry(&conn->sent, struct ss_redis_request, entry);
	llist_del(&request->entry);
	request->handler(conn, request, reply);
}

static void parse(struct ss_redis_conn *conn)
{
	void *reply;

	while (!conn->r->failed) {
		if (redisGetReplyFromReader(conn->redis, &reply) != REDIS_OK) {
			ss_redis_fail(conn->r, &conn->node, "unreadable reply: %s", conn->redis->errstr);
			return;
		}
		if (!reply)
			break;
		conn->unparsed = 0;
		dispatch(conn, reply);
		freeReplyObject(reply);
	}
	if (conn->unparsed > MAX_REPLY_BYTES)
		ss_redis_fail(conn->r, &conn->node, "a reply of more than %u octets", MAX_REPLY_BYTES);
}

bool ss_redis_conn_read(struct ss_redis_conn *conn)
{
	bool more = true;

	if (conn->reading)
		return false;
	conn->reading = true;
	for (int i = 0; more && i < MAX_READS && !conn->r->failed; i++) {
		size_t before = conn->redis->reader->len, len;

		ss_redis_tls_error(conn);
		if (redisBufferRead(conn->redis) != REDIS_OK) {
			broken(conn);
			break;
		}
		len = conn->redis->reader->len - before;
		conn->r->stats.bytes_received += len;
		conn->unparsed += len;
		parse(conn);
		/* TLS gives one record at a time. */
		more = conn->ssl ? len > 0 : len == READ_SIZE;
	}
	conn->reading = false;
	return more;
}
