/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Holds SCCP segments until their message can be judged whole: Q.714 4.1.1.2. */
#include "base/hash.h"
#include "proto/ss7/ss7.h"

/* A hop counter below this may run out between us and the receiver. */
#define SAFE_HOPS 4

/* Segments are one message only if they would all reach the same receiver. Otherwise a peer could have one lost on
 * the way, and the receiver join the rest to another message's. They must also come by one interconnect, since the
 * message is judged by its first. */
static uint64_t key_of(const struct ss_message *m)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;
	const struct ss_label *label = &ss7(m)->envelope.label;
	uint64_t key = ss_hash_bytes(m->state->secret, sccp->calling.raw.p, sccp->calling.raw.len);

	key = ss_hash_bytes(key, sccp->called.raw.p, sccp->called.raw.len);
	key = ss_hash_text(key, m->link->name);
	key = ss_hash(key, (uint64_t)label->opc << 32 | label->dpc);
	return ss_hash(key, (uint64_t)sccp->segment.reference << 32 | label->ni << 16 |
				    OSMO_MIN(sccp->hops, SAFE_HOPS) << 8 | m->link->trusted);
}

/* inputs are all of one message. */
static void screen_segments(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *const *inputs,
			    unsigned int n, const char *fault)
{
	uint8_t data[SS_MAX_REASSEMBLED_LEN];
	struct ss_writer whole = SS_WRITER(data);
	struct ss_envelope segment;
	struct ss7_message own;
	struct ss_message *m = &own.core;

	ss7_read_envelope(m, engine, inputs[0]);
	ss_message_find_parties(m);
	own.segment_fault = fault;
	for (unsigned int i = 0; i < n && n > 1 && !fault; i++) {
		ss_decode_envelope(inputs[i], m->link->settings[SS_SET_VARIANT], &segment);
		ss_put(&whole, segment.sccp.data.p, segment.sccp.data.len);
	}
	if (!fault)
		ss_message_read_content(m, n > 1 ? ss_written(&whole) : own.envelope.sccp.data);
	ss_conclude(engine, m, inputs, n);
}

void ss7_resume(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *const *inputs, unsigned int n)
{
	screen_segments(engine, inputs, n, NULL);
}

/* Gives the segments their verdict, as a whole message or with a fault. `extra` is one more that was not held. */
static void release(struct osmo_sigscreen *engine, struct ss_reassembly *r, const char *fault,
		    const struct osmo_sigscreen_input *extra)
{
	const struct osmo_sigscreen_input *inputs[SS_MAX_SEGMENTS + 1];
	unsigned int n;

	for (n = 0; r && n < r->n_held; n++)
		inputs[n] = &r->held[n]->input;
	if (extra)
		inputs[n++] = extra;
	if (n)
		screen_segments(engine, inputs, n, fault);
	if (r)
		ss_reassembly_empty(r);
}

/* The table is removing it. If it still holds segments, they ran out of time or room. */
void ss_reassembly_abandoned(struct ss_shared_table *table, void *entry)
{
	release(container_of(table, struct ss7_state, reassemblies)->engine, entry,
		"the last segment did not come in time", NULL);
}

static const char *start(struct ss_state *state, const struct ss_message *m, uint64_t key, struct ss_reassembly **r)
{
	if (!ss7(m)->envelope.sccp.segment.first)
		return "a segment with no first";
	*r = ss_shared_add(&ss7_state(state)->reassemblies, ss_message_account(m), key,
			   ss_state_now(state) + m->policy->settings[SS_SET_REASSEMBLY_TIMEOUT]);
	if (!*r)
		return "no room to hold the segment";
	(*r)->key = key;
	return NULL;
}

/* Only what leaves can come back from outside. */
static bool note_if_it_leaves(struct ss_state *state, const struct ss_message *m)
{
	const struct ss_topic topic = ss_segments_topic(m);

	if (m->direction == SS_INTERNAL || (m->direction == SS_INBOUND && ss_is_for_home(m)))
		return false;
	ss_segments_note_sent(&ss7_state(state)->sent_segments, ss_message_account(m), ss_topic_hash(state, &topic),
			      ss_state_now(state) + m->policy->settings[SS_SET_LIFETIME_MOBILITY]);
	return true;
}

void ss_reassemble(struct osmo_sigscreen *engine, struct ss_message *m, const struct osmo_sigscreen_input *input)
{
	const struct ss_sccp *sccp = &ss7(m)->envelope.sccp;
	struct ss_state *state = ss_engine_state(engine);
	uint64_t key = key_of(m);
	struct ss_table *table = &ss7_state(state)->reassemblies.table;
	struct ss_reassembly *r = ss_table_find(table, key, ss_state_now(state), struct ss_reassembly, key, key);
	const char *fault = NULL;

	/* In a capture, one segment may come back before the last has left. */
	if (m->direction == SS_OUTBOUND)
		note_if_it_leaves(state, m);
	if (!r)
		fault = start(state, m, key, &r);
	else if (sccp->segment.first || sccp->segment.remaining + 1 != r->remaining)
		fault = "a segment is repeated or out of order";
	if (!fault)
		fault = ss_reassembly_hold(r, input, sccp->data.len);
	if (!fault && sccp->segment.remaining) {
		r->remaining = sccp->segment.remaining;
		return;
	}
	release(engine, r, fault, fault ? input : NULL);
	if (r)
		ss_table_remove(table, r);
}

/* The same for a segmented message and for any of its segments that comes back. */
struct ss_topic ss_segments_topic(const struct ss_message *m)
{
	ss_end_address from = ss_message_source(m).address, to = ss_message_destination(m).address;
	bool returned = ss_is_returned(m);

	return (struct ss_topic){ SS_TOPIC_SEGMENTS,
				  { returned ? to : from, ss7(m)->envelope.sccp.segment.reference + 1ULL,
				    returned ? from : to } };
}

void ss_match_returned_segment(struct ss_message *m)
{
	struct ss_topic topic;

	if (!ss_is_returned_segment(m))
		return;
	topic = ss_segments_topic(m);
	ss7(m)->returns_our_segment = ss_segments_were_sent(&ss7_state(m->state)->sent_segments,
							    ss_topic_hash(m->state, &topic), ss_state_now(m->state));
}

void ss_follow_segments(struct osmo_sigscreen *engine, const struct ss_message *m)
{
	const struct ss_topic topic = ss_segments_topic(m);
	uint32_t seconds = m->policy->settings[SS_SET_LIFETIME_MOBILITY];

	if (note_if_it_leaves(ss_engine_state(engine), m) && ss_engine_sharing(engine))
		ss_engine_sharing(engine)->changed(&topic, &seconds);
}
