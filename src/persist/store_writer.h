/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Between the daemon and the store's process: packets of subscribers one way, and notes the other. */
#pragma once

#include "persist/store.h"

#define SS_STORE_FILE "subscribers.mdb"
#define SS_STORE_BATCH 256 /* subscribers in a packet; one whose `expires` is 0 is to be erased */

enum ss_note_type {
	SS_NOTE_RECORDS,
	SS_NOTE_READY,
	SS_NOTE_FAULT,
	SS_NOTE_DAMAGED, /* the process ends */
	SS_NOTE_SET_ASIDE,
};

struct ss_note {
	uint64_t type;
	union {
		struct ss_subscriber records[SS_STORE_BATCH];
		char text[600];
	};
};

struct ss_store_task {
	const char *directory;
	uint32_t cutoff; /* records last changed before this have expired */
	bool load, set_aside;
};

#define SS_STORE_FD 3 /* the process's end of the socket */

#define SS_STORE_VERSION '2'
#define SS_STORE_KEY_LEN 8
#define SS_STORE_MAX_RECORD_LEN 192

void ss_store_encode_key(ss_number imsi, uint8_t *key);
size_t ss_store_encode(const struct ss_subscriber *subscriber, uint8_t *record);
bool ss_store_decode(struct ss_span key, struct ss_span record, struct ss_subscriber *subscriber);
