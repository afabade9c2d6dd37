/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Behaviour over time: FS.11 3.1, 3.6 and B.3.3.6. */
#include "proto/ss7/rules/behaviour.h"

#include <sys/socket.h>

#include "base/hash.h"
#include "proto/ss7/rules/rules.h"

#define MINUTE 60
/* A flood of set-ups from forged addresses shows only on the interconnect as a whole. */
#define ADDRESSES_TOGETHER 10
/* Bad endings are ordinary while they are no more than this for each good one. */
#define BAD_FOR_EACH_GOOD 3

void ss_flood_charges(const struct ss_message *m, struct ss_charges *charges)
{
	const uint32_t *settings = m->policy->settings;
	bool is_setup = m->input->transport == OSMO_SIGSCREEN_SETUP;
	uint64_t link = ss_hash_text(m->state->secret + is_setup, m->link->name);
	uint64_t address = ss_hash_bytes(link, m->input->address, m->input->address_family == AF_INET ? 4 : 16);

	charges->len = 0;
	if (!is_setup) {
		ss_add_charge(charges, (struct ss_charge){ address, settings[SS_SET_SCAN_AUDITS], MINUTE, 1 },
			      "audits a minute from one address");
		return;
	}
	ss_add_charge(charges, (struct ss_charge){ address, settings[SS_SET_SCAN_SETUPS], MINUTE, 1 },
		      "set-ups a minute from one address");
	ss_add_charge(charges, (struct ss_charge){ link, ADDRESSES_TOGETHER * settings[SS_SET_SCAN_SETUPS], MINUTE, 1 },
		      "set-ups a minute on one interconnect");
}

uint64_t ss_conduct_key_of_gt(const struct ss_state *state, ss_number gt)
{
	return ss_hash(state->secret, gt);
}

void ss_conduct_keys(const struct ss_state *state, const struct ss_party *sender, uint64_t keys[SS_CONDUCTS])
{
	keys[0] = ss_conduct_key_of_gt(state, sender->number);
	keys[1] = ss_hash(~state->secret, sender->owner ? sender->owner->network : 0);
}

/* Nearly always there is none, and then the run that the called GT continues need not be found. */
static bool has_long_run(const struct ss_conduct *conduct, uint32_t steps)
{
	for (int i = 0; i < SS_RUNS; i++) {
		if (conduct->runs[i].count + 1 >= steps)
			return true;
	}
	return false;
}

static bool sweeps(const struct ss_message *m, const struct ss_conduct *conduct, struct ss_reason *reason)
{
	const uint32_t *settings = m->policy->settings;
	uint8_t ssn = ss_tried_ssn(m);
	uint32_t n = 0;

	if (m->called.plan == SS_PLAN_E164 && has_long_run(conduct, settings[SS_SET_SCAN_GTS]))
		n = ss_conduct_run_length(conduct, ss_number_value(m->called.number), ss_state_now(m->state));
	if (n >= settings[SS_SET_SCAN_GTS])
		return ss_because(reason, "a sweep of %u called GTs in steps, from %s", n, ss_sender_name(m));
	if (ss_node_of_ssn(ssn) || ss_bit(ss7_policy(m->policy)->cap_ssns, ssn))
		return false;
	n = ss_conduct_ssns(conduct, ssn, settings[SS_SET_SCAN_WINDOW], ss_state_now(m->state));
	return n >= settings[SS_SET_SCAN_SSNS] &&
	       ss_because(reason, "a sweep of %u called SSNs, from %s", n, ss_sender_name(m));
}

static bool ends_badly(const struct ss_message *m, const struct ss_conduct *conduct, enum ss_ending ending,
		       struct ss_reason *reason)
{
	const uint32_t *settings = m->policy->settings;
	uint32_t least = settings[ending == SS_FAILED ? SS_SET_SCAN_ERRORS : SS_SET_SCAN_UNANSWERED];
	uint32_t window = settings[SS_SET_SCAN_WINDOW], bad, good;

