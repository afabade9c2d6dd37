/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Diameter decoder, and the whole engine behind it, on sequences of messages. Each is an octet of flags and
 * delay, two of length, and the message. The policy is the file that FUZZ_CONFIG names. */
#include "decode/diameter.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/core/bits.h>

#include "report/text.h"

static struct osmo_sigscreen *engine;

/* Whatever came in, a line is text, and our answer is a sound answer. */
static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char line[SS_LINE_SIZE];
	struct ss_diameter answer;
	struct ss_event event;

	osmo_sigscreen_verdict_json(line, sizeof(line), verdict);
	ss_event_fill(&event, verdict);
	ss_finding_line(line, sizeof(line), &event);
	for (const char *c = line; *c; c++)
		OSMO_ASSERT((uint8_t)*c >= ' ');
	if (!verdict->answer.len)
		return;
	OSMO_ASSERT(verdict->input->data[4] & SS_DIAMETER_REQUEST);
	ss_decode_diameter(verdict->answer, &answer);
	OSMO_ASSERT(answer.is_whole && !answer.succeeded && !(answer.flags & SS_DIAMETER_REQUEST));
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *path = getenv("FUZZ_CONFIG");
	char error[512];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	if (osmo_sigscreen_load(engine, path ? path : "tests/acceptance/lab.cfg", error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		exit(1);
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static uint64_t now_us;
	struct ss_span in = { data, size };

	/* Long enough for all that the last input left to have expired. */
	now_us = (now_us + SS_SECOND * 40 * SS_DAY_SECONDS) % (SS_SECOND << 31);
	while (in.len > 3) {
		uint8_t flags = ss_span_take_u8(&in);
		size_t len = ss_load16be(ss_span_take(&in, 2).p);
		struct ss_span message = ss_span_take(&in, OSMO_MIN(len, in.len));
		uint8_t *copy = memcpy(malloc(message.len), message.p, message.len);

		/* Or nearly every change of length would end at the header. */
		if (!(flags & 2) && message.len >= 4)
			osmo_store16be(message.len, copy + 2);
		now_us += (flags >> 2) * SS_SECOND;
		osmo_sigscreen_submit(engine, &(struct osmo_sigscreen_input){ .transport = OSMO_SIGSCREEN_DIAMETER,
									      .data = copy,
									      .len = message.len,
									      .time_us = now_us,
									      .asp = flags & 1 ? "core" : "ipx" });
		free(copy);
	}
	return 0;
}
