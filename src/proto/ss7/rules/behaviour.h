/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What the rules about behaviour over time share with the stage that keeps their state. */
#pragma once

#include "core/rate.h"
#include "proto/ss7/message.h"

/* A sender is watched as its GT, and as its network, since it may change either. */
#define SS_CONDUCTS 2

/* Of a message that ss_may_flood(). */
void ss_flood_charges(const struct ss_message *m, struct ss_charges *charges);
uint64_t ss_conduct_key_of_gt(const struct ss_state *state, ss_number gt);
void ss_conduct_keys(const struct ss_state *state, const struct ss_party *sender, uint64_t keys[SS_CONDUCTS]);
bool ss_gt_scans(const struct ss_message *m);
unsigned int ss_possible_senders(const struct ss_invoke *invoke);
unsigned int ss_allowed_kinds(const struct ss_message *m);

static inline bool ss_may_flood(const struct ss_message *m)
{
	return m->input->transport == OSMO_SIGSCREEN_SETUP || ss7(m)->envelope.is_audit;
}

/* A message that a sender sends of its own accord, and so may be trying an address with. */
static inline bool ss_is_attempt(const struct ss_message *m)
{
	enum ss_sccp_kind kind = ss7(m)->envelope.sccp.kind;

	if (kind == SS_SCCP_MANAGEMENT)
		return ss7(m)->envelope.management.only_asks;
	return !ss7(m)->dialogue &&
	       (kind == SS_SCCP_DATA || (kind == SS_SCCP_CONNECTION && ss7(m)->envelope.sccp.called.raw.p));
}

/* A subsystem test names it after the message type. */
static inline uint8_t ss_tried_ssn(const struct ss_message *m)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;

	return sccp->kind == SS_SCCP_MANAGEMENT ? sccp->data.p[1] : sccp->called.ssn;
}
