/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Fills the dialogue and subscriber tables through the engine, at their default caps, and reports what an entry costs
 * in resident memory. Usage: capacity CONFIG [DIALOGUES SUBSCRIBERS] */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/application.h>

#include "engine/engine.h"
#include "tools/scenes.h"

#define PARTNER_PC (2 << 11 | 2 << 3 | 2)
#define CORE_PC (1 << 11 | 1 << 3 | 2)
#define REGISTRATION (&ss_scenes[1])

static struct osmo_sigscreen *engine;
static unsigned long findings;

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	findings += verdict->n_findings;
}

static double resident_bytes(void)
{
	FILE *statm = fopen("/proc/self/statm", "r");
	char line[128], *second;

	OSMO_ASSERT(statm && fgets(line, sizeof(line), statm));
	fclose(statm);
	strtoul(line, &second, 10);
	return strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE);
}

static void play(uint32_t subscriber, unsigned int first_step, unsigned int end_step)
{
	for (unsigned int step = first_step; step < end_step; step++) {
		uint8_t buf[300];
		struct ss_writer w = SS_WRITER(buf);
		bool home = ss_scene_message(&w, REGISTRATION, step, subscriber, subscriber);

		osmo_sigscreen_submit(engine, &(struct osmo_sigscreen_input){ .transport = OSMO_SIGSCREEN_SCCP,
									      .data = buf,
									      .len = w.len,
									      .time_us = 1800000000 * SS_SECOND,
									      .asp = home ? "core" : "ipx",
									      .has_point_codes = true,
									      .opc = home ? CORE_PC : PARTNER_PC,
									      .dpc = home ? PARTNER_PC : CORE_PC });
	}
}

/* The lab's subscribers share few numbers, so each is given one of its own, as in a real network. */
static void give_msisdn(uint32_t subscriber)
{
	ss_number imsi =
		ss_number_concat(ss_number_from_str(REGISTRATION->imsi_prefix), ss_number_from_value(subscriber, 10));
	const struct ss_subscriber *record = ss_subscriber_find(&engine->state.subscribers, imsi, 0);
	struct ss_arrival arrival = { .imsi = imsi, .msisdn = ss_number_from_value(subscriber, 12) };

	OSMO_ASSERT(record);
	arrival.node = record->nodes[SS_DOMAIN_CIRCUIT];
	arrival.country = record->trail_country[0];
	ss_subscriber_register(&engine->state.subscribers, &arrival, ss_state_now(&engine->state));
}

static bool report(const char *what, const struct ss_table *table, uint32_t wanted, double bytes, double limit)
{
	printf("%u %s: %.1f bytes each, of at most %.0f\n", table->used, what, bytes / wanted, limit);
	return table->used == wanted && bytes / wanted <= limit;
}

int main(int argc, char **argv)
{
	uint32_t dialogues = argc == 4 ? strtoul(argv[2], NULL, 10) : 1000000;
	uint32_t subscribers = argc == 4 ? strtoul(argv[3], NULL, 10) : 10000000;
	char error[512] = "usage: capacity CONFIG [DIALOGUES SUBSCRIBERS]";
	double before;
	bool ok;

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	if (argc < 2 || osmo_sigscreen_load(engine, argv[1], error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		return 2;
	}
	before = resident_bytes();
	printf("Empty: %.1f MiB\n", before / (1 << 20));
	for (uint32_t i = 1; i <= subscribers; i++) {
		play(i, 0, REGISTRATION->n_steps);
		give_msisdn(i);
	}
	ok = report("subscribers", &engine->state.subscribers.all, subscribers, resident_bytes() - before, 160);

	before = resident_bytes();
	for (uint32_t i = 1; i <= dialogues; i++)
		play(i, 0, 2);
	ok &= report("answered dialogues", &engine->state.dialogues.all.table, dialogues, resident_bytes() - before,
		     256);
	printf("%lu findings\n", findings);
	return ok && !findings ? 0 : 1;
}