	if (conduct->endings[ending].current + conduct->endings[ending].previous < least)
		return false;
	bad = ss_window_count(&conduct->endings[ending], window, ss_state_now(m->state));
	good = ss_window_count(&conduct->endings[SS_ANSWERED], window, ss_state_now(m->state));
	return bad >= least && bad > (uint64_t)BAD_FOR_EACH_GOOD * good &&
	       ss_because(reason, "%u dialogues from %s %s within %u s, and %u were served", bad, ss_sender_name(m),
			  ending == SS_FAILED ? "drew an error or abort" : "were left unanswered", window, good);
}

static bool misbehaves(const struct ss_message *m, uint64_t key, struct ss_reason *reason)
{
	const struct ss_conduct *conduct = ss_conduct_find(&ss7_state(m->state)->conducts, key, ss_state_now(m->state));

	return conduct && (sweeps(m, conduct, reason) ||
			   (!ss7(m)->envelope.management.type && (ends_badly(m, conduct, SS_UNANSWERED, reason) ||
								  ends_badly(m, conduct, SS_FAILED, reason))));
}

/* By its own conduct, whatever its network's. */
bool ss_gt_scans(const struct ss_message *m)
{
	uint64_t keys[SS_CONDUCTS];
	struct ss_reason reason;

	ss_conduct_keys(m->state, &m->calling, keys);
	return misbehaves(m, keys[0], &reason);
}

static bool floods(const struct ss_message *m, struct ss_reason *reason)
{
	struct ss_charges charges;
	int unpaid;

	ss_flood_charges(m, &charges);
	unpaid = ss_first_unpaid(m, &charges);
	return unpaid >= 0 && ss_because(reason, "more than %u %s", charges.at[unpaid].tokens, charges.text[unpaid]);
}

static bool scan(const struct ss_message *m, struct ss_reason *reason)
{
	uint64_t keys[SS_CONDUCTS];

	if (ss_may_flood(m) && floods(m, reason))
		return true;
	if (!ss_is_attempt(m))
		return false;
	ss_conduct_keys(m->state, &m->calling, keys);
	return misbehaves(m, keys[0], reason) || misbehaves(m, keys[1], reason);
}

/* An MSC and its VLR are one machine, which often has one GT. */
unsigned int ss_possible_senders(const struct ss_invoke *invoke)
{
	const struct ss7_invoke *own = ss7_invoke(invoke);
	unsigned int senders = own->sms == SS_SMS_MT ? SS_SMSC : own->op ? own->op->senders : 0;

	return senders & (SS_MSC | SS_VLR) ? senders | SS_MSC | SS_VLR : senders;
}

/* 0 if the calling GT has no profile. */
unsigned int ss_allowed_kinds(const struct ss_message *m)
{
	return ss_provisioned_kinds(m->policy, m->calling.number) |
	       ss_profile_kinds(&ss7_state(m->state)->profiles, m->calling.number, true, 0);
}

static bool node_profile(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	unsigned int senders = ss_possible_senders(invoke), kinds = ss_allowed_kinds(m);

	return senders && kinds && !(senders & kinds) &&
	       ss_because(reason, "%s from a node of kind %s, which does not send it", invoke->name,
			  SS_KINDS_STR(kinds));
}

const struct ss_rule ss_rules_behaviour[] = {
	{ "scan", 45, SS_MONITOR, SS_RULE_ANY_MESSAGE, scan, NULL,
	  "A sweep of addresses, or a flood of failed attempts",
	  "The sender tries one address after another, or most of what it tries fails. This is how a network is mapped "
	  "before an attack." },
	{ "node-profile", 46, SS_MONITOR, 0, NULL, node_profile, "A GT sends what its kind of node does not",
	  "An address that belongs to one kind of node sent what another kind sends. Someone else may be using it." },
	{ 0 },
};
