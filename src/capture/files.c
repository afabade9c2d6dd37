/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Reads several captures as one, in the order of time. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include <osmocom/core/talloc.h>
#include <pcap/pcap.h>

#include "base/clock.h"
#include "capture/capture.h"
#include "capture/pcapng.h"
#include "capture/progress.h"
#include "capture/stream.h"

/* libpcap reads pcap, but not a pcapng file whose interfaces differ. */
struct file {
	const char *path;
	/* Both are NULL before its time has come, and after its end. */
	pcap_t *pcap;
	struct ss_pcapng *pcapng;
	const char *fault; /* of its compression */
	bool done;
	uint64_t frame;
	struct ss_record next;
};

static bool is_open(const struct file *file)
{
	return file->pcap || file->pcapng;
}

static void close_file(struct file *file)
{
	if (file->pcap)
		pcap_close(file->pcap);
	file->pcap = NULL;
	TALLOC_FREE(file->pcapng);
}

static void fail(struct ss_capture *capture, struct file *file, const char *cause)
{
	ss_progress_clear();
	fprintf(stderr, "%s: %s: ", program_invocation_short_name, file->path);
	if (is_open(file))
		fprintf(stderr, "cut short or damaged after frame %llu: ", (unsigned long long)file->frame);
	fprintf(stderr, "%s\n", file->fault ? file->fault : cause);
	capture->failed_files++;
	file->done = true;
}

static bool next_of_pcap(pcap_t *pcap, struct ss_record *record, const char **fault)
{
	struct pcap_pkthdr *header;
	int rc = pcap_next_ex(pcap, &header, &record->data.p);

	if (rc != 1) {
		*fault = rc == PCAP_ERROR_BREAK ? NULL : pcap_geterr(pcap);
		return false;
	}
	record->data.len = header->caplen;
	record->sent_len = header->len;
	record->time_us = (uint32_t)header->ts.tv_sec * SS_SECOND + (uint32_t)header->ts.tv_usec;
	return true;
}

static void advance(struct ss_capture *capture, struct file *file)
{
	const char *fault;

	if (file->pcap ? next_of_pcap(file->pcap, &file->next, &fault) :
			 ss_pcapng_next(file->pcapng, &file->next, &fault)) {
		file->frame++;
		return;
	}
	if (fault)
		fail(capture, file, fault);
	file->done = true;
	close_file(file);
}

static void open_file(struct ss_capture *capture, struct file *file)
{
	FILE *stream = ss_stream_open(file->path, &capture->octets, &file->fault);
	char error[PCAP_ERRBUF_SIZE];
	const char *fault = error;

	file->frame = 0;
	file->next = (struct ss_record){ 0 };
	if (!stream) {
		fail(capture, file, strerror(errno));
		return;
	}
	if (ungetc(getc(stream), stream) == SS_PCAPNG_FIRST_OCTET)
		file->pcapng = ss_pcapng_open(capture, stream, &fault);
	else if ((file->pcap = pcap_fopen_offline(stream, error)))
		file->next.link_type = pcap_datalink(file->pcap);
	if (is_open(file)) {
		advance(capture, file);
		return;
	}
	fail(capture, file, fault);
	fclose(stream);
}

static void read_frame(struct ss_capture *capture, const struct file *file, unsigned int index)
{
	const struct ss_record *record = &file->next;

	capture->origin = (struct ss_origin){
		.time_us = record->time_us,
		.frame = file->frame,
		.file = index,
		.interface = record->interface,
		.missing = record->sent_len - OSMO_MIN(record->data.len, record->sent_len),
	};
	ss_capture_frame(capture, record->link_type, record->data);
	if (capture->on_frame)
		capture->on_frame(capture->priv);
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
			*until = OSMO_MIN(*until, OSMO_MAX(first->next.time_us, file->next.time_us));
		if (!first || file->next.time_us < first->next.time_us)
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
		if (!is_open(file))
			open_file(capture, file);
		while (!file->done && file->next.time_us <= until) {
			read_frame(capture, file, file - files);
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
