/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The engine below SCCP: ISUP, management, and the adaptation layers. */
#include "sequence.h"
#include "proto/ss7/state/state.h"

static struct osmo_sigscreen *engine;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char line[SS_LINE_SIZE];

	osmo_sigscreen_verdict_json(line, sizeof(line), verdict);
}

static void on_line(void *priv, const char *line)
{
	OSMO_ASSERT(*line);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	engine = load_engine(on_verdict, "doc/examples/gateway-screening.cfg");
	return 0;
}

/* The figures are kept by differences, so a missed one shows here. */
static void check_figures(const struct ss_circuits *circuits)
{
	const struct ss_trunk *t;
	uint32_t seen = 0;

	ss_table_for_each (t, &circuits->trunks, 0) {
		OSMO_ASSERT(t->seen && t->talking <= t->busy && t->busy <= t->seen && t->blocked <= t->seen);
		seen += t->seen;
	}
	OSMO_ASSERT(seen == circuits->all.table.used);
}

static void prepare(uint8_t flags, uint8_t *message, struct osmo_sigscreen_input *input)
{
	static const enum osmo_sigscreen_transport transports[] = { OSMO_SIGSCREEN_MTP3, OSMO_SIGSCREEN_M3UA,
								    OSMO_SIGSCREEN_SUA, OSMO_SIGSCREEN_M2PA };
	static const char *const asps[] = { "ipx", "core", "ansi", NULL };

	input->transport = transports[flags >> 2 & 3];
	input->asp = asps[flags & 3];
	input->time_us += (flags >> 4) * SS_SECOND;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	submit_all(engine, (struct ss_span){ data, size }, prepare);
	check_figures(&ss7_state(ss_engine_state(engine))->circuits);
	ss_list_circuits(engine, on_line, NULL);
	return 0;
}
