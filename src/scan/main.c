/* SPDX-License-Identifier: GPL-2.0-or-later */
/* osmo-sigscreen-scan: the daemon's verdicts from captures, on their own clock. */
#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/core/talloc.h>

#include "report/json.h"
#include "scan/legs.h"
#include "scan/summary.h"

#define EXIT_NOT_READ 2

static struct {
	const char *config;
	bool all, json;
	char *const *paths;
	unsigned int n_paths;
	struct osmo_sigscreen *engine;
	struct ss_recent *legs;
	struct ss_summary summary;
} scan;

static const char usage[] =
	"Usage: osmo-sigscreen-scan -c FILE [--all] [--format text|json] CAPTURE...\n"
	"Judges the SS7 messages in pcap or pcapng files; \"-\" is standard input.\n\n"
	"  -c, --config-file FILE  the daemon's configuration; only `screening` is read\n"
	"  -f, --format FORMAT     text, a summary (the default); or json, a line for each finding\n"
	"  -a, --all               list every message\n"
	"  -V, --version           print the version\n"
	"  -h, --help              print this\n\n"
	"The exit status is 0 if everything was read, and 2 if not.\n";

static __attribute__((noreturn)) void fail(const char *what, const char *detail)
{
	fprintf(stderr, "osmo-sigscreen-scan: %s%s\n", what, detail);
	exit(EXIT_NOT_READ);
}

static void handle_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "config-file", required_argument, NULL, 'c' },
		{ "format", required_argument, NULL, 'f' },
		{ "all", no_argument, NULL, 'a' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "c:f:aVh", options, NULL)) != -1) {
		switch (option) {
		case 'c':
			scan.config = optarg;
			break;
		case 'f':
			scan.json = !strcmp(optarg, "json");
			if (!scan.json && strcmp(optarg, "text") != 0)
				fail("the format is text or json, not ", optarg);
			break;
		case 'a':
			scan.all = true;
			break;
		case 'V':
			printf("osmo-sigscreen-scan %s\n", PACKAGE_VERSION);
			exit(0);
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			fail("see --help", "");
		}
	}
	scan.paths = argv + optind;
	scan.n_paths = argc - optind;
	if (!scan.config || !scan.n_paths)
		fail("a configuration (-c FILE) and at least one capture are needed; see --help", "");
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const char *capture = scan.n_paths > 1 ? scan.paths[verdict->input->user[1]] : NULL;
	uint64_t frame = verdict->input->user[0];
	static char line[1 << 16];
	struct ss_event event;

	ss_event_fill(&event, verdict);
	event.capture = capture;
	event.frame = frame;
	ss_summary_add(&scan.summary, verdict, capture);
	if (scan.json && (scan.all || verdict->n_findings)) {
		ss_event_json(line, sizeof(line), &event);
		puts(line);
	} else if (scan.all) {
		ss_finding_line(line, sizeof(line), &event);
		printf("%s%sframe %" PRIu64 ": %s\n", capture ? osmo_escape_str(capture, -1) : "", capture ? " " : "",
		       frame, line);
	}
}

static void on_message(void *priv, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	if (ss_is_second_leg(scan.legs, scan.engine->policy, input, origin))
		scan.summary.second_legs++;
	else
		osmo_sigscreen_submit(scan.engine, input);
}

int main(int argc, char **argv)
{
	void *ctx = talloc_named_const(NULL, 1, "osmo-sigscreen-scan");
	struct ss_capture *capture;
	char error[1024];

	handle_options(argc, argv);
	/* Findings in a live capture should not wait for a buffer to fill. */
	if (!scan.all && !strcmp(scan.paths[0], "-"))
		setlinebuf(stdout);
	osmo_init_logging2(ctx, NULL);
	scan.engine = osmo_sigscreen_alloc(ctx, on_verdict, NULL);
	if (osmo_sigscreen_load(scan.engine, scan.config, error, sizeof(error)))
		fail(error, "");
	if (!scan.engine->policy->screens)
		fprintf(stderr, "osmo-sigscreen-scan: %s has no 'screening' node, so every message passes\n",
			scan.config);

	scan.legs = ss_recent_alloc(ctx);
	capture = ss_capture_alloc(ctx);
	capture->on_message = on_message;
	ss_capture_read_files(capture, scan.paths, scan.n_paths);
	osmo_sigscreen_flush(scan.engine);
	if (!scan.json)
		ss_summary_print(stdout, &scan.summary, capture, scan.engine);
	if (fflush(stdout) || ferror(stdout))
		fail("cannot write the output: ", strerror(errno));
	ss_summary_print_unread(stderr, capture);
	return capture->failed_files || ss_capture_unread(capture) ? EXIT_NOT_READ : 0;
}
