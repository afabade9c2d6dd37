/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7's part of the policy. */
#pragma once

#include "core/protocol.h"
#include "proto/ss7/agreement.h"
#include "proto/ss7/decode/sccp.h"

extern struct ss_protocol ss_ss7;

/* The checks that ask the network. */
struct ss_checks {
	ss_number own_gt, hlr_gt; /* without the first, the HLR is not asked */
	uint32_t own_pc, hlr_pc, challenge_pc;
	bool has_hlr_pc, has_challenge_pc;
	bool lists_challenged; /* in place of the default */
	SS_BITMAP(challenged, SS_OPERATION_IDS);
};

struct ss7_policy {
	SS_BITMAP(cap_ssns, 256);
	struct ss_checks checks;
	struct ss_index nodes; /* to an entry of ss_node_names */
	struct ss_index sms_routers;
	bool routes_all_sms; /* an `sms-router` line is limited to nobody */
	const struct ss_operator **routed; /* those that the other lines are limited to */
	unsigned int n_routed;
};

static inline const struct ss7_policy *ss7_policy(const struct ss_policy *policy)
{
	return policy->parts[ss_ss7.part.slot];
}

static inline const struct ss_agreement *ss7_agreement(const struct ss_interconnect *link)
{
	return link->parts[ss_ss7.part.slot];
}

#define SS_MAX_MEMBERS 64

struct ss7_translation {
	uint32_t own_pc;
	uint8_t ssn; /* that the cheapest member gives the message; 0 if it leaves it */
	unsigned int n;
	uint32_t dpcs[SS_MAX_MEMBERS]; /* the cheapest is first */
};

/* Where our own translation would send a message with that called address and DPC; false if nowhere. UINT32_MAX stands
 * for our own point code. The routing sets this. */
extern bool (*ss7_translate)(const struct ss_policy *policy, const struct ss_address *address, uint32_t dpc,
			     struct ss7_translation *to);

bool ss7_compile(struct ss_compiler *c);
unsigned int ss_provisioned_kinds(const struct ss_policy *policy, ss_number gt);
struct ss_party ss_party_of_address(const struct ss_policy *policy, const struct ss_interconnect *interconnect,
				    const struct ss_address *address);
