/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The engine below SCCP, on sequences of messages: ISUP, management, and the adaptation layers. Each is an octet of
 * flags, two of length, and the message. The policy is the file that FUZZ_CONFIG names. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>

#include "report/text.h"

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
	const char *path = getenv("FUZZ_CONFIG");
	char error[512];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	if (osmo_sigscreen_load(engine, path ? path : "doc/examples/gateway-screening.cfg", error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		exit(1);
	}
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const enum osmo_sigscreen_transport transports[] = { OSMO_SIGSCREEN_MTP3, OSMO_SIGSCREEN_M3UA,
								    OSMO_SIGSCREEN_SUA, OSMO_SIGSCREEN_M2PA };
	static const char *const asps[] = { "ipx", "core", "ansi", NULL };
	static uint64_t now_us;
	struct ss_span in = { data, size };

	/* Long enough for the circuits that the last input left to have expired. */
	now_us = (now_us + SS_SECOND * 8 * SS_DAY_SECONDS) % (SS_SECOND << 31);
	while (in.len > 3) {
		uint8_t flags = ss_span_take_u8(&in);
		size_t len = ss_load16be(ss_span_take(&in, 2).p);
		struct ss_span message = ss_span_take(&in, OSMO_MIN(len, in.len));
		uint8_t *copy = memcpy(malloc(message.len), message.p, message.len);

		now_us += (flags >> 4) * SS_SECOND;
		osmo_sigscreen_submit(engine, &(struct osmo_sigscreen_input){ .transport = transports[flags >> 2 & 3],
									      .data = copy,
									      .len = message.len,
									      .time_us = now_us,
									      .asp = asps[flags & 3] });
		free(copy);
	}
	osmo_sigscreen_flush(engine);
	check_figures(&engine->state.circuits);
	ss_list_circuits(engine, on_line, NULL);
	return 0;
}
