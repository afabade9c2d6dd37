/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What each sender has been doing lately: which addresses it tries, and how its dialogues end. */
#pragma once

#include "base/clock.h"
#include "base/shared_table.h"

#define SS_RUNS 8

/* Called GTs that follow each other in steps. */
struct ss_run {
	uint64_t low, high, last;
	int32_t step;
	uint32_t count; /* of those that no node has answered for */
	uint32_t serial, time; /* of the message that last belonged to it */
};

enum ss_ending {
	SS_ANSWERED,
	SS_UNANSWERED,
	SS_FAILED,
	SS_NUM_ENDINGS
};

struct ss_conduct {
	struct ss_shared_entry shared;
	uint64_t key;
	uint64_t previous; /* called GT */
	uint32_t serial;
	uint32_t ssns_since;
	uint64_t ssns[4];
	struct ss_run runs[SS_RUNS];
	struct ss_window endings[SS_NUM_ENDINGS];
};

struct ss_conducts {
	struct ss_shared_table all;
	uint32_t window; /* seconds */
};

void ss_conducts_init(struct ss_conducts *conducts);
struct ss_conduct *ss_conduct_find(const struct ss_conducts *conducts, uint64_t key, uint32_t now);
struct ss_conduct *ss_conduct_of(struct ss_conducts *conducts, uint64_t account, uint64_t key, uint32_t now);
/* Both count the address that is about to be noted. */
uint32_t ss_conduct_run_length(const struct ss_conduct *conduct, uint64_t gt, uint32_t now);
unsigned int ss_conduct_ssns(const struct ss_conduct *conduct, uint8_t ssn, uint32_t window, uint32_t now);
void ss_conduct_note_gt(struct ss_conduct *conduct, uint64_t gt, uint32_t now);
void ss_conduct_note_ssn(struct ss_conduct *conduct, uint8_t ssn, uint32_t window, uint32_t now);
void ss_conduct_excuse_gt(struct ss_conduct *conduct, uint64_t gt);
