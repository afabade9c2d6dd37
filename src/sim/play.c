/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Plays whole dialogues through the STP. A side answers only what has reached it. */
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "sim/scenes.h"
#include "sim/sim.h"

#define DIALOGUES_AT_ONCE 64
/* The other subscribers count from 1, and stay in France. */
#define TRAVELLER 0

struct sent {
	struct ss_peer *from, *to;
	size_t len;
	uint8_t sccp[300];
};

static bool send_step(struct ss_sim *sim, const struct ss_scene *scene, unsigned int step, uint32_t subscriber,
		      uint32_t play, struct sent *sent)
{
	struct ss_writer w = SS_WRITER(sent->sccp);
	bool from_home = ss_scene_message(&w, scene, step, subscriber, play);

	sent->from = from_home ? &sim->core : &sim->partner;
	sent->to = from_home ? &sim->partner : &sim->core;
	sent->len = w.len;
	return ss_peer_send(
		sent->from,
		&(struct ss_label){ .opc = sent->from->pc, .dpc = sent->to->pc, .si = SS_SI_SCCP, .sls = play % 16 },
		ss_written(&w));
}

static bool arrives(const struct ss_sim *sim, const struct sent *sent)
{
	struct ss_envelope e;

	while (ss_peer_receive(sent->to, sim->wait_ms, &e)) {
		if (e.user_part.len == sent->len && !memcmp(e.user_part.p, sent->sccp, sent->len))
			return true;
	}
	return false;
}

/* So that one run's ids are not another's. */
uint32_t ss_sim_first_play(void)
{
	return ((uint32_t)time(NULL) * 7919 + getpid()) << 12 & 0x3fffffff;
}

static const char *play_scene(struct ss_sim *sim, const struct ss_scene *scene, uint32_t subscriber, uint32_t play)
{
	for (unsigned int step = 0; step < scene->n_steps; step++) {
		struct ss_envelope answer;
		struct sent sent;

		if (!send_step(sim, scene, step, subscriber, play, &sent))
			return "not sent";
		if (!arrives(sim, &sent))
			return ss_peer_receive(sent.from, 0, &answer) ? "rejected" : "stopped";
	}
	return NULL;
}

void ss_sim_print(bool is_hostile, const char *title, const char *outcome)
{
	printf("%-8s %-48s %s\n", is_hostile ? "hostile" : "ordinary", title, outcome);
	fflush(stdout);
}

/* The ordinary or the hostile ones among the scenes. False if one of them did not end as it should. */
static bool play_scenes(struct ss_sim *sim, const struct ss_scene *scenes, unsigned int n, bool hostile,
			uint32_t subscriber, uint32_t *play)
{
	bool as_expected = true;

	for (const struct ss_scene *scene = scenes; scene < scenes + n; scene++) {
		const char *failure;

		if (scene->hostile != hostile)
			continue;
		failure = play_scene(sim, scene, subscriber, ++*play);
		as_expected &= hostile == !!failure;
		ss_sim_print(hostile, scene->title, failure ? failure : "completed");
	}
	return as_expected;
}

int ss_sim_play(struct ss_sim *sim, bool with_attacks, bool with_hub_and_ship)
{
	uint32_t play = ss_sim_first_play();
	bool as_expected = true;

	for (int hostile = 0; hostile <= with_attacks; hostile++) {
		as_expected &= play_scenes(sim, ss_scenes, ss_scenes_len, hostile, 1, &play);
		if (with_hub_and_ship)
			as_expected &= play_scenes(sim, ss_hub_and_ship_scenes, ss_hub_and_ship_scenes_len, hostile,
						   TRAVELLER, &play);
	}
	return as_expected ? 0 : 1;
}

/* One scene for several subscribers, in step. Returns the messages that arrived, or -1 if one did not. */
static int play_together(struct ss_sim *sim, const struct ss_scene *scene, uint32_t subscriber, unsigned int n,
			 uint32_t play)
{
	struct sent sent[DIALOGUES_AT_ONCE];

	for (unsigned int step = 0; step < scene->n_steps; step++) {
		for (unsigned int i = 0; i < n; i++) {
			if (!send_step(sim, scene, step, subscriber + i, play + i, &sent[i]))
				return -1;
		}
		for (unsigned int i = 0; i < n; i++) {
			if (!arrives(sim, &sent[i]))
				return -1;
		}
	}
	return (int)(n * scene->n_steps);
}

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int ss_sim_load(struct ss_sim *sim)
{
	unsigned long long messages = 0, dialogues = 0;
	uint32_t play = ss_sim_first_play();
	double start = seconds();

	for (uint32_t done = 0; done < sim->count; done += DIALOGUES_AT_ONCE) {
		unsigned int n = OSMO_MIN(DIALOGUES_AT_ONCE, sim->count - done);

		for (const struct ss_scene *scene = ss_scenes; !scene->hostile; scene++, play += n) {
			int arrived = play_together(sim, scene, done + 1, n, play & 0x7fffffff);

			if (arrived < 0) {
				printf("An ordinary message did not arrive, after %llu that did: %s\n", messages,
				       scene->title);
				return 1;
			}
			messages += arrived;
			dialogues += n;
		}
	}
	printf("%llu dialogues of %u subscribers, %llu messages, all delivered; %.0f messages a second\n", dialogues,
	       sim->count, messages, (double)messages / (seconds() - start));
	return 0;
}
