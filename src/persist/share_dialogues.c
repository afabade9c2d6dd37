/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Dialogues in the store: a field for each, under its opener's address and id. */
#include <osmocom/core/bits.h>

#include "base/hash.h"
#include "persist/share.h"
#include "proto/ss7/decode/operation.h"

#define CLOSED 0xffff
#define RECORD_LEN 115
/* Format 2 follows format 1, where a node of the first release does not look. Such a node writes back only its part. */
#define FORMAT 2
#define FORMAT_2_LEN 27
#define MAX_UNDER_ONE_KEY 17
/* The key outlives the dialogue, so that its expiry comes as no news. */
#define SPARE_SECONDS 15
#define ANSWER_IN_FLIGHT_US (2 * SS_SECOND)

/* One list of the fields, for writing them and for reading them. */
struct codec {
	struct ss_writer *w; /* NULL to read */
	struct ss_span in;
};

static uint64_t code(struct codec *c, uint64_t value, size_t octets)
{
	if (!c->w)
		return ss_span_take_be(&c->in, octets);
	ss_put_be(c->w, value, octets);
	return value;
}

#define CODE(field, octets) ((field) = (__typeof__(field))code(c, field, octets))

static void code_dialogue(struct codec *c, struct ss_dialogue *d)
{
	bool *const flags[] = { &d->opener.trusted, &d->answerer.trusted, &d->dialled_on_ssn, &d->transit,
				&d->opaque,	    &d->ambiguous,	  &d->context.named };
	unsigned int bits = 0;

	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		bits |= *flags[i] << i;
	CODE(bits, 1);
	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		*flags[i] = bits >> i & 1;
	CODE(d->shared.entry.expires, 4);
	CODE(d->findable_until, 4);
	CODE(d->opener.ssn, 1);
	CODE(d->answerer.address, 8);
	CODE(d->answerer.tid, 5);
	CODE(d->answerer.ssn, 1);
	CODE(d->dialled, 8);
	CODE(d->dialled_plan, 1);
	CODE(d->context.application, 1);
	CODE(d->context.family, 1);
	CODE(d->context.version, 1);
	CODE(d->operation_id, 2);
	CODE(d->lifetime, 1);
	CODE(d->sms, 1);
	CODE(d->challenge, 1);
	CODE(d->real_tid, 5);
	CODE(d->reference, 8);
	CODE(d->origination, 8);
	CODE(d->imsi, 8);
	CODE(d->msisdn, 8);
	CODE(d->centre, 8);
	CODE(d->registration.imsi, 8);
	CODE(d->registration.node, 8);
	CODE(d->registration.msc, 8);
	CODE(d->registration.invoke_id, 4);
	CODE(d->registration.code, 1);
}

static void code_format_2(struct codec *c, struct ss_dialogue *d)
{
	struct ss_move *move = &d->registration.move;

	code(c, FORMAT, 1);
	CODE(d->dialled_hlr, 1);
	CODE(d->recipient, 8);
	CODE(move->is_unplaced, 1);
	for (size_t i = 0; i < ARRAY_SIZE(move->displaced); i++)
		CODE(move->displaced[i], 4);
}

/* Whichever way stops less. */
static void guess_format_2(struct ss_dialogue *d)
{
	const struct ss_operation *op = ss_operation_by_id(d->operation_id);

	d->dialled_hlr = op ? op->receivers & SS_HLR : d->context.family == SS_MAP_SMS_GATEWAY;
	d->recipient = d->sms == SS_SMS_MT ? d->imsi : 0;
}

static struct ss_topic topic_of(const struct ss_dialogue *d)
{
	return (struct ss_topic){ SS_TOPIC_DIALOGUES, { d->opener.address, d->opener.tid } };
}

static void put_name(struct ss_merge *merge, const struct ss_dialogue *d, unsigned int revision,
		     enum ss_precedence precedence)
{
	uint8_t name[9] = { 't' };

	osmo_store64be(d->opened_us, name + 1);
	ss_merge_field(merge, (struct ss_span){ name, sizeof(name) },
		       (uint64_t)ss_seconds(d->opened_us) << 16 | revision, precedence);
}

