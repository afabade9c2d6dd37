/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One connection, from a host's name to an open socket, and its deadlines. */
#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "persist/redis/client_private.h"

#define MIN_SETUP_MS 1000
#define RESOLVE_MS 30000

static int on_socket(struct osmo_fd *ofd, unsigned int what);

static void enter(struct ss_redis_conn *conn, enum ss_redis_conn_state state)
{
	conn->state = state;
	conn->since = conn->r->clock;
}

static bool watch(struct ss_redis_conn *conn, int fd, unsigned int when, enum ss_redis_conn_state state)
{
	osmo_fd_setup(&conn->ofd, fd, when, on_socket, conn, 0);
	if (osmo_fd_register(&conn->ofd) < 0) {
		close(fd);
		ss_redis_fail(conn->r, &conn->node, "cannot watch a socket");
		return false;
	}
	enter(conn, state);
	return true;
}

static void close_socket(struct ss_redis_conn *conn)
{
	if (conn->state == SS_REDIS_CLOSED)
		return;
	osmo_fd_unregister(&conn->ofd);
	if (conn->redis)
		redisFree(conn->redis);
	else
		close(conn->ofd.fd);
	conn->redis = NULL;
	conn->ssl = NULL;
	conn->state = SS_REDIS_CLOSED;
}

/* Tries the addresses from the present one on. `error` is what was wrong with the one before. */
static void dial(struct ss_redis_conn *conn, int error)
{
	static const int on = 1;

	close_socket(conn);
	for (; conn->address < conn->addresses.count; conn->address++) {
		const struct osmo_sockaddr *to = &conn->addresses.list[conn->address];
		int fd = socket(to->u.sa.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

		if (fd >= 0 && (!connect(fd, &to->u.sa, sizeof(to->u.sin6)) || errno == EINPROGRESS)) {
			setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof(on));
			watch(conn, fd, OSMO_FD_WRITE, SS_REDIS_CONNECTING);
			return;
		}
		error = errno;
		if (fd >= 0)
			close(fd);
	}
	ss_redis_fail(conn->r, &conn->node, "%s", strerror(error));
}

static void dial_next(struct ss_redis_conn *conn, int error)
{
	conn->address++;
	dial(conn, error);
}

static void resolved(struct ss_redis_conn *conn)
{
	ssize_t len = recv(conn->ofd.fd, &conn->addresses, sizeof(conn->addresses), 0);

	if (len < 0 && errno == EAGAIN)
		return;
	if (len != sizeof(conn->addresses))
		conn->addresses.error = EAI_FAIL;
	if (conn->addresses.error)
		ss_redis_fail(conn->r, &conn->node, "cannot resolve the name: %s", gai_strerror(conn->addresses.error));
	else
		dial(conn, EAFNOSUPPORT);
}

static void shake_hands(struct ss_redis_conn *conn)
{
	if (conn->r->config.tls && !ss_redis_tls_handshake(conn))
		return;
	enter(conn, SS_REDIS_OPEN);
	ss_redis_conn_start(conn);
}

static void connected(struct ss_redis_conn *conn)
{
	struct osmo_sockaddr peer;
	int error = 0;
	socklen_t len = sizeof(error);

	if (getsockopt(conn->ofd.fd, SOL_SOCKET, SO_ERROR, &error, &len) || error) {
		dial_next(conn, error ?: errno);
		return;
	}
	len = sizeof(peer);
	if (getpeername(conn->ofd.fd, &peer.u.sa, &len))
		return;
	conn->redis = redisConnectFd(conn->ofd.fd);
	if (!conn->redis) {
		ss_redis_fail(conn->r, NULL, "out of memory");
		return;
	}
	conn->redis->flags &= ~REDIS_BLOCK;
	enter(conn, SS_REDIS_HANDSHAKE);
	shake_hands(conn);
}

/* Harmless when the socket is not ready. Returns whether it left some unread. */
static bool serve(struct ss_redis_conn *conn, unsigned int what)
{
	if (conn->r->failed)
		return false;
	switch (conn->state) {
	case SS_REDIS_CLOSED:
		break;
	case SS_REDIS_RESOLVING:
		resolved(conn);
		break;
	case SS_REDIS_CONNECTING:
		connected(conn);
		break;
	case SS_REDIS_HANDSHAKE:
		shake_hands(conn);
		break;
	case SS_REDIS_OPEN: {
		bool more = (what & OSMO_FD_READ) && ss_redis_conn_read(conn);

		if (what & OSMO_FD_WRITE)
			ss_redis_conn_write(conn);
		return more;
	}
	}
	return false;
}

static int on_socket(struct osmo_fd *ofd, unsigned int what)
{
	serve(ofd->data, what);
	return 0;
}

void ss_redis_conn_init(struct ss_redis_conn *conn, struct ss_redis *r, const struct ss_redis_node *node,
			ss_redis_step *greeted)
{
	*conn = (struct ss_redis_conn){ .r = r, .node = *node, .greeted = greeted };
	INIT_LLIST_HEAD(&conn->sent);
}

void ss_redis_conn_open(struct ss_redis_conn *conn, const struct ss_redis_conn *beside)
{
	int fd;

	if (beside) {
		conn->addresses.list[0] = beside->addresses.list[beside->address];
		conn->addresses.count = 1;
	}
	if (beside || ss_redis_resolve_numeric(&conn->node, &conn->addresses)) {
		dial(conn, EAFNOSUPPORT);
		return;
	}
	fd = ss_redis_resolve(&conn->node);
	if (fd < 0)
		ss_redis_fail(conn->r, &conn->node, "cannot resolve the name: %s", strerror(-fd));
	else
		watch(conn, fd, OSMO_FD_READ, SS_REDIS_RESOLVING);
}

void ss_redis_conn_close(struct ss_redis_conn *conn)
{
	if (conn->state == SS_REDIS_CLOSED)
		return;
	close_socket(conn);
	ss_redis_abandon(conn->r, &conn->sent);
}

static unsigned int patience_ms(const struct ss_redis_conn *conn)
{
	if (conn->state == SS_REDIS_RESOLVING)
		return RESOLVE_MS;
	if (conn->shard && conn->shard->ready)
		return conn->r->config.timeout_ms;
	return OSMO_MAX(conn->r->config.timeout_ms, MIN_SETUP_MS);
}

static bool is_overdue(const struct ss_redis_conn *conn)
{
	if (conn->state == SS_REDIS_CLOSED || conn->r->failed)
		return false;
	if (conn->state == SS_REDIS_OPEN)
		return ss_redis_is_late(conn->r, &conn->sent, patience_ms(conn));
	return conn->r->clock - conn->since > patience_ms(conn);
}

void ss_redis_conn_check(struct ss_redis_conn *conn)
{
	/* What has arrived and is merely unread is not the server's delay. */
	if (!is_overdue(conn) || serve(conn, OSMO_FD_READ) || !is_overdue(conn))
		return;
	if (conn->state == SS_REDIS_CONNECTING)
		dial_next(conn, ETIMEDOUT);
	else
		ss_redis_fail(conn->r, &conn->node, "no reply %swithin %u ms",
			      conn->state == SS_REDIS_RESOLVING ? "from the resolver " : "", patience_ms(conn));
}
