/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads several captures as one, in the order of time. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>

#include "scan/capture.h"
#include "scan/progress.h"
#include "scan/stream.h"
#include "state/clock.h"

struct file {
	const char *path;
	pcap_t *pcap; /* NULL before its time has come, and after its end */
	const char *fault; /* of its compression */
	bool done;
	uint64_t frame, time_us;
	struct pcap_pkthdr *header;
	const u_char *data;
};

static void close_file(struct file *file)
{
	if (file->pcap)
		pcap_close(file->pcap);
	file->pcap = NULL;
}

static void fail(struct ss_capture *capture, struct file *file, const char *cause)
{
	ss_progress_clear();
	fprintf(stderr, "%s: %s: ", program_invocation_short_name, file->path);
	if (file->pcap)
		fprintf(stderr, "cut short or damaged after frame %llu: ", (unsigned long long)file->frame);
	fprintf(stderr, "%s\n", file->fault ? file->fault : cause);
	capture->failed_files++;
	file->done = true;
}

static void advance(struct ss_capture *capture, struct file *file)
{
	int rc = pcap_next_ex(file->pcap, &file->header, &file->data);

	if (rc == 1) {
		file->frame++;
		file->time_us = (uint32_t)file->header->ts.tv_sec * SS_SECOND + (uint32_t)file->header->ts.tv_usec;
		return;
	}
	if (rc != PCAP_ERROR_BREAK)
		fail(capture, file, pcap_geterr(file->pcap));
	file->done = true;
	close_file(file);
}

static void open_file(struct ss_capture *capture, struct file *file)
{
	FILE *stream = ss_stream_open(file->path, &capture->octets, &file->fault);
	char error[PCAP_ERRBUF_SIZE];

	file->frame = 0;
	file->pcap = stream ? pcap_fopen_offline(stream, error) : NULL;
	if (file->pcap) {
		advance(capture, file);
		return;
	}
	fail(capture, file, stream ? error : strerror(errno));
	if (stream)
		fclose(stream);
}

/* The file whose next frame is the earliest; *until is when another's is. */
static struct file *earliest(struct file *files, unsigned int n, uint64_t *until)
{
	struct file *first = NULL;

	*until = UINT64_MAX;
	for (struct file *file = files; file < files + n; file++) {
		if (file->done)
			continue;
		if (first)
			*until = OSMO_MIN(*until, OSMO_MAX(first->time_us, file->time_us));
		if (!first || file->time_us < first->time_us)
			first = file;
	}
	return first;
}

void ss_capture_read_files(struct ss_capture *capture, char *const *paths, unsigned int n_paths)
{
	struct file *files = talloc_zero_array(capture, struct file, n_paths), *file;
	bool knows_size = true;
	uint64_t until;

	/* A regular file is closed until its time, so that a ring of thousands needs no more descriptors than one. */
	for (unsigned int i = 0; i < n_paths; i++) {
		struct stat st;
		bool is_regular = strcmp(paths[i], "-") != 0 && !stat(paths[i], &st) && S_ISREG(st.st_mode);

		knows_size &= is_regular;
		capture->total_octets = knows_size ? capture->total_octets + st.st_size : 0;
		files[i].path = paths[i];
		open_file(capture, &files[i]);
		if (n_paths > 1 && is_regular) {
			close_file(&files[i]);
			capture->octets = 0;
		}
	}
	while (!capture->stop && (file = earliest(files, n_paths, &until))) {
		if (!file->pcap)
			open_file(capture, file);
		while (!file->done && file->time_us <= until) {
			capture->origin = (struct ss_origin){ .time_us = file->time_us,
							      .frame = file->frame,
							      .file = file - files };
			ss_capture_frame(capture, pcap_datalink(file->pcap),
					 (struct ss_span){ file->data, file->header->caplen });
			if (capture->on_frame)
				capture->on_frame(capture->priv);
			if (capture->stop)
				break;
			advance(capture, file);
		}
	}
	for (unsigned int i = 0; i < n_paths; i++)
		close_file(&files[i]);
	talloc_free(files);
	if (!capture->stop)
		ss_capture_finish(capture);
}
