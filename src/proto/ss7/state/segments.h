/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SCCP segments that wait for the rest of their message. */
#pragma once

#include "core/hold.h"

#define SS_MAX_SEGMENTS SS_MAX_PIECES
#define SS_MAX_REASSEMBLED_LEN 3952 /* Q.714 4.1.1.1.1 */
#define SS_MAX_HELD_BYTES 16384 /* of one message, with all that is wrapped round its segments */

struct ss_reassembly {
	struct ss_shared_entry shared;
	uint64_t key;
	uint8_t remaining;
	unsigned int n_held;
	size_t data_len, held_bytes;
	struct ss_held *held[SS_MAX_SEGMENTS];
};

/* A segmented message that was sent on. Its later segments have no TCAP header to be known by, should they come back.
 */
struct ss_sent_segments {
	struct ss_shared_entry shared;
	uint64_t key;
};

bool ss_segments_were_sent(const struct ss_shared_table *table, uint64_t key, uint32_t now);
void ss_segments_note_sent(struct ss_shared_table *table, uint64_t account, uint64_t key, uint32_t expires);

const char *ss_reassembly_hold(struct ss_reassembly *reassembly, const struct osmo_sigscreen_input *input,
			       size_t data_len);
void ss_reassembly_empty(struct ss_reassembly *reassembly);
