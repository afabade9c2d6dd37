/* SPDX-License-Identifier: GPL-2.0-or-later */
/* osmo-sigscreen-scan: the daemon's verdicts from captures, on their own clock. */
#include <errno.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/core/talloc.h>

#include "audit/account.h"
#include "audit/legs.h"
#include "audit/summary.h"
#include "capture/progress.h"
#include "proto/ss7/message.h"

static struct ss_scan scan;
static const struct ss_job *job;
static struct ss_recent *legs;
static bool shows_progress;

static struct osmo_sigscreen *load_engine(const char *path)
{
	struct osmo_sigscreen *engine = osmo_sigscreen_alloc(scan.ctx, job->on_verdict, &scan);
	const struct ss_policy *policy;
	const char *directory, *fault;
	char error[1024];

	OSMO_ASSERT(engine);
	ss_engine_hooks(engine)->reports_route_management = true;
	if (osmo_sigscreen_load(engine, path, error, sizeof(error)))
		ss_scan_fail("%s", error);
	policy = ss_engine_policy(engine);
	if (!policy->screens)
		fprintf(stderr, "osmo-sigscreen-scan: %s has no 'screening' node, so every message passes\n", path);
	if (policy->warning)
		fprintf(stderr, "osmo-sigscreen-scan: %s: %s\n", path, policy->warning);
	/* Approved node profiles decide verdicts as the configuration does. */
	directory = ss_policy_word(policy, SS_ST_STATE_DIRECTORY, 2);
	fault = directory ? ss_profiles_load(scan.ctx, &ss7_state(ss_engine_state(engine))->profiles, directory) : NULL;
	if (fault)
		fprintf(stderr, "osmo-sigscreen-scan: %s; some approved node profiles may be missing\n", fault);
	return engine;
}

/* Whatever either configuration or the command line keeps out is kept out. */
static void settle_privacy(void)
{
	struct ss_privacy *privacy = &ss_scan_policy(scan.engine)->privacy;
	struct ss_privacy *other = scan.other ? &ss_scan_policy(scan.other)->privacy : privacy;
	unsigned int omit = privacy->omit | other->omit | scan.options.omit;
	const char *fault;

	if (!privacy->has_pseudonyms)
		*privacy = *other;
	fault = scan.options.key_file ? ss_privacy_read_key(privacy, scan.options.key_file) : NULL;
	if (fault)
		ss_scan_fail("%s: %s", scan.options.key_file, fault);
	privacy->omit = omit;
	*other = *privacy;
	scan.privacy = privacy;
}

static void on_message(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	struct ss7_message room;
	struct ss_message *m = input->transport == OSMO_SIGSCREEN_DIAMETER ? NULL : &room.core;

	if (m)
		ss7_read_envelope(m, scan.engine, input);
	if (ss_is_second_leg(legs, input, m, origin))
		scan.second_legs++;
	else if (job->submit)
		job->submit(&scan, input);
	else
		ss_engine_submit(scan.engine, input, m);
}

static void on_frame(void *priv)
{
	if (job->on_frame)
		job->on_frame(&scan);
	if (shows_progress)
		ss_progress_update(scan.capture);
}

static bool is_peer(void *priv, int family, const uint8_t *address)
{
	return ss_is_interconnect_address(ss_engine_policy(scan.engine), family, address);
}

static void give_account(void)
{
	const struct ss_capture *capture = scan.capture;
	bool is_in_summary = job == &ss_job_findings && scan.options.format == SS_FORMAT_TEXT;

	/* --explain is about one frame, and stops there. Set-ups are judged, so they alone are nothing to point out. */
	if (!is_in_summary && !scan.options.explain &&
	    ss_capture_others(capture) > capture->others[SS_OTHER_SCTP_SETUP])
		ss_account_others(stderr, capture, scan.privacy);
	ss_account_unread(stderr, capture, &(struct ss_privacy){ 0 });
	if (!scan.options.explain)
		ss_account_nothing_found(stderr, capture);
}

int main(int argc, char **argv)
{
	const struct ss_options *o = &scan.options;
	bool is_whole;

	ss_options_parse(&scan.options, argc, argv);
	job = o->compare ? &ss_job_compare :
	      o->explain ? &ss_job_explain :
	      o->propose ? &ss_job_propose :
			   &ss_job_findings;
	/* Findings in a live capture should not wait for a buffer to fill. */
	if (!o->all && !strcmp(o->paths[0], "-"))
		setlinebuf(stdout);
	scan.ctx = talloc_named_const(NULL, 1, "osmo-sigscreen-scan");
	osmo_init_logging2(scan.ctx, NULL);
	scan.engine = load_engine(o->config);
	scan.other = o->compare ? load_engine(o->compare) : NULL;
	settle_privacy();

	legs = ss_recent_alloc(scan.ctx);
	scan.capture = ss_capture_alloc(scan.ctx);
	scan.capture->on_message = on_message;
	scan.capture->on_frame = on_frame;
	scan.capture->is_peer = is_peer;
	if (job->start)
		job->start(&scan);
	shows_progress = ss_progress_start();
	ss_capture_read_files(scan.capture, o->paths, o->n_paths);
	ss_progress_clear();
	osmo_sigscreen_flush(scan.engine);
	if (scan.other)
		osmo_sigscreen_flush(scan.other);
	is_whole = job->finish(&scan);
	if (fflush(stdout) || ferror(stdout))
		ss_scan_fail("cannot write the output: %s", strerror(errno));
	give_account();
	return !is_whole || ss_account_has_gaps(scan.capture) ? SS_EXIT_NOT_READ : 0;
}
