/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Events as lines of JSON, appended to a file or written to a FIFO. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "event/json.h"
#include "export/lines.h"
#include "export/sink.h"

#define BATCH_LEN 65536

struct json_file {
	bool is_open;
	int fd;
	struct stat info;
	char buf[BATCH_LEN + SS_EVENT_JSON_SIZE + 1];
};

static void close_file(void *state)
{
	struct json_file *f = state;

	if (f->is_open)
		close(f->fd);
	f->is_open = false;
}

/* Rotation by renaming gives the path another file, or none. Rotation by truncating needs only O_APPEND. */
static bool ready(struct ss_sink *sink, const struct ss_target *target, void *state)
{
	struct json_file *f = state;
	struct stat now;

	if (f->is_open && !stat(target->name, &now) && now.st_dev == f->info.st_dev && now.st_ino == f->info.st_ino)
		return true;
	close_file(f);
	f->fd = ss_lines_open(target->name, &f->info);
	if (f->fd < 0)
		return ss_sink_fault(sink, "cannot open", errno == ENXIO ? "nothing reads it" : strerror(errno));
	f->is_open = true;
	ss_sink_recovered(sink);
	return true;
}

static void write_events(struct ss_sink *sink, void *state, const struct ss_event *events, unsigned int most)
{
	struct json_file *f = state;
	bool is_regular = S_ISREG(f->info.st_mode);
	/* A pipe takes up to PIPE_BUF whole or not at all. */
	size_t limit = is_regular ? BATCH_LEN : PIPE_BUF, len = 0, kept;
	unsigned int n, written;
	int error;

	for (n = 0; n < most && len < limit; n++) {
		size_t line = ss_event_json(f->buf + len, SS_EVENT_JSON_SIZE, &events[n]);

		if (n && len + line >= limit)
			break;
		len += OSMO_MIN(line, SS_EVENT_JSON_SIZE - 1);
		f->buf[len++] = '\n';
	}
	if (is_regular) {
		kept = ss_lines_append(f->fd, f->buf, len);
		error = kept < len ? errno : 0;
	} else {
		error = ss_sink_send(sink, f->fd, f->buf, len);
		kept = error ? 0 : len;
	}
	written = error ? ss_lines_count(f->buf, kept) : n;
	ss_sink_done(sink, written, n - written);
	if (error)
		ss_sink_fault(sink, "cannot write", strerror(error));
	if (error == EPIPE || error == ESTALE)
		close_file(f);
}

const struct ss_sink_driver ss_json_driver = { sizeof(struct json_file), ready, write_events, close_file };
