/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a message costs the engine and its counters, with every subscriber on record. Usage: cost CONFIG WORLD MESSAGES
 * For each line of input it judges that many, and prints the nanoseconds for one. At the end it prints JSON. */
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include <osmocom/core/application.h>
#include <osmocom/core/logging.h>

#include "report/report.h"
#include "traffic.h"

#define BATCH 256
#define MESSAGE_US 10

static struct osmo_sigscreen *engine;
static struct ss_report *report;
static uint64_t now_us = START_US;
static unsigned long wrong_verdicts, allocations;

#ifdef WITH_SANITIZER
/* The sanitizer has its own malloc(). */
#define COUNTS_ALLOCATIONS false
#else
#define COUNTS_ALLOCATIONS true
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): glibc's names */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t nmemb, size_t size);
void *__libc_realloc(void *ptr, size_t size);
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

void *malloc(size_t size)
{
	allocations++;
	return __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size)
{
	allocations++;
	return __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size)
{
	allocations++;
	return __libc_realloc(ptr, size);
}
#endif

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	ss_report_verdict(report, verdict);
	wrong_verdicts += verdict->input->user[0] ? verdict->action < OSMO_SIGSCREEN_REJECT : verdict->n_findings > 0;
}

static void submit(const struct message *message)
{
	struct osmo_sigscreen_input input = input_of(message, now_us += MESSAGE_US);

	input.user[0] = message->is_hostile;
	osmo_sigscreen_submit(engine, &input);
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

/* Returns the memory that each took. */
static double register_all(struct world world, uint32_t n, unsigned int n_steps)
{
	double before = resident_bytes();
	struct message message;

	for (uint32_t subscriber = 0; subscriber < n; subscriber++) {
		for (unsigned int step = 0; step < n_steps; step++) {
			registration(world, subscriber, step, &message);
			submit(&message);
		}
	}
	return (resident_bytes() - before) / n;
}

/* In nanoseconds a message. Making the messages is left out. */
static double run(struct traffic *traffic, unsigned long n)
{
	static struct message messages[BATCH];
	unsigned long done = 0;
	double spent = 0;

	for (; done < n; done += BATCH) {
		for (int i = 0; i < BATCH; i++)
			traffic_next(traffic, &messages[i]);
		spent -= seconds_now(CLOCK_THREAD_CPUTIME_ID);
		for (int i = 0; i < BATCH; i++)
			submit(&messages[i]);
		spent += seconds_now(CLOCK_THREAD_CPUTIME_ID);
	}
	return spent * 1e9 / (double)done;
}

int main(int argc, char **argv)
{
	static struct traffic traffic;
	char error[512] = "usage: cost CONFIG WORLD MESSAGES";
	double load = seconds_now(CLOCK_MONOTONIC), policy_bytes = resident_bytes(), subscriber_bytes;
	unsigned long n, counted;
	struct world world;

	osmo_init_logging2(NULL, NULL);
	log_set_log_level(osmo_stderr_target, LOGL_ERROR);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	if (argc != 4 || osmo_sigscreen_load(engine, argv[1], error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		return 2;
	}
	load = seconds_now(CLOCK_MONOTONIC) - load;
	policy_bytes = resident_bytes() - policy_bytes;
	report = ss_report_alloc(NULL, engine, DLGLOBAL);
	ss_report_start(report, now_us);
	world = world_named(argv[2]);
	n = strtoul(argv[3], NULL, 10);

	subscriber_bytes = register_all(world, world.subscribers, 4);
	traffic_start(&traffic, world);
	run(&traffic, n);
	puts("ready");
	fflush(stdout);
	for (counted = 0; fgets(error, sizeof(error), stdin); fflush(stdout)) {
		unsigned long before = allocations;
		double ns = run(&traffic, n);

		counted += allocations - before;
		printf("%.1f\n", ns);
	}
	printf("{\"allocations\": %ld, \"wrong_verdicts\": %lu, \"subscribers\": %u, \"load_s\": %.2f, "
	       "\"policy_bytes\": %.0f, \"subscriber_bytes\": %.1f, ",
	       COUNTS_ALLOCATIONS ? (long)counted : -1, wrong_verdicts, ss_engine_state(engine)->subscribers.all.used,
	       load, policy_bytes, subscriber_bytes);
	printf("\"dialogue_bytes\": %.1f}\n", register_all(world, world.subscribers / 10, 2));
	return 0;
}