/* The opener's last message has only the answerer's id. A ttl of 0 lets the keys go. */
static void write_aliases(const struct ss_dialogue *d, uint32_t ttl)
{
	const ss_end_address addresses[] = { d->answerer.address, d->dialled };

	for (int i = 0; i < (d->answerer.address == d->dialled ? 1 : 2); i++) {
		struct ss_merge merge;

		ss_merge_start(&merge, ttl, false);
		ss_merge_field(&merge, ss_span_of_text("o"),
			       (uint64_t)ss_seconds(d->opened_us) << 16 | (ttl ? 0 : CLOSED), SS_ALWAYS);
		ss_put_be(&merge.w, d->opener.tid, 8);
		ss_share_exchange(
			&(struct ss_topic){ SS_TOPIC_ANSWERER, { addresses[i], d->answerer.tid, d->opener.address } },
			&merge, 0);
	}
}

/* Without news, it is only offered to a store that may have lost it. */
void ss_share_dialogue(struct ss_dialogue *d, bool is_news)
{
	uint32_t now = ss_state_now(g_share.state);
	uint32_t ttl = ss_elapsed(d->shared.entry.expires, now) + SPARE_SECONDS;
	bool needs_aliases = d->answerer.tid && (!is_news || d->findable_until < d->shared.entry.expires);
	const struct ss_topic topic = topic_of(d);
	struct ss_merge merge;

	d->revision += is_news && d->revision < CLOSED - 1;
	if (!g_share.is_up)
		return;
	if (needs_aliases)
		d->findable_until = now + 2 * ttl;
	ss_merge_start(&merge, ttl, true);
	put_name(&merge, d, d->revision, is_news ? SS_UNLESS_OLDER : SS_IF_NEWER);
	code_dialogue(&(struct codec){ .w = &merge.w }, d);
	code_format_2(&(struct codec){ .w = &merge.w }, d);
	ss_share_exchange(&topic, &merge, 0);
	if (needs_aliases)
		write_aliases(d, 2 * ttl);
}

void ss_share_dialogue_closed(struct ss_dialogues *dialogues, const struct ss_dialogue *d)
{
	struct ss_dialogue_walk walk = ss_dialogues_opened_by(dialogues, d->opener.address, d->opener.tid, 0);
	const struct ss_topic topic = topic_of(d);
	struct ss_merge merge;

	if (!g_share.is_up)
		return;
	/* Our write ends the tracking of the key, which another dialogue may still need. */
	ss_merge_start(&merge, SPARE_SECONDS, ss_dialogue_next(&walk) != d || ss_dialogue_next(&walk));
	put_name(&merge, d, CLOSED, SS_IF_NEWER);
	ss_share_exchange(&topic, &merge, 0);
	if (d->answerer.tid && d->lifetime == SS_LIFETIME_CALL)
		write_aliases(d, 0);
}

/* With opened_us 0, any. */
static struct ss_dialogue *find_local(const struct ss_topic *topic, uint64_t opened_us)
{
	struct ss_dialogue_walk walk = ss_dialogues_opened_by(g_share.dialogues, topic->words[0], topic->words[1], 0);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->opener.address == topic->words[0] && d->opener.tid == topic->words[1] &&
		    (!opened_us || d->opened_us == opened_us))
			break;
	}
	return d;
}

/* Another node has heard more of them. */
void ss_share_drop_dialogues(const struct ss_topic *topic)
{
	struct ss_dialogue *d;

	while ((d = find_local(topic, 0))) {
		if (!d->answerer.tid && d->shared.entry.expires >= ss_state_now(g_share.state))
			ss_note_ending(g_share.engine, d, SS_ANSWERED);
		ss_table_remove(&g_share.dialogues->all.table, d);
	}
}

static void insert(const struct ss_dialogue *stored)
{
	const struct ss_operator *far = ss_owner(ss_engine_policy(g_share.engine),
						 stored->opener.trusted ? stored->dialled : stored->opener.address);
	struct ss_dialogue *d = ss_dialogue_open(g_share.dialogues, ss_hash(far ? far->network : 0, ~0ULL),
						 &stored->opener, stored->shared.entry.expires);
	struct ss_shared_entry place;

	if (!d)
		return;
	place = d->shared;
	*d = *stored;
	d->shared = place;
	if (d->answerer.tid)
		ss_dialogue_index_answerer(g_share.dialogues, d);
}

