/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/rate.h"

#include "base/hash.h"
#include "core/protocol.h"

void ss_add_charge(struct ss_charges *charges, struct ss_charge charge, const char *text)
{
	for (unsigned int i = 0; i < charges->len; i++) {
		if (charges->at[i].key == charge.key)
			return;
	}
	if (!charge.cost || charges->len == SS_MAX_CHARGES)
		return;
	charges->text[charges->len] = text;
	charges->at[charges->len++] = charge;
}

static uint32_t cost_of(const struct ss_message *m, int operation_id)
{
	uint32_t n = 0;

	ss_for_each_invoke (invoke, m)
		n += operation_id < 0 || operation_id == invoke->id;
	return m->protocol->cost ? m->protocol->cost(m, operation_id < 0, n) : n;
}

static uint64_t sender_of(const struct ss_message *m, enum ss_rate_unit unit)
{
	if (unit == SS_RATE_TOTAL)
		return 0;
	if (unit == SS_RATE_EACH_GT && m->calling.number)
		return m->calling.number;
	/* Numbers that nobody owns are free to invent, so they count as one operator. */
	if (m->calling.owner || m->calling.number)
		return m->calling.owner ? m->calling.owner->network : 1;
	return 2 + (m->protocol->source ? m->protocol->source(m) : 0);
}

static void charge_scope(const struct ss_message *m, const struct ss_scope *scope, struct ss_charges *charges)
{
	for (unsigned int i = 0; scope && i < scope->n_rates; i++) {
		const struct ss_rate_limit *limit = &scope->rates[i];
		uint64_t key = ss_hash(ss_hash(m->state->secret, limit->key), sender_of(m, limit->unit));

		ss_add_charge(charges,
			      (struct ss_charge){ key, limit->tokens, limit->period, cost_of(m, limit->operation_id) },
			      limit->text);
	}
}

static void find_charges(const struct ss_message *m, struct ss_charges *charges)
{
	struct ss_ranked_scope found;
	struct ss_scope_walk walk;

	charges->len = 0;
	if (!m->policy->limits_rates)
		return;
	charge_scope(m, m->policy->global, charges);
	charge_scope(m, m->link->scope, charges);
	for (walk = ss_scope_walk(m->policy, &m->calling); ss_scope_next(&walk, &found);)
		charge_scope(m, found.scope, charges);
}

/* The first that its bucket cannot pay, or -1. */
int ss_first_unpaid(const struct ss_message *m, const struct ss_charges *charges)
{
	for (unsigned int i = 0; i < charges->len; i++) {
		if (!ss_rates_afford(&m->state->rates, &charges->at[i], m->state->now_us))
			return (int)i;
	}
	return -1;
}

bool ss_rate(const struct ss_message *m, struct ss_reason *reason)
{
	struct ss_charges charges;
	int i;

	find_charges(m, &charges);
	i = ss_first_unpaid(m, &charges);
	return i >= 0 && ss_because(reason, "above '%s'", charges.text[i]);
}

void ss_spend(struct ss_state *state, const struct ss_message *m, const struct ss_charges *charges)
{
	for (unsigned int i = 0; i < charges->len; i++)
		ss_rates_spend(&state->rates, ss_message_account(m), &charges->at[i], state->now_us);
}

void ss_spend_rates(struct ss_state *state, const struct ss_message *m)
{
	struct ss_charges charges;

	find_charges(m, &charges);
	ss_spend(state, m, &charges);
}
