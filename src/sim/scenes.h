/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lab's dialogues, between the networks of doc/examples/lab.cfg. */
#pragma once

#include "proto/ss7/encode/encode.h"

#define SS_MAX_STEPS 4

struct ss_scene_node {
	const char *gt;
	uint8_t ssn;
	bool is_home;
};

struct ss_step {
	enum ss_component_type component; /* 0 for none */
	int code;
	/* BER in hex; "{...}" is a length and its contents. Letters stand for what differs from play to play: I the
	 * IMSI, M the MSISDN; O and A the opener's and the answerer's numbers. */
	const char *parameter;
};

/* Its messages go to and fro, starting with a BEGIN and ending with an END. */
struct ss_scene {
	const char *title;
	bool hostile;
	const struct ss_scene_node *opener, *answerer;
	struct ss_context context;
	const char *imsi_prefix;
	unsigned int n_steps;
	struct ss_step steps[SS_MAX_STEPS];
	bool has_reference; /* MAP-OPEN names the subscriber */
};

extern const struct ss_scene ss_scenes[];
extern const unsigned int ss_scenes_len;
/* A roaming hub and a ship, with a subscriber of their own. */
extern const struct ss_scene ss_hub_and_ship_scenes[];
extern const unsigned int ss_hub_and_ship_scenes_len;
/* The BEGINs that the active checks are played with. */
extern const struct ss_scene ss_scene_far_registration, ss_scene_subscriber_data;

/* Whom a scene is played by, and about. */
struct ss_cast {
	ss_number imsi, msisdn, opener, answerer;
};

/* Writes one step's SCCP message; true if home sends it. play sets the transaction ids. */
bool ss_scene_message(struct ss_writer *w, const struct ss_scene *scene, unsigned int step, uint32_t subscriber,
		      uint32_t play);
bool ss_cast_message(struct ss_writer *w, const struct ss_scene *scene, unsigned int step, const struct ss_cast *cast,
		     uint32_t play);
