/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For the targets that give the whole engine a sequence of messages. Each is an octet of flags, two of length, and the
 * message. The policy is the file that FUZZ_CONFIG names. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>

#include "core/engine.h"
#include "event/text.h"

static inline struct osmo_sigscreen *load_engine(osmo_sigscreen_verdict_cb cb, const char *default_path)
{
	const char *path = getenv("FUZZ_CONFIG");
	struct osmo_sigscreen *engine;
	char error[512];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, cb, NULL);
	if (osmo_sigscreen_load(engine, path ? path : default_path, error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		exit(1);
	}
	return engine;
}

/* `prepare` reads the flags: it sets the transport and the link, and adds to the time. */
static inline unsigned int submit_all(struct osmo_sigscreen *engine, struct ss_span in,
				      void (*prepare)(uint8_t flags, uint8_t *message,
						      struct osmo_sigscreen_input *input))
{
	static uint64_t now_us;
	unsigned int n;

	/* Long enough for all that the last input left to have expired. */
	now_us = (now_us + SS_SECOND * 40 * SS_DAY_SECONDS) % (SS_SECOND << 31);
	for (n = 0; in.len > 3; n++) {
		uint8_t flags = ss_span_take_u8(&in);
		size_t len = ss_load16be(ss_span_take(&in, 2).p);
		struct ss_span message = ss_span_take(&in, OSMO_MIN(len, in.len));
		uint8_t *copy = memcpy(malloc(message.len), message.p, message.len);
		struct osmo_sigscreen_input input = { .data = copy, .len = message.len, .time_us = now_us };

		prepare(flags, copy, &input);
		now_us = input.time_us;
		osmo_sigscreen_submit(engine, &input);
		free(copy);
	}
	osmo_sigscreen_flush(engine);
	return n;
}
