/* SPDX-License-Identifier: GPL-2.0-or-later */
/* getaddrinfo() blocks and cannot be cancelled, so each look-up has a thread that shares only a socket with us. */
#include <errno.h>
#include <netdb.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/utils.h>

#include "base/job.h"
#include "persist/redis/client_private.h"

#define MAX_THREADS (2 * SS_REDIS_MAX_SHARDS)

struct job {
	struct ss_redis_node node;
	int fd;
};

static atomic_int threads;

static void look_up(const struct ss_redis_node *node, int flags, struct ss_redis_addresses *addresses)
{
	const struct addrinfo hints = { .ai_flags = flags | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM };
	struct addrinfo *found;
	char port[8];

	memset(addresses, 0, sizeof(*addresses));
	snprintf(port, sizeof(port), "%u", node->port);
	addresses->error = getaddrinfo(node->host, port, &hints, &found);
	if (addresses->error)
		return;
	for (const struct addrinfo *a = found; a && addresses->count < ARRAY_SIZE(addresses->list); a = a->ai_next)
		memcpy(&addresses->list[addresses->count++], a->ai_addr, a->ai_addrlen);
	freeaddrinfo(found);
}

bool ss_redis_resolve_numeric(const struct ss_redis_node *node, struct ss_redis_addresses *addresses)
{
	look_up(node, AI_NUMERICHOST, addresses);
	return !addresses->error;
}

static void *run(void *data)
{
	struct ss_redis_addresses addresses;
	struct job *job = data;

	look_up(&job->node, 0, &addresses);
	send(job->fd, &addresses, sizeof(addresses), MSG_NOSIGNAL);
	close(job->fd);
	free(job);
	threads--;
	return NULL;
}

int ss_redis_resolve(const struct ss_redis_node *node)
{
	pthread_t thread;
	struct job *job;
	int fds[2], error = ENOMEM;

	if (threads >= MAX_THREADS)
		return -EAGAIN;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0, fds))
		return -errno;
	job = malloc(sizeof(*job));
	if (job) {
		*job = (struct job){ .node = *node, .fd = fds[1] };
		error = ss_thread_start(&thread, run, job);
	}
	if (!error) {
		threads++;
		pthread_detach(thread);
		return fds[0];
	}
	free(job);
	close(fds[0]);
	close(fds[1]);
	return -error;
}
