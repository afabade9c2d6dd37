/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Open TCAP dialogues, found from either end. */
#pragma once

#include "base/shared_table.h"
#include "core/move.h"
#include "proto/ss7/decode/tcap.h"

/* A GT; or, for an address without one, a point code with a digit count of 0. */
typedef uint64_t ss_end_address;

static inline ss_end_address ss_end_of_point_code(uint32_t pc)
{
	return (uint64_t)(pc + 1) << 4;
}

struct ss_end {
	ss_end_address address;
	ss_tid tid;
	uint8_t ssn;
	bool trusted;
};

enum ss_lifetime {
	SS_LIFETIME_MOBILITY,
	SS_LIFETIME_MESSAGING,
	SS_LIFETIME_CALL,
};

enum ss_sms_direction {
	SS_SMS_NONE,
	SS_SMS_MO,
	SS_SMS_MT,
};

/* What has come of a challenge. The answerer's id is then ours, and not its own. */
enum ss_challenge {
	SS_NOT_CHALLENGED,
	SS_CHALLENGE_ASKED,
	SS_CHALLENGE_OWNING,
	SS_CHALLENGE_DISOWNING,
};

/* A registration that waits for its result; or, with no node, subscriber data that has an MSISDN. */
struct ss_registration {
	ss_number imsi; /* 0 if none waits */
	ss_number node, msc;
	int32_t invoke_id;
	uint8_t code;
	struct ss_move move;
};

struct ss_dialogue {
	struct ss_shared_entry shared;
	struct ss_end opener, answerer; /* the answerer has no tid until it answers */
	ss_end_address dialled;
	uint64_t opened_us;
	ss_ref aliases[2];

	struct ss_context context;
	int16_t operation_id; /* of its first invoke; -1 until then */
	uint8_t dialled_plan;
	uint8_t lifetime; /* enum ss_lifetime */
	uint8_t sms; /* enum ss_sms_direction */
	bool dialled_on_ssn;
	bool dialled_hlr;
	bool transit; /* neither end is ours */
	bool opaque; /* we did not see, or could not read, how it began */
	bool ambiguous; /* its answers may be meant for another dialogue with the same id */

	uint8_t challenge; /* enum ss_challenge */
	uint16_t revision; /* in the shared store */
	uint32_t findable_until; /* there, by the answerer */
	ss_tid real_tid; /* of a challenged dialogue's answerer, once it has answered */
	ss_number reference, origination; /* from MAP-OPEN */
	ss_number imsi, msisdn, centre;
	ss_number recipient; /* the IMSI that its last MT SMS was addressed to */
	struct ss_registration registration;
};

struct ss_dialogues {
	struct ss_shared_table all; /* hashed by the opener */
	struct ss_table aliases; /* hashed by the answerer */
	uint64_t secret;
	/* Each may be NULL. One that is removed without being closed may live on elsewhere. */
	void (*on_remove)(struct ss_dialogues *dialogues, const struct ss_dialogue *dialogue);
	void (*on_close)(struct ss_dialogues *dialogues, const struct ss_dialogue *dialogue);
};

/* Dialogues that may have the given end. The caller compares. */
struct ss_dialogue_walk {
	const struct ss_table *table, *dialogues;
	const void *at;
	uint32_t hash, now;
};

void ss_dialogues_init(struct ss_dialogues *dialogues, uint64_t secret);
void ss_dialogues_release(struct ss_dialogues *dialogues);
struct ss_dialogue *ss_dialogue_open(struct ss_dialogues *dialogues, uint64_t sender, const struct ss_end *opener,
				     uint32_t expires);
void ss_dialogue_answer(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue, const struct ss_end *answerer);
void ss_dialogue_index_answerer(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue);
void ss_dialogue_close(struct ss_dialogues *dialogues, struct ss_dialogue *dialogue);

struct ss_dialogue_walk ss_dialogues_opened_by(const struct ss_dialogues *dialogues, ss_end_address address, ss_tid tid,
					       uint32_t now);
struct ss_dialogue_walk ss_dialogues_answered_by(const struct ss_dialogues *dialogues, const struct ss_end *answerer,
						 ss_end_address opener, uint32_t now);
struct ss_dialogue *ss_dialogue_next(struct ss_dialogue_walk *walk);
