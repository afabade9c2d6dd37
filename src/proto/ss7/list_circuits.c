/* SPDX-License-Identifier: GPL-2.0-or-later */
/* How the circuits between each pair of point codes are used. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "event/text.h"
#include "proto/ss7/ss7.h"

#define MAX_LISTED 1000

static int by_point_codes(const void *a, const void *b)
{
	const uint32_t *x = (*(const struct ss_trunk *const *)a)->pcs, *y = (*(const struct ss_trunk *const *)b)->pcs;

	return x[0] != y[0] ? (int)x[0] - (int)y[0] : (int)x[1] - (int)y[1];
}

unsigned int ss_list_circuits(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
			      void *priv)
{
	const struct ss_table *trunks = &ss7_state(ss_engine_state(engine))->circuits.trunks;
	struct ss_point_code_format format = ss_engine_policy(engine)->pc_format;
	const struct ss_trunk *listed[MAX_LISTED], *t;
	char line[SS_LINE_SIZE];
	unsigned int n = 0;

	for (ss_ref cursor = 0; n < MAX_LISTED && (t = ss_table_next(trunks, &cursor, 0));)
		listed[n++] = t;
	qsort((void *)listed, n, sizeof(const struct ss_trunk *), by_point_codes);
	for (unsigned int i = 0; i < n; i++) {
		t = listed[i];
		snprintf(line, sizeof(line),
			 "%s - %s: %u seen, %u busy, %u blocked; %" PRIu64 " attempts, %" PRIu64 " answered, %" PRIu64
			 " s of conversation",
			 SS_POINT_CODE_STR(format, t->pcs[0]), SS_POINT_CODE_STR(format, t->pcs[1]), t->seen, t->busy,
			 t->blocked, t->attempts, t->answered,
			 (uint64_t)(ss_trunk_talked_us(t, ss_engine_state(engine)->now_us) / SS_SECOND));
		print(priv, line);
	}
	if (trunks->used > n) {
		snprintf(line, sizeof(line), "%u more pairs of point codes are not listed", trunks->used - n);
		print(priv, line);
	}
	return n;
}
