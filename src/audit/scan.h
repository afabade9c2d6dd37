/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One run of the scan tool, and the jobs that it can do. */
#pragma once

#include "audit/options.h"
#include "capture/capture.h"
#include "core/engine.h"
#include "event/text.h"

struct ss_scan {
	void *ctx;
	struct ss_options options;
	struct osmo_sigscreen *engine, *other; /* the other is --compare's */
	const struct ss_privacy *privacy; /* the same in both */
	struct ss_capture *capture;
	uint64_t second_legs;
};

struct ss_job {
	osmo_sigscreen_verdict_cb on_verdict; /* priv is the scan */
	bool (*finish)(struct ss_scan *scan); /* false if the job was not done whole */
	/* The rest may be NULL. */
	void (*start)(struct ss_scan *scan);
	void (*submit)(struct ss_scan *scan, const struct osmo_sigscreen_input *input); /* in place of the engine's */
	void (*on_frame)(struct ss_scan *scan); /* after its messages */
};

extern const struct ss_job ss_job_findings, ss_job_compare, ss_job_explain, ss_job_propose;

/* To adjust before the first message, while nothing else reads it. */
static inline struct ss_policy *ss_scan_policy(struct osmo_sigscreen *engine)
{
	return (struct ss_policy *)ss_engine_policy(engine);
}

static inline bool ss_is_own_rule(unsigned int rule)
{
	return rule >= ss_rule_count();
}

/* Whether names and numbers of networks are kept out. */
static inline bool ss_hides_networks(const struct ss_privacy *privacy)
{
	return privacy->omit & (SS_OMIT_IDENTITY | SS_OMIT_ORIGINS);
}
