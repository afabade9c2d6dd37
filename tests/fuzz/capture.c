/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The capture reader, on sequences of frames. Each is an octet of link type, two of length, and the frame.
 * With link type 255, it is a pcapng file instead. */
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/talloc.h>

#include "proto/ss7/decode/envelope.h"
#include "capture/capture.h"
#include "capture/pcapng.h"

#define PCAPNG 255

static void on_message(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	struct ss_envelope e;

	ss_decode_envelope(input, SS_VARIANT_ITU, &e);
}

/* From a copy, so that the sanitizer knows where the frame ends. */
static void read_frame(struct ss_capture *capture, int link_type, struct ss_span frame, struct ss_origin origin)
{
	uint8_t *copy = memcpy(malloc(frame.len), frame.p, frame.len);

	capture->origin = origin;
	ss_capture_frame(capture, link_type, (struct ss_span){ copy, frame.len });
	free(copy);
}

static void read_pcapng(struct ss_capture *capture, struct ss_span content, uint64_t now_us)
{
	FILE *stream = content.len ? fmemopen((void *)content.p, content.len, "r") : NULL;
	struct ss_record record = { 0 };
	struct ss_pcapng *file;
	const char *fault;

	if (!stream)
		return;
	file = ss_pcapng_open(capture, stream, &fault);
	while (file && ss_pcapng_next(file, &record, &fault))
		read_frame(capture, record.link_type, record.data,
			   (struct ss_origin){ .time_us = now_us + record.time_us % 100000000,
					       .interface = record.interface,
					       .missing = record.sent_len - record.data.len });
	if (file)
		talloc_free(file);
	else
		fclose(stream);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static struct ss_capture *capture;
	static uint64_t now_us;
	struct ss_span in = { data, size };

	if (!capture)
		capture = ss_capture_alloc(NULL);
	capture->on_message = on_message;
	now_us += 1000000000;
	while (in.len > 3) {
		uint8_t link_type = ss_span_take_u8(&in);
		size_t len = ss_load16be(ss_span_take(&in, 2).p);
		struct ss_span frame = ss_span_take(&in, OSMO_MIN(len, in.len));

		if (link_type == PCAPNG)
			read_pcapng(capture, frame, now_us);
		else
			read_frame(capture, link_type, frame, (struct ss_origin){ .time_us = now_us });
	}
	ss_capture_finish(capture);
	return 0;
}
