/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What has happened lately: findings, their senders, and the stopped messages themselves. */
#pragma once

#include "report/top.h"

#define SS_LATEST_FINDINGS 1000
#define SS_LATEST_STOPPED 1000
#define SS_LATEST_STOPPED_BYTES (1 << 20)

struct ss_latest {
	uint64_t n_findings; /* ever */
	struct ss_event findings[SS_LATEST_FINDINGS];
	struct ss_top *senders;

	uint64_t first_stopped, next_stopped;
	uint64_t starts[SS_LATEST_STOPPED], start, end; /* of pcap records, counted in all the octets ever kept */
	uint8_t ring[SS_LATEST_STOPPED_BYTES];
};

struct ss_latest *ss_latest_alloc(void *ctx, uint64_t secret);
void ss_latest_add(struct ss_latest *latest, const struct osmo_sigscreen_verdict *verdict,
		   const struct ss_event *event);
/* The stopped messages as a whole file. Its length is talloc's. */
uint8_t *ss_latest_pcap(const struct ss_latest *latest);
