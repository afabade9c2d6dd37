/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Cuts the octets of one direction of a TCP connection into Diameter messages. */
#pragma once

#include "capture/capture.h"

struct ss_diameter_stream {
	uint8_t *buf; /* what is not yet a whole message */
	size_t len;
	size_t skip; /* the rest of a message that is too long */
	bool in_step; /* buf begins with a header; otherwise one is being looked for */
	bool is_certain; /* it has been in step */
};

/* Where the first header may begin, judged by as much of it as there is; data.len if nowhere. */
size_t ss_diameter_find_header(const struct ss_origin *origin, struct ss_span data);
/* Whether a header that began in the last segment is still plausible with this one. */
bool ss_diameter_stream_goes_on(const struct ss_diameter_stream *s, const struct ss_origin *origin,
				struct ss_span data);
/* ctx owns the buffer. */
void ss_diameter_stream_read(struct ss_capture *capture, void *ctx, struct ss_diameter_stream *s, struct ss_span data);

#define SS_DIAMETER_SIGN_LEN 28 /* a message's header and an AVP's */
