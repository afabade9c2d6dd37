/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "export/sink.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "base/job.h"

#define IDLE_MS 100
#define RETRY_MS 1000
#define STALL_MS 2000
#define DRAIN_MS 1500
/* Below this the thread finds the events by itself, which spares the routing thread a system call for each. */
#define WAKE_AT (SS_SINK_QUEUE_LEN / 16)

struct ss_sink {
	const struct ss_sink_driver *driver;
	struct ss_target target;
	void *state;
	int wake_fd;

	/* The main loop's */
	struct rate_ctr_group *counters;
	uint64_t collected_written, collected_lost;

	_Atomic uint64_t put, written, lost;
	_Atomic int64_t close_by_ms; /* 0 while it is open */
	atomic_bool is_failing, has_failed;
	pthread_mutex_t fault_lock;
	char fault[SS_FAULT_SIZE];
	struct ss_event queue[SS_SINK_QUEUE_LEN];
};

static unsigned int waiting(const struct ss_sink *sink)
{
	return sink->put - sink->written - sink->lost;
}

static bool is_overdue(const struct ss_sink *sink)
{
	return sink->close_by_ms && ss_steady_ms() >= sink->close_by_ms;
}

void ss_sink_done(struct ss_sink *sink, unsigned int written, unsigned int lost)
{
	sink->written += written;
	sink->lost += lost;
	if (!lost)
		ss_sink_recovered(sink);
}

bool ss_sink_fault(struct ss_sink *sink, const char *what, const char *cause)
{
	pthread_mutex_lock(&sink->fault_lock);
	snprintf(sink->fault, sizeof(sink->fault), "%s: %s", what, cause);
	pthread_mutex_unlock(&sink->fault_lock);
	sink->is_failing = true;
	sink->has_failed = true;
	return false;
}

void ss_sink_recovered(struct ss_sink *sink)
{
	sink->is_failing = false;
}

int ss_sink_wait_writable(struct ss_sink *sink, int fd, unsigned int limit_ms)
{
	int64_t start = ss_steady_ms();

	while (poll(&(struct pollfd){ .fd = fd, .events = POLLOUT }, 1, IDLE_MS) <= 0) {
		int64_t waited = ss_steady_ms() - start;

		if (is_overdue(sink) || (limit_ms && waited >= limit_ms))
			return ETIMEDOUT;
		if (!limit_ms && waited >= STALL_MS)
			ss_sink_fault(sink, "cannot write", "the reader has stalled");
	}
	return 0;
}

int ss_sink_send(struct ss_sink *sink, int fd, const void *buf, size_t len)
{
	int error = 0;

	for (size_t sent = 0; sent < len && !error;) {
		ssize_t rc = write(fd, (const char *)buf + sent, len - sent);

		if (rc > 0)
			sent += rc;
		else
			error = !rc ? EIO : errno == EAGAIN ? ss_sink_wait_writable(sink, fd, 0) : errno;
	}
	return error;
}

static void doze(struct ss_sink *sink, int ms)
{
	eventfd_t count;

	if (poll(&(struct pollfd){ .fd = sink->wake_fd, .events = POLLIN }, 1, ms) > 0)
		eventfd_read(sink->wake_fd, &count);
}

static void run(void *data)
{
	struct ss_sink *sink = data;

	while (!is_overdue(sink)) {
		bool is_closing = sink->close_by_ms;
		bool is_ready = sink->driver->ready(sink, &sink->target, sink->state);
		unsigned int first = (sink->written + sink->lost) % SS_SINK_QUEUE_LEN, n = waiting(sink);

		if (is_ready && n)
			sink->driver->write(sink, sink->state, &sink->queue[first],
					    OSMO_MIN(n, SS_SINK_QUEUE_LEN - first));
		else if (is_closing)
			break;
		else
			doze(sink, is_ready ? IDLE_MS : RETRY_MS);
	}
	sink->driver->close(sink->state);
	sink->lost += waiting(sink);
}

static void free_sink(void *data)
{
	struct ss_sink *sink = data;

	ss_sink_collect(sink);
	if (sink->wake_fd >= 0)
		close(sink->wake_fd);
	pthread_mutex_destroy(&sink->fault_lock);
	free(sink->state);
	free(sink);
}

struct ss_sink *ss_sink_open(const struct ss_sink_driver *driver, const struct ss_target *target,
			     struct rate_ctr_group *counters)
{
	struct ss_sink *sink = calloc(1, sizeof(*sink));
	int error;

	if (!sink)
		return NULL;
	sink->driver = driver;
	sink->target = *target;
	sink->counters = counters;
	pthread_mutex_init(&sink->fault_lock, NULL);
	sink->state = calloc(1, driver->state_size);
	sink->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	error = !sink->state ? ENOMEM : sink->wake_fd < 0 ? errno : ss_job_start(run, free_sink, sink);
	if (!error)
		return sink;
	free_sink(sink);
	errno = error;
	return NULL;
}

void ss_sink_put(struct ss_sink *sink, const struct ss_event *event)
{
	unsigned int n = waiting(sink);

	if (n >= SS_SINK_QUEUE_LEN) {
		rate_ctr_inc2(sink->counters, SS_EXPORT_QUEUE_FULL);
		return;
	}
	memcpy(&sink->queue[sink->put % SS_SINK_QUEUE_LEN], event, ss_event_size(event));
	sink->put++;
	if (n == WAKE_AT)
		eventfd_write(sink->wake_fd, 1);
}

unsigned int ss_sink_collect(struct ss_sink *sink)
{
	uint64_t written = sink->written, lost = sink->lost;

	rate_ctr_add(rate_ctr_group_get_ctr(sink->counters, SS_EXPORT_WRITTEN),
		     (int)(written - sink->collected_written));
	rate_ctr_add(rate_ctr_group_get_ctr(sink->counters, SS_EXPORT_FAILED), (int)(lost - sink->collected_lost));
	sink->collected_written = written;
	sink->collected_lost = lost;
	return sink->put - written - lost;
}

bool ss_sink_has_fault(struct ss_sink *sink, char text[SS_FAULT_SIZE])
{
	if (!atomic_exchange(&sink->has_failed, false) && !sink->is_failing)
		return false;
	pthread_mutex_lock(&sink->fault_lock);
	osmo_strlcpy(text, sink->fault, SS_FAULT_SIZE);
	pthread_mutex_unlock(&sink->fault_lock);
	return true;
}

void ss_sink_close(struct ss_sink *sink)
{
	ss_sink_collect(sink);
	sink->close_by_ms = ss_steady_ms() + DRAIN_MS;
	eventfd_write(sink->wake_fd, 1);
}
