/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the rules about behaviour over time share with the stage that keeps their state. */
#pragma once

#include "rules/message.h"

#define SS_MAX_CHARGES 32

struct ss_charges {
	unsigned int len;
	struct ss_charge at[SS_MAX_CHARGES];
	const char *text[SS_MAX_CHARGES]; /* what the bucket limits */
};

/* A sender is watched as its GT, and as its network, since it may change either. */
#define SS_CONDUCTS 2

void ss_rate_charges(const struct ss_message *m, struct ss_charges *charges);
void ss_flood_charges(const struct ss_message *m, struct ss_charges *charges);
uint64_t ss_conduct_key_of_gt(const struct ss_state *state, ss_number gt);
void ss_conduct_keys(const struct ss_state *state, const struct ss_party *sender, uint64_t keys[SS_CONDUCTS]);
bool ss_gt_scans(const struct ss_message *m);
unsigned int ss_possible_senders(const struct ss_invoke *invoke);
unsigned int ss_allowed_kinds(const struct ss_message *m);

/* A message that a sender sends of its own accord, and so may be trying an address with. */
static inline bool ss_is_attempt(const struct ss_message *m)
{
	enum ss_sccp_kind kind = m->envelope.sccp.kind;

	if (kind == SS_SCCP_MANAGEMENT)
		return m->envelope.management.only_asks;
	return !m->dialogue && (kind == SS_SCCP_DATA || (kind == SS_SCCP_CONNECTION && m->envelope.sccp.called.raw.p));
}

/* A subsystem test names it after the message type. */
static inline uint8_t ss_tried_ssn(const struct ss_message *m)
{
	const struct ss_sccp *sccp = &m->envelope.sccp;

	return sccp->kind == SS_SCCP_MANAGEMENT ? sccp->data.p[1] : sccp->called.ssn;
}
