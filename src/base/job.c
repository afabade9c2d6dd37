/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/job.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

struct job {
	struct llist_head list;
	struct osmo_fd ended;
	pthread_t thread;
	void (*run)(void *data), (*done)(void *data);
	void *data;
};

static LLIST_HEAD(jobs);

static void *run_job(void *data)
{
	struct job *job = data;

	job->run(job->data);
	eventfd_write(job->ended.fd, 1);
	return NULL;
}

static void free_job(struct job *job)
{
	llist_del(&job->list);
	osmo_fd_close(&job->ended);
	talloc_free(job);
}

static int on_ended(struct osmo_fd *ofd, unsigned int what)
{
	struct job *job = ofd->data, copy = *job;

	pthread_join(job->thread, NULL);
	free_job(job);
	copy.done(copy.data);
	return 0;
}

int ss_job_start(void (*run)(void *data), void (*done)(void *data), void *data)
{
	struct job *job;
	int fd, error;

	if (llist_count(&jobs) >= SS_MAX_JOBS)
		return EBUSY;
	fd = eventfd(0, EFD_CLOEXEC);
	if (fd < 0)
		return errno;
	job = talloc(NULL, struct job);
	OSMO_ASSERT(job);
	*job = (struct job){ .run = run, .done = done, .data = data };
	llist_add_tail(&job->list, &jobs);
	osmo_fd_setup(&job->ended, fd, OSMO_FD_READ, on_ended, job, 0);
	error = osmo_fd_register(&job->ended) ? EIO : ss_thread_start(&job->thread, run_job, job);
	if (error)
		free_job(job);
	return error;
}

int64_t ss_steady_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

bool ss_jobs_finish(unsigned int wait_ms)
{
	int64_t deadline = ss_steady_ms() + wait_ms, left = wait_ms;

	for (; !llist_empty(&jobs) && left >= 0; left = deadline - ss_steady_ms()) {
		struct pollfd fds[SS_MAX_JOBS];
		struct job *job, *all[SS_MAX_JOBS];
		unsigned int n = 0;

		llist_for_each_entry (job, &jobs, list) {
			all[n] = job;
			fds[n++] = (struct pollfd){ .fd = job->ended.fd, .events = POLLIN };
		}
		poll(fds, n, (int)left);
		while (n--) {
			if (fds[n].revents)
				on_ended(&all[n]->ended, OSMO_FD_READ);
		}
	}
	return llist_empty(&jobs);
}
