/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The capture reader, on sequences of frames. Each is an octet of link type, two of length, and the frame. */
#include <stdlib.h>
#include <string.h>

#include "decode/envelope.h"
#include "scan/capture.h"

static void on_message(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	struct ss_envelope e;

	ss_decode_envelope(input, SS_VARIANT_ITU, &e);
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
		uint8_t *copy = memcpy(malloc(frame.len), frame.p, frame.len);

		capture->origin = (struct ss_origin){ .time_us = now_us };
		ss_capture_frame(capture, link_type, (struct ss_span){ copy, frame.len });
		free(copy);
	}
	ss_capture_finish(capture);
	return 0;
}
