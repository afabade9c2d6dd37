/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Diameter decoder, and the whole engine behind it. */
#include "proto/diameter/decode.h"

#include <osmocom/core/bits.h>

#include "sequence.h"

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
	engine = load_engine(on_verdict, "tests/acceptance/lab.cfg");
	return 0;
}

static void prepare(uint8_t flags, uint8_t *message, struct osmo_sigscreen_input *input)
{
	/* Or nearly every change of length would end at the header. */
	if (!(flags & 2) && input->len >= 4)
		osmo_store16be(input->len, message + 2);
	input->transport = OSMO_SIGSCREEN_DIAMETER;
	input->asp = flags & 1 ? "core" : "ipx";
	input->time_us += (flags >> 2) * SS_SECOND;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	submit_all(engine, (struct ss_span){ data, size }, prepare);
	return 0;
}
