/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "export/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* A power cut may have left half a line, which must not spoil the next. */
static void end_last_line(const char *path, int fd, off_t size)
{
	int reader = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char last;

	if (reader < 0)
		return;
	if (pread(reader, &last, 1, size - 1) == 1 && last != '\n')
		ss_lines_append(fd, "\n", 1);
	close(reader);
}

int ss_lines_open(const char *path, struct stat *info)
{
	int fd = open(path, O_WRONLY | O_APPEND | O_CREAT | O_NONBLOCK | O_NOCTTY | O_CLOEXEC, 0600);

	if (fd < 0)
		return -1;
	if (fstat(fd, info)) {
		close(fd);
		return -1;
	}
	if (S_ISREG(info->st_mode) && info->st_size)
		end_last_line(path, fd, info->st_size);
	return fd;
}

bool ss_lines_start_with(const char *path, const char *line)
{
	int reader = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	size_t len = strcspn(line, "\r\n");
	char start[256];
	bool does;

	if (reader < 0)
		return false;
	does = len <= sizeof(start) && pread(reader, start, len, 0) == (ssize_t)len && !memcmp(start, line, len);
	close(reader);
	return does;
}

size_t ss_lines_append(int fd, const char *buf, size_t len)
{
	size_t written = 0, whole;
	const char *last_end;
	struct stat info;
	ssize_t rc = 0;
	int error;

	while (written < len && (rc = write(fd, buf + written, len - written)) > 0)
		written += rc;
	if (written == len)
		return len;
	error = rc ? errno : EIO;
	last_end = memrchr(buf, '\n', written);
	whole = last_end ? last_end + 1 - buf : 0;
	if (whole < written && !fstat(fd, &info) && ftruncate(fd, info.st_size - (off_t)(written - whole)))
		error = errno;
	errno = error;
	return whole;
}

unsigned int ss_lines_count(const char *buf, size_t len)
{
	unsigned int n = 0;

	while (len--)
		n += buf[len] == '\n';
	return n;
}
