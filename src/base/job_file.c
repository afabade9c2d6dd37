/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The job of writing a file whole, or not at all. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include <osmocom/core/talloc.h>
#include <osmocom/core/utils.h>

#include "base/job.h"
#include "base/path.h"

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
