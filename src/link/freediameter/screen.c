/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "link/freediameter/screen.h"

#include <osmocom/core/stats.h>
#include <osmocom/core/timer.h>

#include "link/freediameter/detour.h"
#include "link/freediameter/unanswered.h"
#include "proto/diameter/message.h"
#include "service/service.h"
#include "vty/vty.h"

/* So that timers and the VTY get their turn. */
#define MAX_AT_ONCE 256
/* While the routing is this far behind, messages stay in the backlog, where each peer has its share. */
#define MAX_WAITING 512
#define RETRY_US 2000

enum {
	CTR_UNREADABLE,
	CTR_UNMATCHED,
	CTR_QUEUE_FULL,
	CTR_SERVICE,
};

static const struct rate_ctr_desc counters[] = {
	[CTR_UNREADABLE] = { "guard:unreadable", "Messages refused as unsafe for freeDiameter" },
	[CTR_UNMATCHED] = { "guard:unmatched", "Answers that freeDiameter had no request for" },
	[CTR_QUEUE_FULL] = { "queue:full", "Messages discarded unscreened at a full backlog" },
	[CTR_SERVICE] = SS_SERVICE_COUNTERS,
};

static const struct rate_ctr_group_desc counter_group = {
	"screening:relay", "Screening relay", OSMO_STATS_CLASS_GLOBAL, ARRAY_SIZE(counters), counters,
};

static struct osmo_timer_list retry_timer;

/* Of a forwarded message: an orphan that is only monitored, or a relay's error. */
static bool leaves_request_open(const struct ss_message *m)
{
	return !diameter(m)->is_request &&
	       (!diameter(m)->request || (!m->link->trusted && ss_diameter_is_relays_error(&diameter(m)->wire)));
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	/* NOLINTNEXTLINE(performance-no-int-to-ptr) */
	struct ss_arrived *a = (struct ss_arrived *)(uintptr_t)verdict->input->user[0];

	ss_report_verdict(g_service.report, verdict);
	if (verdict->action < OSMO_SIGSCREEN_REJECT) {
		if (leaves_request_open(verdict->message))
			ss_unanswered_keep_way_back(a);
		ss_detour_pass(a);
	} else if (verdict->answer.len) {
		ss_detour_answer(a, verdict->answer.p, verdict->answer.len);
	} else {
		ss_unanswered_keep(a);
		ss_detour_drop(a);
	}
}

/* The engine does not go by the hop-by-hop id, and must not learn from an answer that nobody gets. */
static bool engine_would_match(const struct osmo_sigscreen_input *input)
{
	struct ss_state *state = ss_engine_state(g_service.engine);
	struct ss_diameter d;

	ss_decode_diameter((struct ss_span){ input->data, input->len }, &d);
	return ss_request_find(diameter_requests(state), &d, false, ss_state_now(state)) ||
	       ss_request_find(diameter_requests(state), &d, true, ss_state_now(state));
}

static void submit(struct ss_arrived *a)
{
	struct osmo_sigscreen_input input = a->input;
	uint8_t *bytes = a->bytes;

	if (a->is_unmatched && a->msg)
		ss_unanswered_match(a);
	if (input.refused || a->is_unmatched)
		rate_ctr_inc2(g_service.counters, input.refused ? CTR_UNREADABLE : CTR_UNMATCHED);
	if (a->is_unmatched && !input.refused && engine_would_match(&input))
		input.refused = "the answer has the wrong hop-by-hop id, or comes from the wrong peer";
	input.time_us = ss_service_now();

	/* The engine reads on after the verdict has freed a, which the lock defers. It copies what it holds. */
	a->bytes = NULL;
	urcu_bp_read_lock();
	if (!osmo_sigscreen_submit(g_service.engine, &input))
		ss_detour_pass(a);
	urcu_bp_read_unlock();
	free(bytes);
}

void ss_screen_backlog(void)
{
	for (int i = 0; i < MAX_AT_ONCE; i++) {
		struct ss_arrived *a;

		if (ss_detour_waiting() >= MAX_WAITING) {
			osmo_timer_schedule(&retry_timer, 0, RETRY_US);
			return;
		}
		a = ss_backlog_pop();
		if (!a)
			return;
		submit(a);
	}
	ss_backlog_wake();
}

static void on_retry(void *data)
{
	ss_screen_backlog();
}

void ss_screen_count_refusals(void)
{
	unsigned int n = ss_backlog_take_refusals();

	if (!n)
		return;
	rate_ctr_add(rate_ctr_group_get_ctr(g_service.counters, CTR_QUEUE_FULL), (int)n);
	LOGP(DSCREEN, LOGL_ERROR, "The backlog is full: %u messages discarded\n", n);
}

/* The peers have gone by now. */
void ss_screen_finish(void)
{
	struct ss_arrived *a;

	osmo_timer_del(&retry_timer);
	while ((a = ss_backlog_pop()))
		ss_detour_drop(a);
	osmo_sigscreen_flush(g_service.engine);
	ss_unanswered_finish();
}

DEFUN(show_relay, show_relay_cmd, "show screening relay", SS_SHOW_STR "What waits inside the Diameter relay\n")
{
	SS_VTY_LINE(vty, "Places in use in the backlog: %u", ss_backlog_used());
	SS_VTY_LINE(vty, "Screened, and waiting for the routing: %u", ss_detour_waiting());
	SS_VTY_LINE(vty, "Places in use by requests that wait for another answer: %u", ss_unanswered_used());
	return CMD_SUCCESS;
}

void ss_screen_init(void *ctx)
{
	static const struct ss_front_end front_end = { .counters = &counter_group, .on_verdict = on_verdict };

	ss_service_init(ctx, &front_end);
	ss_unanswered_init(ctx);
	osmo_timer_setup(&retry_timer, on_retry, NULL);
	install_element_ve(&show_relay_cmd);
}
