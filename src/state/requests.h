/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter requests that wait for their answer. */
#pragma once

#include "state/shared_table.h"

struct ss_requests {
	struct ss_shared_table all;
};

void ss_requests_init(struct ss_requests *requests, uint64_t secret);
void ss_requests_release(struct ss_requests *requests);
void ss_requests_advance(struct ss_requests *requests, uint64_t now_us);
