/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each SMS sender has asked lately, and how much it has delivered. */
#pragma once

#include "base/number.h"
#include "base/shared_table.h"

struct ss_sms_state {
	struct ss_shared_table queries;
	struct ss_table senders;
	uint64_t secret;
	uint32_t query_lifetime, window; /* seconds */
};

struct ss_sms_volume {
	uint32_t queries, deliveries;
};

void ss_sms_init(struct ss_sms_state *sms, uint64_t secret);
void ss_sms_release(struct ss_sms_state *sms);
void ss_sms_note_query(struct ss_sms_state *sms, uint64_t account, uint64_t network, ss_number msisdn, uint32_t now);
bool ss_sms_was_queried(const struct ss_sms_state *sms, uint64_t network, ss_number msisdn, uint32_t now);
void ss_sms_count(struct ss_sms_state *sms, uint64_t network, bool is_known, struct ss_sms_volume more, uint32_t now);
struct ss_sms_volume ss_sms_volume(const struct ss_sms_state *sms, uint64_t network, uint32_t now);
