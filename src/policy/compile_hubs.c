/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Hubs, and the clients that they act for. */
#include <string.h>

#include "policy/compile.h"

/* Nothing lets a hub stand for home. */
static void add_client(struct ss_policy *policy, struct ss_operator *hub, struct ss_operator *client)
{
	if (client->is_home || (client->n_hubs && client->hubs[client->n_hubs - 1] == hub))
		return;
	if (!client->n_hubs)
		SS_APPEND(policy, policy->clients, policy->n_clients, client);
	SS_APPEND(client, client->hubs, client->n_hubs, hub);
	for (size_t i = 0; i < ARRAY_SIZE(hub->clients_codes); i++)
		hub->clients_codes[i] |= client->calling_codes[i];
}

static void add_client_with_its_core(struct ss_compiler *c, struct ss_operator *hub, struct ss_operator *client)
{
	if (!client || client->is_home)
		return;
	add_client(c->policy, hub, client);
	for (unsigned int i = 0; client->n_cores && i < c->n_blocks; i++) {
		if (ss_same(c->blocks[i].op, client))
			add_client(c->policy, hub, c->blocks[i].op);
	}
}

static bool add_clients(struct ss_compiler *c, struct ss_operator *hub, const struct ss_statement *s)
{
	struct ss_compiled_block *block;
	struct ss_scope *numbers;

	hub->is_hub = true;
	if (strcmp(s->word[1], "operator") != 0 && strcmp(s->word[1], "group") != 0) {
		numbers = ss_compile_scope(c, s, 1);
		if (numbers)
			SS_APPEND(numbers, numbers->hubs, numbers->n_hubs, hub);
		return numbers;
	}
	block = ss_compile_resolve(c, s, 1);
	for (unsigned int i = 0, n = block ? ss_compile_members(c, block) : 0; i < n; i++)
		add_client_with_its_core(c, hub, c->members[i].block->op);
	return block;
}

/* Operators that share the hub's core send from the same nodes. */
static void share_with_core(struct ss_compiler *c, const struct ss_operator *hub)
{
	for (unsigned int i = 0; hub->n_cores && i < c->n_blocks; i++) {
		struct ss_operator *op = c->blocks[i].op;

		if (!op || op->is_home || !ss_same(op, hub))
			continue;
		op->is_hub = true;
		for (size_t j = 0; j < ARRAY_SIZE(op->clients_codes); j++)
			op->clients_codes[j] |= hub->clients_codes[j];
	}
}

bool ss_compile_hubs(struct ss_compiler *c)
{
	for (unsigned int i = 0; i < c->n_blocks; i++) {
		struct ss_operator *op = c->blocks[i].op;

		ss_for_each_statement (s, c->blocks[i].block) {
			if (s->type == SS_ST_ACTS_FOR && !add_clients(c, op, s))
				return false;
		}
		if (op && op->is_hub)
			share_with_core(c, op);
	}
	return true;
}
