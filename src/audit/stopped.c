/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/stopped.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include <pcap/dlt.h>

#include "export/frames.h"

#define MAX_FRAME_LEN 262144

static FILE *file;
static uint8_t record[MAX_FRAME_LEN + SS_FRAME_OVERHEAD];
static uint64_t last_frame; /* counted over all captures */
static uint32_t serial;

static __attribute__((noreturn)) void fail(const struct ss_scan *scan)
{
	ss_scan_fail("cannot write %s: %s", scan->options.write_stopped, strerror(errno));
}

static bool is_same(const struct stat *st, const char *path, int fd_of_dash)
{
	struct stat other;

	return !(strcmp(path, "-") != 0 ? stat(path, &other) : fstat(fd_of_dash, &other)) &&
	       other.st_dev == st->st_dev && other.st_ino == st->st_ino;
}

static bool is_an_input(const struct stat *st, const struct ss_options *options)
{
	for (unsigned int i = 0; i < options->n_paths; i++) {
		if (is_same(st, options->paths[i], STDIN_FILENO))
			return true;
	}
	return is_same(st, options->config, STDIN_FILENO);
}

static void put(const struct ss_scan *scan, const struct ss_writer *w)
{
	struct ss_span written = ss_written(w);

	if (fwrite(written.p, 1, written.len, file) != written.len)
		fail(scan);
}

void ss_stopped_open(const struct ss_scan *scan)
{
	const char *path = scan->options.write_stopped;
	struct ss_writer w = SS_WRITER(record);
	struct stat st;
	int fd;

	if (scan->privacy->has_pseudonyms || scan->privacy->omit)
		ss_scan_fail("--write-stopped saves messages as they were, so it does not go with pseudonyms or "
			     "omissions, on the command line or by 'privacy' in the configuration");
	if (!strcmp(path, "-"))
		ss_scan_fail("--write-stopped needs a file, since standard output has the findings");
	/* It is emptied only once we know what it is. */
	fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0 || fstat(fd, &st))
		fail(scan);
	if (is_an_input(&st, &scan->options))
		ss_scan_fail("--write-stopped would overwrite %s, which is an input", path);
	if (!S_ISCHR(st.st_mode) && is_same(&st, "-", STDOUT_FILENO))
		ss_scan_fail("--write-stopped needs another file than standard output");
	if (S_ISREG(st.st_mode) && (fchmod(fd, 0600) || ftruncate(fd, 0)))
		fail(scan);
	file = fdopen(fd, "w");
	if (!file)
		fail(scan);
	ss_put_pcap_header(&w);
	put(scan, &w);
}

/* One that was held or put together from pieces lies elsewhere. */
static bool lies_in_frame(const struct ss_capture *capture, const struct osmo_sigscreen_input *input)
{
	struct ss_span frame = capture->frame;

	if (capture->link_type != DLT_EN10MB || !frame.len || frame.len > MAX_FRAME_LEN || capture->weight > 1)
		return false;
	return input->transport == OSMO_SIGSCREEN_SETUP || (uintptr_t)input->data - (uintptr_t)frame.p <= frame.len;
}

void ss_stopped_write(const struct ss_scan *scan, const struct osmo_sigscreen_input *input)
{
	const struct ss_capture *capture = scan->capture;
	struct ss_writer w = SS_WRITER(record);

	if (!lies_in_frame(capture, input)) {
		if (input->len)
			ss_put_pcap_message(&w, input, ++serial);
	} else if (last_frame != capture->frames) {
		last_frame = capture->frames;
		ss_put_pcap_frame(&w, input->time_us, capture->frame);
	}
	put(scan, &w);
}

void ss_stopped_close(const struct ss_scan *scan)
{
	if (fclose(file))
		fail(scan);
}
