/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The rule `rate`, and the buckets that a message draws on. */
#pragma once

#include "core/rule.h"

#define SS_MAX_CHARGES 32

struct ss_charges {
	unsigned int len;
	struct ss_charge at[SS_MAX_CHARGES];
	const char *text[SS_MAX_CHARGES]; /* what the bucket limits */
};

void ss_add_charge(struct ss_charges *charges, struct ss_charge charge, const char *text);
int ss_first_unpaid(const struct ss_message *m, const struct ss_charges *charges);
void ss_spend(struct ss_state *state, const struct ss_message *m, const struct ss_charges *charges);
void ss_spend_rates(struct ss_state *state, const struct ss_message *m);
bool ss_rate(const struct ss_message *m, struct ss_reason *reason);
