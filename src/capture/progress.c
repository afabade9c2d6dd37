/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "capture/progress.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define FIRST_AFTER_MS 1000
#define EVERY_MS 250

static uint64_t started_ms, due_ms;
static int shown; /* characters */

static uint64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
	return (uint64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

bool ss_progress_start(void)
{
	started_ms = now_ms();
	due_ms = isatty(STDERR_FILENO) ? started_ms + FIRST_AFTER_MS : UINT64_MAX;
	return due_ms != UINT64_MAX;
}

void ss_progress_update(const struct ss_capture *capture)
{
	uint64_t now = now_ms();
	char share[32] = "";

	if (now < due_ms)
		return;
	due_ms = now + EVERY_MS;
	/* A file that is still being written outgrows its size. */
	if (capture->total_octets)
		snprintf(share, sizeof(share), "%" PRIu64 "%%, ",
			 OSMO_MIN(capture->octets * 100 / capture->total_octets, 100));
	shown = fprintf(stderr, "\rScanning: %s%" PRIu64 " frames in %" PRIu64 " s", share, capture->frames,
			(now - started_ms) / 1000);
}

void ss_progress_clear(void)
{
	if (shown > 0)
		fprintf(stderr, "\r%*s\r", shown - 1, "");
	shown = 0;
}
