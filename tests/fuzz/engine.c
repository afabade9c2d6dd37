/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The whole engine, on sequences of MTP3 messages. Flag 2 turns the active checks on, if the policy has them. */
#include <osmocom/core/bits.h>

#include "proto/ss7/decode/envelope.h"
#include "proto/ss7/decode/tcap.h"
#include "sequence.h"

static struct osmo_sigscreen *engine;
static unsigned int n_verdicts;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char line[SS_LINE_SIZE];
	struct ss_event event;

	osmo_sigscreen_verdict_json(line, sizeof(line), verdict);
	ss_event_fill(&event, verdict);
	ss_finding_line(line, sizeof(line), &event);
	n_verdicts++;
}

/* The id of our latest challenge or query, which no input could guess. */
static uint8_t own_id[4];

static void on_send(void *priv, const struct osmo_sigscreen_input *cause, struct ss_span message, bool is_routed)
{
	const struct osmo_sigscreen_input input = { .transport = is_routed ? OSMO_SIGSCREEN_M3UA : cause->transport,
						    .data = message.p,
						    .len = message.len };
	struct ss_envelope envelope;
	struct ss_tcap tcap;

	OSMO_ASSERT(!ss_decode_envelope(&input, SS_VARIANT_ITU, &envelope) &&
		    !ss_decode_tcap(envelope.sccp.data, &tcap));
	osmo_store32be(SS_TID_VALUE(tcap.otid), own_id);
}

static void prepare(uint8_t flags, uint8_t *message, struct osmo_sigscreen_input *input)
{
	uint8_t *placeholder = memmem(message, input->len, "OURS", sizeof(own_id));

	if (placeholder)
		memcpy(placeholder, own_id, sizeof(own_id));
	ss_engine_hooks(engine)->send = flags & 2 ? on_send : NULL;
	input->transport = OSMO_SIGSCREEN_MTP3;
	input->asp = flags & 1 ? "core" : "ipx";
	input->time_us += (flags >> 2) * SS_SECOND / 2;
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	engine = load_engine(on_verdict, "tests/acceptance/lab.cfg");
	return 0;
}

/* Every message gets one verdict, however it was held. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	unsigned int n_messages;

	n_verdicts = 0;
	n_messages = submit_all(engine, (struct ss_span){ data, size }, prepare);
	OSMO_ASSERT(n_verdicts == n_messages);
	return 0;
}
