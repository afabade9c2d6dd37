/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What guests' HLRs show about the numbering plan, as configuration lines to review. */
#include <stdio.h>

#include "event/text.h"
#include "proto/ss7/ss7.h"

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

/* Judged by the policy in force, so one that has been taken up is no longer listed. Returns how many are. */
unsigned int ss_list_suggestions(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
				 void *priv)
{
	const struct printer p = { print, priv };
	const struct ss_suggestion *s;
	unsigned int n = 0;

	ss_table_for_each (s, &ss7_state(ss_engine_state(engine))->suggestions, ss_state_now(ss_engine_state(engine))) {
		const struct ss_operator *of_hlr = ss_owner(ss_engine_policy(engine), s->hlr);
		const struct ss_operator *of_guests = ss_imsi_owner(ss_engine_policy(engine), s->imsi);

		if (ss_same(of_hlr, of_guests))
			continue;
		PRINT(&p, " ! HLR %s (%s) accepted %u registration%s of IMSIs %s... (%s)", SS_NUMBER_STR(s->hlr),
		      ss_operator_name(of_hlr), s->registrations, s->registrations == 1 ? "" : "s",
		      SS_NUMBER_STR(s->imsi_prefix), ss_operator_name(of_guests));
		print_remedy(&p, s, of_hlr, of_guests);
		n++;
	}
	return n;
}
