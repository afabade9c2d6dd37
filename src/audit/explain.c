/* SPDX-License-Identifier: GPL-2.0-or-later */
/* --explain: one frame's messages, and how each rule fares with them. */
#include "audit/explain.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "audit/listing.h"
#include "capture/progress.h"
#include "proto/ss7/message.h"

/* What a frame has added to these tells why it has no message. */
static struct counts {
	uint64_t second_legs, retransmissions, submitted, management;
	uint64_t unread[SS_NUM_UNREAD];
} counts, before;

static uint64_t awaited; /* verdicts */
static bool found, has_printed;

static void start_paragraph(void)
{
	ss_progress_clear();
	if (has_printed)
		putchar('\n');
	has_printed = true;
}

/* The grace would hold under `mode enforce` too. */
static const char *softener(const struct osmo_sigscreen_verdict *verdict, unsigned int rule)
{
	for (unsigned int i = 0; i < verdict->n_findings; i++) {
		if (verdict->findings[i].rule == rule && verdict->findings[i].enforced > verdict->findings[i].action)
			return "mode monitor";
	}
	return "the start-up grace";
}

static void print_action(const struct osmo_sigscreen_verdict *verdict, const struct ss_event *event, unsigned int rule,
			 const struct ss_trial *trial)
{
	const struct ss_message *m = verdict->message;

	printf("MATCHED: %s", ss_action_name(trial->action));
	if ((int)trial->action != trial->configured.value)
		printf(", softened by %s from %s", softener(verdict, rule), ss_action_name(trial->configured.value));
	if (trial->configured.from.scope) {
		printf(", as set for ");
		ss_explain_scope(m, event, trial->configured.from.scope);
	} else {
		printf(", the default");
	}
	putchar('\n');
}

static const char *kind_of(const struct ss_message *m)
{
	if (m->protocol != &ss_ss7)
		return m->protocol->name;
	return ss7(m)->envelope.sccp.kind == SS_SCCP_DATA ? "SS7" : "SS7 other than connectionless SCCP data";
}

static void print_rule(const struct ss_scan *scan, const struct osmo_sigscreen_verdict *verdict,
		       const struct ss_event *event, unsigned int rule)
{
	const struct ss_message *m = verdict->message;
	struct ss_event alone;
	struct ss_trial trial;

	ss_try_rule(m, rule, NULL, &trial);
	printf("  %-20s ", ss_rule_id(m->policy, rule));
	switch (trial.result) {
	case SS_TRIAL_OTHER_DIRECTION:
		printf("not applicable: it does not judge %s messages\n",
		       get_value_string(ss_direction_names, m->direction));
		return;
	case SS_TRIAL_OTHER_KIND:
		printf("not applicable: it does not judge %s\n", kind_of(m));
		return;
	case SS_TRIAL_NO_MATCH:
		puts("no match");
		return;
	case SS_TRIAL_WHITELISTED:
		puts("spared by the whitelist");
		break;
	case SS_TRIAL_MATCH:
		print_action(verdict, event, rule, &trial);
		break;
	}
	ss_scan_trial_event(&alone, scan, verdict, rule, &trial);
	printf("  %-20s   %s\n", "", alone.reason);
}

static void print_enforced(const struct ss_scan *scan, const struct osmo_sigscreen_verdict *verdict)
{
	struct ss_event alone;
	struct ss_trial trial;

	ss_try_rule(verdict->message, verdict->enforced_rule, NULL, &trial);
	ss_scan_trial_event(&alone, scan, verdict, verdict->enforced_rule, &trial);
	printf("Enforce:     would %s, by %s: %s\n", ss_action_name(verdict->enforced), alone.rule, alone.reason);
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_policy *policy = verdict->message->policy;
	const struct ss_scan *scan = priv;
	struct ss_event event;

	if (verdict->input->user[0] != scan->options.explain)
		return;
	awaited--;
	ss_scan_event(&event, scan, verdict);
	start_paragraph();
	printf("%s%s at %s\n", SS_PLACE_STR(&event), event.what, SS_TIME_STR(event.time_us));
	ss_explain_message(verdict->message, &event);
	puts(policy->screens ? "Rules:" : "Rules:       none, without a 'screening' node");
	for (unsigned int i = 0; policy->screens && i < ss_rule_total(policy); i++)
		print_rule(scan, verdict, &event, i);
	printf("Verdict:     %s", ss_action_name(event.action));
	if (*event.rule)
		printf(", by %s: %s", event.rule, event.reason);
	if (*event.returned)
		printf("; returned %s", event.returned);
	putchar('\n');
	if (ss_event_is_softened(&event))
		print_enforced(scan, verdict);
}

static void submit(struct ss_scan *scan, const struct osmo_sigscreen_input *input)
{
	bool is_wanted = input->user[0] == scan->options.explain;

	counts.submitted++;
	awaited += is_wanted;
	if (osmo_sigscreen_submit(scan->engine, input))
		return;
	counts.management++;
	awaited -= is_wanted;
}

static void remark(const struct ss_scan *scan, const char *text, const char *detail)
{
	const struct ss_origin *origin = &scan->capture->origin;
	struct ss_event place = { 0 };

	if (scan->options.n_paths > 1 && !ss_hides_networks(scan->privacy))
		place.capture = scan->options.paths[origin->file];
	if (!(scan->privacy->omit & SS_OMIT_VOLUMES))
		place.frame = origin->frame;
	start_paragraph();
	printf("%s%s%s\n", SS_PLACE_STR(&place), text, detail);
}

static void explain_the_rest(const struct ss_scan *scan)
{
	if (counts.second_legs > before.second_legs)
		remark(scan, "a second leg: an STP passes on a message that was judged in an earlier frame", "");
	if (counts.retransmissions > before.retransmissions)
		remark(scan, "a retransmission, which is not judged again", "");
	if (counts.management > before.management)
		remark(scan, "link management, which matches no rule and passes", "");
	if (counts.submitted > before.submitted || counts.second_legs > before.second_legs ||
	    counts.retransmissions > before.retransmissions)
		return;
	for (int i = 0; i < SS_NUM_UNREAD; i++) {
		if (counts.unread[i] > before.unread[i]) {
			remark(scan, "no message could be read: ", get_value_string(ss_unread_names, i));
			return;
		}
	}
	remark(scan, "no message ends in this frame: ",
	       "it holds other traffic, or a piece of a message that is judged in the frame that completes it");
}

static void on_frame(struct ss_scan *scan)
{
	struct ss_capture *capture = scan->capture;

	counts.second_legs = scan->second_legs;
	counts.retransmissions = capture->retransmissions;
	memcpy(counts.unread, capture->unread, sizeof(counts.unread));
	if (capture->origin.frame == scan->options.explain) {
		found = true;
		explain_the_rest(scan);
	}
	before = counts;
	capture->stop = found && !awaited && scan->options.n_paths == 1;
}

static bool finish(struct ss_scan *scan)
{
	if (!found)
		fprintf(stderr, "osmo-sigscreen-scan: there is no frame %" PRIu64 ": %" PRIu64 " frames were read%s\n",
			scan->options.explain, scan->capture->frames,
			scan->options.n_paths > 1 ? ", and each capture counts from 1" : "");
	return found;
}

const struct ss_job ss_job_explain = {
	.submit = submit, .on_verdict = on_verdict, .on_frame = on_frame, .finish = finish
};
