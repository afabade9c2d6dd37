/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7's state as lines for people to read, at the VTY or after a scan. */
#include <stdio.h>
#include <inttypes.h>
#include <stdlib.h>

#include "event/text.h"
#include "proto/ss7/ss7.h"

#define MAX_TRUNKS_LISTED 1000

struct printer {
	void (*print)(void *priv, const char *line);
	void *priv;
};

#define PRINT(p, ...) \
	do { \
		char line_[SS_LINE_SIZE]; \
		snprintf(line_, sizeof(line_), __VA_ARGS__); \
		(p)->print((p)->priv, line_); \
	} while (0)

static void print_remedy(const struct printer *p, const struct ss_suggestion *s, const struct ss_operator *of_hlr,
			 const struct ss_operator *of_guests)
{
	if (of_hlr && of_guests) {
		PRINT(p, " group %s-%s", of_guests->name, of_hlr->name);
		PRINT(p, "  member operator %s", of_guests->name);
		PRINT(p, "  member operator %s", of_hlr->name);
		PRINT(p, "  shared-core");
		return;
	}
	if (of_hlr || of_guests)
		PRINT(p, " operator %s", of_hlr ? of_hlr->name : of_guests->name);
	else
		PRINT(p, " operator PLMN%s", SS_NUMBER_STR(s->imsi_prefix));
	if (!of_hlr)
		PRINT(p, "  gt %s", SS_NUMBER_STR(s->hlr));
	if (!of_guests)
		PRINT(p, "  imsi-prefix %s", SS_NUMBER_STR(s->imsi_prefix));
}

/* What guests' HLRs show about the numbering plan, as configuration lines to review. Judged by the policy in force, so
 * one that has been taken up is no longer listed. */
unsigned int ss_list_suggestions(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
				 void *priv)
{
	const struct ss_policy *policy = ss_engine_policy(engine);
	const struct ss_state *state = ss_engine_state(engine);
	const struct printer p = { print, priv };
	const struct ss_suggestion *s;
	unsigned int n = 0;

	ss_table_for_each (s, &ss7_state(state)->suggestions, ss_state_now(state)) {
		const struct ss_operator *of_hlr = ss_owner(policy, s->hlr);
		const struct ss_operator *of_guests = ss_imsi_owner(policy, s->imsi);

		if (ss_same(of_hlr, of_guests))
			continue;
		PRINT(&p, " ! HLR %s (%s) accepted %u registration%s of IMSIs %s... (%s)", SS_NUMBER_STR(s->hlr),
		      ss_operator_name(of_hlr), s->registrations, s->registrations == 1 ? "" : "s",
		      SS_NUMBER_STR(s->imsi_prefix), ss_operator_name(of_guests));
		print_remedy(&p, s, of_hlr, of_guests);
		PRINT(&p, "  exit");
		n++;
	}
	return n;
}

static int by_point_codes(const void *a, const void *b)
{
	const uint32_t *x = (*(const struct ss_trunk *const *)a)->pcs, *y = (*(const struct ss_trunk *const *)b)->pcs;

	return x[0] != y[0] ? (int)x[0] - (int)y[0] : (int)x[1] - (int)y[1];
}

/* How the circuits between each pair of point codes are used. */
unsigned int ss_list_circuits(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
			      void *priv)
{
	const struct ss_table *trunks = &ss7_state(ss_engine_state(engine))->circuits.trunks;
	struct ss_point_code_format format = ss_engine_policy(engine)->pc_format;
	const struct ss_trunk *listed[MAX_TRUNKS_LISTED], *t;
	const struct printer p = { print, priv };
	unsigned int n = 0;

	for (ss_ref cursor = 0; n < MAX_TRUNKS_LISTED && (t = ss_table_next(trunks, &cursor, 0));)
		listed[n++] = t;
	qsort((void *)listed, n, sizeof(const struct ss_trunk *), by_point_codes);
	for (unsigned int i = 0; i < n; i++) {
		t = listed[i];
		PRINT(&p,
		      "%s - %s: %u seen, %u busy, %u blocked; %" PRIu64 " attempts, %" PRIu64 " answered, %" PRIu64
		      " s of conversation",
		      SS_POINT_CODE_STR(format, t->pcs[0]), SS_POINT_CODE_STR(format, t->pcs[1]), t->seen, t->busy,
		      t->blocked, t->attempts, t->answered,
		      (uint64_t)(ss_trunk_talked_us(t, ss_engine_state(engine)->now_us) / SS_SECOND));
	}
	if (trunks->used > n)
		PRINT(&p, "%u more pairs of point codes are not listed", trunks->used - n);
	return n;
}
