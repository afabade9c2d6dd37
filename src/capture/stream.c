/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "capture/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio_ext.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <osmocom/core/utils.h>
#include <zlib.h>

#define BUFFER_SIZE 65536
#define GZIP_ONLY (MAX_WBITS + 16)

struct stream {
	int fd;
	uint64_t *octets;
	const char **fault;
	bool is_gzip, in_member;
	z_stream z; /* its input is what has been read and not used, in a plain file too */
	uint8_t in[BUFFER_SIZE];
	char out[BUFFER_SIZE];
};

/* Takes what there is, so that a live capture is not held up. */
static ssize_t read_some(struct stream *s, void *buf, size_t size)
{
	ssize_t n;

	do
		n = read(s->fd, buf, size);
	while (n < 0 && errno == EINTR);
	*s->octets += OSMO_MAX(n, 0);
	return n;
}

static ssize_t read_plain(struct stream *s, char *buf, size_t size)
{
	if (!s->z.avail_in)
		return read_some(s, buf, size);
	size = OSMO_MIN(size, s->z.avail_in);
	memcpy(buf, s->z.next_in, size);
	s->z.next_in += size;
	s->z.avail_in -= size;
	return (ssize_t)size;
}

/* Without input, it still hands out what zlib has kept back. */
static void inflate_some(struct stream *s)
{
	int rc;

	/* Zeros may pad a file to a block's size. */
	for (; !s->in_member && s->z.avail_in && !*s->z.next_in; s->z.avail_in--)
		s->z.next_in++;
	if (!s->in_member && !s->z.avail_in)
		return;
	rc = inflate(&s->z, Z_NO_FLUSH);
	s->in_member = rc != Z_STREAM_END;
	if (rc == Z_STREAM_END)
		inflateReset(&s->z);
	else if (rc != Z_OK && rc != Z_BUF_ERROR)
		*s->fault = "the gzip data is damaged";
}

/* What came before a fault is delivered first. */
static ssize_t read_gzip(struct stream *s, char *buf, size_t size)
{
	size = OSMO_MIN(size, BUFFER_SIZE);
	s->z.next_out = (uint8_t *)buf;
	s->z.avail_out = size;
	while (!*s->fault) {
		ssize_t n;

		inflate_some(s);
		if (s->z.avail_out < size)
			return (ssize_t)(size - s->z.avail_out);
		if (s->z.avail_in || *s->fault)
			continue;
		n = read_some(s, s->in, sizeof(s->in));
		if (n < 0 || (!n && !s->in_member))
			return n;
		if (!n)
			*s->fault = "the gzip data is cut short";
		s->z.next_in = s->in;
		s->z.avail_in = n;
	}
	errno = EIO;
	return -1;
}

static ssize_t read_stream(void *cookie, char *buf, size_t size)
{
	struct stream *s = cookie;

	return s->is_gzip ? read_gzip(s, buf, size) : read_plain(s, buf, size);
}

static int close_stream(void *cookie)
{
	struct stream *s = cookie;

	if (s->is_gzip)
		inflateEnd(&s->z);
	close(s->fd);
	free(s);
	return 0;
}

FILE *ss_stream_open(const char *path, uint64_t *octets, const char **fault)
{
	int fd = strcmp(path, "-") != 0 ? open(path, O_RDONLY | O_CLOEXEC) : dup(STDIN_FILENO);
	struct stream *s;
	FILE *file;
	ssize_t n;

	*fault = NULL;
	if (fd < 0)
		return NULL;
	s = calloc(1, sizeof(*s));
	OSMO_ASSERT(s);
	s->fd = fd;
	s->octets = octets;
	s->fault = fault;
	s->z.next_in = s->in;
	/* An error here comes again with the first read. */
	while (s->z.avail_in < 2 && (n = read_some(s, s->in + s->z.avail_in, 2 - s->z.avail_in)) > 0)
		s->z.avail_in += n;
	s->is_gzip = s->in[0] == 0x1f && s->in[1] == 0x8b;
	if (s->is_gzip && inflateInit2(&s->z, GZIP_ONLY) != Z_OK)
		*fault = "zlib cannot start";
	file = fopencookie(s, "r", (cookie_io_functions_t){ .read = read_stream, .close = close_stream });
	OSMO_ASSERT(file);
	setvbuf(file, s->out, _IOFBF, sizeof(s->out));
	__fsetlocking(file, FSETLOCKING_BYCALLER);
	return file;
}
