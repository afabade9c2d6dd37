/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Work that may block, done on a thread of its own. Call these from the main loop, and not before going into the
 * background. */
#pragma once

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SS_MAX_JOBS 32

/* `run` has all signals blocked, and may not use the log, counters, or a talloc tree that has a parent.
 * `done` follows on the main loop.
 * Returns 0; or an errno, EBUSY at SS_MAX_JOBS, and then calls neither. */
int ss_job_start(void (*run)(void *data), void (*done)(void *data), void *data);
/* For the end of the program: completes the jobs that end in this time. Returns whether that was all. */
bool ss_jobs_finish(unsigned int wait_ms);
/* As pthread_create(), but signals stay with the loop's thread. */
static inline int ss_thread_start(pthread_t *thread, void *(*run)(void *data), void *data)
{
	sigset_t all, before;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(thread, NULL, run, data);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error;
}

/* For timeouts, on any thread. */
int64_t ss_steady_ms(void);

/* Either gives a file of mode 0600 that is on the disk whole, or leaves things as they were. */
enum ss_write_mode {
	SS_WRITE_NEW, /* fails with EEXIST */
	SS_WRITE_REPLACE,
};

/* `error` is 0 or an errno. */
typedef void (*ss_written_cb)(void *priv, const char *path, int error);

/* `buf` is from talloc, and is taken over even on failure. Returns as ss_job_start() does. */
int ss_job_write_file(const char *path, enum ss_write_mode mode, void *buf, size_t len, ss_written_cb done, void *priv);
