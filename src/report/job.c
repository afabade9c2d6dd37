/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "report/job.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/select.h>
#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "policy/path.h"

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
	sigset_t all, before;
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
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = osmo_fd_register(&job->ended) ? EIO : pthread_create(&job->thread, NULL, run_job, job);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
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

struct file_job {
	char *path, *temporary, *directory;
	const char *buf;
	size_t len;
	ss_written_cb done;
	void *priv;
	int error;
};

static int write_and_close(int fd, const char *buf, size_t len)
{
	int error = 0;

	while (len && !error) {
		ssize_t rc = write(fd, buf, len);

		if (rc <= 0) {
			error = rc ? errno : EIO;
		} else {
			buf += rc;
			len -= rc;
		}
	}
	if (!error && fsync(fd))
		error = errno;
	return close(fd) && !error ? errno : error;
}

static void write_file(void *data)
{
	struct file_job *f = data;
	int fd = f->temporary ? mkostemp(f->temporary, O_CLOEXEC) :
				open(f->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

	if (fd < 0) {
		f->error = errno;
		return;
	}
	f->error = write_and_close(fd, f->buf, f->len);
	if (!f->error && f->temporary && rename(f->temporary, f->path))
		f->error = errno;
	if (f->error) {
		unlink(f->temporary ? f->temporary : f->path);
		return;
	}
	fd = open(f->directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (fd >= 0)
		write_and_close(fd, NULL, 0);
}

static void file_written(void *data)
{
	struct file_job *f = data;

	f->done(f->priv, f->path, f->error);
	talloc_free(f);
}

int ss_job_write_file(const char *path, enum ss_write_mode mode, void *buf, size_t len, ss_written_cb done, void *priv)
{
	struct file_job *f = talloc(NULL, struct file_job);
	int error;

	OSMO_ASSERT(f);
	*f = (struct file_job){ .buf = talloc_steal(f, buf), .len = len, .done = done, .priv = priv };
	f->path = talloc_strdup(f, ss_path(f, path));
	f->directory = dirname(talloc_strdup(f, f->path));
	if (mode == SS_WRITE_REPLACE)
		f->temporary = talloc_asprintf(f, "%s.XXXXXX", f->path);
	error = ss_job_start(write_file, file_written, f);
	if (error)
		talloc_free(f);
	return error;
}