/* A peer that opened one id through two nodes must gain no more than through one; see make_room(). */
static bool could_be_confused(const struct ss_dialogue *a, const struct ss_dialogue *b)
{
	return a->opened_us > b->opened_us && a->opened_us - b->opened_us < ANSWER_IN_FLIGHT_US && !a->opener.trusted &&
	       !a->answerer.tid && !b->answerer.tid && a->opener.ssn == b->opener.ssn && a->dialled == b->dialled &&
	       (a->imsi != b->imsi || a->reference != b->reference);
}

/* False if it is closed or cannot be read. */
static bool decode(const struct ss_topic *topic, struct ss_shared_field *field, struct ss_dialogue *d)
{
	struct codec c = { .in = field->value };

	*d = (struct ss_dialogue){ .opener = { .address = topic->words[0], .tid = topic->words[1] },
				   .revision = field->stamp & 0xffff };
	d->opened_us = osmo_load64be(field->name.p + 1);
	if (d->revision == CLOSED || field->value.len < RECORD_LEN)
		return false;
	code_dialogue(&c, d);
	if (c.in.len >= FORMAT_2_LEN && c.in.p[0] >= FORMAT)
		code_format_2(&c, d);
	else
		guess_format_2(d);
	return d->shared.entry.expires >= ss_state_now(g_share.state) && d->lifetime <= SS_LIFETIME_CALL &&
	       d->context.application <= SS_APP_CAP && d->context.family < 64 && d->operation_id >= -1 &&
	       d->operation_id < SS_OPERATION_IDS && SS_TID_LEN(d->answerer.tid) <= 4 && SS_TID_LEN(d->real_tid) <= 4;
}

void ss_share_load_dialogues(const struct ss_topic *topic, const redisReply *hash)
{
	struct ss_table *table = &g_share.dialogues->all.table;
	struct ss_dialogue stored[MAX_UNDER_ONE_KEY], *local;
	struct ss_shared_field field;
	unsigned int n = 0;

	for (size_t i = 0; n < ARRAY_SIZE(stored) && ss_share_field(hash, i, &field); i++) {
		if (field.name.len != 9 || !osmo_load64be(field.name.p + 1))
			continue;
		if (decode(topic, &field, &stored[n]))
			n++;
		else if (stored[n].revision == CLOSED && (local = find_local(topic, stored[n].opened_us)))
			ss_table_remove(table, local);
	}
	for (struct ss_dialogue *d = stored; d < stored + n; d++) {
		bool is_ambiguous = false;

		for (unsigned int i = 0; i < n; i++)
			is_ambiguous |= could_be_confused(d, &stored[i]);
		if (is_ambiguous) {
			d->ambiguous = true;
			d->imsi = d->reference = d->recipient = 0;
			d->registration = (struct ss_registration){ 0 };
		}
		local = find_local(topic, d->opened_us);
		if (local && local->revision >= d->revision && !is_ambiguous)
			continue;
		if (local)
			ss_table_remove(table, local);
		insert(d);
	}
}

/* The key's being there is all that it says. */
void ss_share_segments(const struct ss_topic *topic, uint32_t seconds)
{
	struct ss_merge merge;

	if (!g_share.is_up)
		return;
	ss_merge_start(&merge, seconds, false);
	ss_merge_field(&merge, ss_span_of_text("e"), (uint64_t)(ss_state_now(g_share.state) + seconds) << 16,
		       SS_ALWAYS);
	ss_share_exchange(topic, &merge, 0);
}

void ss_share_load_segments(const struct ss_topic *topic, const redisReply *hash)
{
	struct ss_shared_field field;

	if (ss_share_field(hash, 0, &field) && field.stamp >> 16 >= ss_state_now(g_share.state))
		ss_segments_note_sent(&ss7_state(g_share.state)->sent_segments, 0, ss_topic_hash(g_share.state, topic),
				      field.stamp >> 16);
}
