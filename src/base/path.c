/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/path.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/talloc.h>

static char start_directory[PATH_MAX];

static __attribute__((constructor)) void note_start_directory(void)
{
	if (!getcwd(start_directory, sizeof(start_directory)))
		*start_directory = '\0';
}

/* Relative to where the program was started, which going into the background changes. */
const char *ss_path(void *ctx, const char *path)
{
	return *path == '/' || !*start_directory ? path : talloc_asprintf(ctx, "%s/%s", start_directory, path);
}

/* Without the byte-order mark and the line end that an editor adds. Returns NULL, or what is wrong. */
const char *ss_read_secret(const char *path, char secret[SS_MAX_SECRET_LEN + 1], size_t *len)
{
	void *ctx = talloc_new(NULL);
	int fd = open(ss_path(ctx, path), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	ssize_t rc = fd < 0 ? -1 : read(fd, secret, SS_MAX_SECRET_LEN + 1);
	const char *fault = rc < 0 ? strerror(errno) : NULL;

	talloc_free(ctx);
	if (fd >= 0)
		close(fd);
	if (rc < 0 || rc > SS_MAX_SECRET_LEN)
		return fault ? fault : "the file is longer than 1024 octets";
	if (rc >= 3 && !memcmp(secret, "\xef\xbb\xbf", 3))
		memmove(secret, secret + 3, rc -= 3);
	while (rc && (secret[rc - 1] == '\n' || secret[rc - 1] == '\r'))
		rc--;
	secret[rc] = '\0';
	*len = rc;
	return NULL;
}
