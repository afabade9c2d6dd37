/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/state/segments.h"

#include <stdlib.h>

bool ss_segments_were_sent(const struct ss_shared_table *table, uint64_t key, uint32_t now)
{
	return ss_table_find(&table->table, key, now, struct ss_sent_segments, key, key);
}

void ss_segments_note_sent(struct ss_shared_table *table, uint64_t account, uint64_t key, uint32_t expires)
{
	struct ss_sent_segments *sent = ss_table_find(&table->table, key, 0, struct ss_sent_segments, key, key);

	if (sent)
		ss_shared_touch(table, &sent->shared, expires);
	else if ((sent = ss_shared_add(table, account, key, expires)))
		sent->key = key;
}

const char *ss_reassembly_hold(struct ss_reassembly *reassembly, const struct osmo_sigscreen_input *input,
			       size_t data_len)
{
	struct ss_held *held;

	if (reassembly->data_len + data_len > SS_MAX_REASSEMBLED_LEN)
		return "segments add up to more than 3952 octets";
	if (reassembly->n_held == SS_MAX_SEGMENTS || reassembly->held_bytes + input->len > SS_MAX_HELD_BYTES)
		return "segments take more than 16384 octets on the wire";
	held = ss_held_copy(input);
	if (!held)
		return "no memory to hold the segment";

	reassembly->held[reassembly->n_held++] = held;
	reassembly->data_len += data_len;
	reassembly->held_bytes += input->len;
	return NULL;
}

void ss_reassembly_empty(struct ss_reassembly *reassembly)
{
	while (reassembly->n_held)
		free(reassembly->held[--reassembly->n_held]);
}
