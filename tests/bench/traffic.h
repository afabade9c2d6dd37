/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Mixed roaming traffic for the benchmarks: the lab's dialogues, interleaved, between home and many partners. */
#pragma once

#include <stdio.h>

#include "core/engine.h"

#define PARTNER_PC (2 << 11 | 2 << 3 | 2)
#define CORE_PC (1 << 11 | 1 << 3 | 2)
#define START_US (1800000000 * SS_SECOND)
/* A dialogue's messages are this many places apart. */
#define SPACING 1024
#define LARGE_GTS 1000000

struct world {
	uint32_t subscribers;
	uint32_t places; /* of each partner: a VLR, an HLR and an SMS centre */
	bool is_large; /* 800 partners that list a million GTs, in place of the lab's five */
};

struct message {
	bool from_home, is_hostile;
	uint8_t len;
	uint8_t sccp[253];
};

struct traffic {
	struct world world;
	uint64_t random, n_messages;
	uint32_t n_dialogues;
	uint32_t to_register; /* the first dialogues are the registrations of so many subscribers */
	struct play {
		const struct ss_scene *scene;
		uint32_t subscriber, number;
		unsigned int step;
	} plays[SPACING];
};

/* "lab"; "large"; or "spread", which has the lab's policy and as many nodes that send as the large one. */
struct world world_named(const char *name);
/* The lines to add to the lab's configuration. */
void print_policy(FILE *out, struct world world);

void traffic_start(struct traffic *traffic, struct world world);
void traffic_next(struct traffic *traffic, struct message *message);
/* Step 0 to 3 of a subscriber's first registration, abroad or as our guest. */
void registration(struct world world, uint32_t subscriber, unsigned int step, struct message *message);

struct osmo_sigscreen_input input_of(const struct message *message, uint64_t time_us);
/* As M3UA DATA, or for SCCPlite. */
void put_message(struct ss_writer *w, const struct message *message, bool as_m3ua);
double seconds_now(clockid_t clock);
