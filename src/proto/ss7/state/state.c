/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <stdlib.h>

#include "base/hash.h"
#include "proto/ss7/ss7.h"

/* The rate of queries bounds their number first. */
#define MAX_QUERIES 500000

static void add_tables(struct ss_state *state, struct ss7_state *s)
{
	const struct ss_table_info tables[] = {
		{ "dialogues", 0, SS_SET_MAX_DIALOGUES, &s->dialogues.all.table, &s->dialogues.aliases },
		{ "reassemblies", 2, SS_SET_MAX_REASSEMBLIES, &s->reassemblies.table, NULL },
		{ "sms-queries", 3, SS_SET_MAX_SMS_QUERIES, &s->sms.queries.table, NULL },
		{ "sms-senders", 4, SS_SET_MAX_SMS_SENDERS, &s->sms.senders, NULL },
		{ "suggestions", 5, SS_SET_MAX_SUGGESTIONS, &s->suggestions, NULL },
		{ "circuits", 6, SS_SET_MAX_CIRCUITS, &s->circuits.all.table, NULL },
		{ "senders", 9, SS_SET_MAX_SENDERS, &s->conducts.all.table, NULL },
		{ "nodes", 11, SS_SET_MAX_NODES, &s->profiles.approved, NULL },
		{ "node-changes", 12, SS_SET_MAX_NODE_CHANGES, &s->profiles.changes.table, NULL },
		{ "sent-segments", 14, SS_SET_MAX_SENT_SEGMENTS, &s->sent_segments.table, NULL },
		{ .table = &s->queries },
		{ .table = &s->query_ids },
	};

	for (size_t i = 0; i < ARRAY_SIZE(tables); i++)
		ss_state_add_table(state, tables[i]);
}

void *ss7_start(struct osmo_sigscreen *engine)
{
	struct ss_state *state = ss_engine_state(engine);
	struct ss7_state *s = calloc(1, sizeof(*s));

	OSMO_ASSERT(s);
	s->engine = engine;
	ss_dialogues_init(&s->dialogues, state->secret);
	s->dialogues.on_remove = ss_dialogue_removed;
	ss_shared_init(&s->reassemblies, sizeof(struct ss_reassembly), SS_SECOND / 10);
	s->reassemblies.on_remove = ss_reassembly_abandoned;
	ss_shared_init(&s->sent_segments, sizeof(struct ss_sent_segments), 10 * SS_SECOND);
	ss_circuits_init(&s->circuits, state->secret);
	ss_conducts_init(&s->conducts);
	ss_profiles_init(&s->profiles, state->secret);
	ss_sms_init(&s->sms, state->secret);
	s->queries = s->query_ids = (struct ss_table){ .entry_size = sizeof(struct ss_query),
						       .limit = MAX_QUERIES,
						       .sweep_period_us = 10 * SS_SECOND };
	s->last_query_id = ss_hash(state->secret, 0);
	s->suggestions =
		(struct ss_table){ .entry_size = sizeof(struct ss_suggestion), .sweep_period_us = 600 * SS_SECOND };
	s->node_profile = ss_rule_index("node-profile");
	s->gt_challenge = ss_rule_index("gt-challenge");
	add_tables(state, s);
	return s;
}

void ss7_configure(void *own, const uint32_t *settings)
{
	struct ss7_state *s = own;

	s->conducts.window = settings[SS_SET_SCAN_WINDOW];
	s->sms.query_lifetime = settings[SS_SET_SMS_SEQUENCE_WINDOW];
	s->sms.window = settings[SS_SET_HARVEST_WINDOW];
}

void ss7_flush(void *own)
{
	struct ss_table *table = &((struct ss7_state *)own)->reassemblies.table;
	struct ss_reassembly *reassembly;

	ss_table_for_each (reassembly, table, 0)
		ss_table_remove(table, reassembly);
}

void ss7_stop(void *own)
{
	struct ss_reassembly *reassembly;
	struct ss7_state *s = own;

	ss_table_for_each (reassembly, &s->reassemblies.table, 0)
		ss_reassembly_empty(reassembly);
	ss_dialogues_release(&s->dialogues);
	ss_shared_release(&s->reassemblies);
	ss_shared_release(&s->sent_segments);
	ss_circuits_release(&s->circuits);
	ss_shared_release(&s->conducts.all);
	ss_profiles_release(&s->profiles);
	ss_table_release(&s->queries);
	ss_table_release(&s->query_ids);
	ss_sms_release(&s->sms);
	ss_table_release(&s->suggestions);
	free(s);
}

/* One entry for each HLR and five-digit IMSI prefix. */
void ss_state_suggest(struct ss_state *state, ss_number imsi, ss_number hlr)
{
	ss_number network = ss_number_prefix(imsi, 5);
	uint32_t hash = ss_hash(ss_hash(state->secret, network), hlr);
	struct ss_suggestion *s;

	ss_table_for_each_hashed (s, &ss7_state(state)->suggestions, hash, 0) {
		if (s->hlr == hlr && ss_number_starts_with(s->imsi, network))
			break;
	}
	if (!s) {
		s = ss_table_add(&ss7_state(state)->suggestions, hash, 1);
		if (!s)
			return;
		s->hlr = hlr;
		s->imsi_prefix = ss_number_prefix(imsi, OSMO_MIN(ss_number_len(imsi), 6));
	}
	if (!ss_number_starts_with(imsi, s->imsi_prefix))
		s->imsi_prefix = network;
	s->imsi = imsi;
	s->registrations++;
	s->entry.expires = ss_state_now(state) + state->subscribers.lifetime;
}
