/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From a subscriber's fields in the store to its record. Nodes of the first release write only some of them. */
#include <stdlib.h>

#include "persist/share.h"

/* More than the script keeps. */
#define MAX_FIELDS 80

static uint64_t take(struct ss_shared_field *field, size_t octets)
{
	return ss_span_take_be(&field->value, OSMO_MIN(field->value.len, octets));
}

static int compare_stamps(const void *pa, const void *pb)
{
	const struct ss_shared_field *a = pa, *b = pb;

	return (a->stamp > b->stamp) - (a->stamp < b->stamp);
}

static void add_to_trail(struct ss_subscriber *record, struct ss_shared_field *field)
{
	unsigned int i = record->trail_len;

	if (i == SS_TRAIL_LEN)
		return;
	record->trail_len++;
	record->trail_country[i] = ss_load16be(field->name.p + 1);
	record->trail_time[i] = field->stamp >> 16;
	record->trail_network[i] = take(field, 4);
}

static void read_fact(struct ss_subscriber *record, struct ss_shared_field *field, uint64_t *registered)
{
	uint8_t name = *field->name.p;
	uint64_t value = take(field, 8);

	if (name >= '0' && name < '0' + SS_NUM_DOMAINS) {
		record->nodes[name - '0'] = value;
		record->since[name - '0'] = record->seen[name - '0'] = field->stamp >> 16;
		registered[name - '0'] = field->stamp;
	} else if (name == 'g') {
		record->is_guest = value;
	} else if (name == 'o') {
		record->other_node = value;
	} else if (name == 'm') {
		record->msisdn = value;
		record->numbered = field->stamp >> 16;
	}
}

/* A renewal or a cancel counts only for the registration that it came after. */
static void amend_place(struct ss_subscriber *record, struct ss_shared_field *field, const uint64_t *registered)
{
	unsigned int domain = field->name.p[1] - '0';
	uint32_t time = field->stamp >> 16;
	ss_number node = take(field, 8);

	if (domain >= SS_NUM_DOMAINS || !record->nodes[domain])
		return;
	if (*field->name.p == 'p' && node == record->nodes[domain] && time >= record->since[domain])
		record->place_flags[domain] |= take(field, 1) & SS_PLACE_UNPLACED;
	else if (*field->name.p == 'c' && field->stamp >= registered[domain] &&
		 ss_cancel_ends(ss_engine_policy(g_share.engine), (struct ss_cancel){ node, take(field, 4) },
				record->nodes[domain]))
		record->place_flags[domain] |= SS_PLACE_ENDED;
	else
		return;
	record->seen[domain] = time;
}

void ss_share_load_subscriber(ss_number imsi, const redisReply *hash)
{
	struct ss_subscribers *subscribers = &g_share.state->subscribers;
	struct ss_subscriber record = { .imsi = imsi };
	uint64_t registered[SS_NUM_DOMAINS] = { 0 };
	struct ss_shared_field fields[MAX_FIELDS];
	size_t n = 0;

	while (n < MAX_FIELDS && ss_share_field(hash, n, &fields[n]))
		n++;
	qsort(fields, n, sizeof(fields[0]), compare_stamps);
	for (size_t i = n; i--;) {
		if (fields[i].name.len == 1)
			read_fact(&record, &fields[i], registered);
		else if (fields[i].name.len == 3 && *fields[i].name.p == 't')
			add_to_trail(&record, &fields[i]);
	}
	for (struct ss_shared_field *f = fields; f < fields + n; f++) {
		if (f->name.len == 2)
			amend_place(&record, f, registered);
		else if (f->name.len == 5 && (*f->name.p == 'd' || *f->name.p == 'n'))
			ss_subscriber_note_visit(subscribers, &record,
						 (struct ss_visit){ ss_load32be(f->name.p + 1), f->stamp >> 16 },
						 *f->name.p == 'd');
	}
	ss_subscriber_replace(subscribers, &record);
}
