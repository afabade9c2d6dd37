/* SPDX-License-Identifier: GPL-2.0-or-later */
/* osmo-sigscreen-sim: a partner and a home core for the lab. */
#include <getopt.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/core/logging.h>
#include <osmocom/core/talloc.h>

#include "policy/syntax.h"
#include "sim/sim.h"

static const char usage[] =
	"Usage: osmo-sigscreen-sim [OPTION]... [lab | tour | roaming | checks | load | replay CAPTURE...]\n"
	"Plays a partner and a home core, as two M3UA ASPs of an STP.\n\n"
	"  lab       ordinary roaming, then attacks (the default)\n"
	"  tour      the same, with a roaming hub and a ship\n"
	"  roaming   ordinary roaming alone\n"
	"  checks    the HLR that is asked, and a real and an impersonated sender that are challenged\n"
	"  load      ordinary roaming for many subscribers, as fast as it goes\n"
	"  replay    the messages of captures; -c tells which side sent each\n\n"
	"      --partner KEY=VALUE,...  by default "
	"stp=127.0.0.1,stp-port=2905,local=127.0.0.1,port=3001,rc=1,pc=2.2.2\n"
	"      --core KEY=VALUE,...     the same, but port=3002,rc=2,pc=1.1.2\n"
	"  -c, --config-file FILE       the daemon's configuration, for replay\n"
	"  -n, --subscribers N          for load; 1000 by default\n"
	"  -w, --wait MS                when a message counts as stopped; 500 by default\n"
	"  -V, --version                print the version\n"
	"  -h, --help                   print this\n\n"
	"The exit status is 1 if an ordinary dialogue failed or a hostile one did not, and 2 on an error.\n";

static struct ss_sim sim = {
	.partner = { "partner", "127.0.0.1", "127.0.0.1", 3001, 2905, 1, 2 << 11 | 2 << 3 | 2, -1, { 0 } },
	.core = { "core", "127.0.0.1", "127.0.0.1", 3002, 2905, 2, 1 << 11 | 1 << 3 | 2, -1, { 0 } },
	.wait_ms = 500,
	.count = 1000,
};

static __attribute__((noreturn)) void fail(const char *what, const char *detail)
{
	fprintf(stderr, "osmo-sigscreen-sim: %s%s\n", what, detail);
	exit(2);
}

static int number(const char *text, int most)
{
	int value;

	if (osmo_str_to_int(&value, text, 10, 0, most))
		fail("not a number, or out of range: ", text);
	return value;
}

static void configure_peer(struct ss_peer *peer, char *list)
{
	enum {
		STP,
		STP_PORT,
		LOCAL,
		PORT,
		RC,
		PC
	};
	static char *const keys[] = { "stp", "stp-port", "local", "port", "rc", "pc", NULL };
	struct ss_point_codes codes;
	char *value;

	while (*list) {
		int key = getsubopt(&list, keys, &value);

		if (key < 0 || !value)
			fail("expected stp=, stp-port=, local=, port=, rc= or pc=, not ", value ? value : keys[key]);
		if (key == STP || key == LOCAL)
			*(key == STP ? &peer->stp_host : &peer->local_host) = value;
		else if (key == STP_PORT || key == PORT)
			*(key == PORT ? &peer->local_port : &peer->stp_port) = number(value, UINT16_MAX);
		else if (key == RC)
			peer->routing_context = number(value, INT_MAX);
		else if (ss_parse_point_codes(value, (struct ss_point_code_format){ { 3, 8, 3 } }, &codes))
			fail("not a 3-8-3 point code: ", value);
		else
			peer->pc = codes.value;
	}
}

static void handle_options(int argc, char **argv)
{
	static const struct option options[] = {
		{ "partner", required_argument, NULL, 'P' },
		{ "core", required_argument, NULL, 'C' },
		{ "config-file", required_argument, NULL, 'c' },
		{ "subscribers", required_argument, NULL, 'n' },
		{ "wait", required_argument, NULL, 'w' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int option;

	while ((option = getopt_long(argc, argv, "c:n:w:Vh", options, NULL)) != -1) {
		switch (option) {
		case 'P':
		case 'C':
			configure_peer(option == 'P' ? &sim.partner : &sim.core, optarg);
			break;
		case 'c':
			sim.config = optarg;
			break;
		case 'n':
			sim.count = number(optarg, INT_MAX);
			break;
		case 'w':
			sim.wait_ms = number(optarg, INT_MAX);
			break;
		case 'V':
			printf("osmo-sigscreen-sim %s\n", PACKAGE_VERSION);
			exit(0);
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			fail("see --help", "");
		}
	}
}

int main(int argc, char **argv)
{
	void *ctx = talloc_named_const(NULL, 1, "osmo-sigscreen-sim");
	const char *mode;
	bool is_replay;
	int status;

	handle_options(argc, argv);
	mode = optind < argc ? argv[optind++] : "lab";
	is_replay = !strcmp(mode, "replay");
	if (!is_replay && strcmp(mode, "lab") != 0 && strcmp(mode, "roaming") != 0 && strcmp(mode, "load") != 0 &&
	    strcmp(mode, "checks") != 0 && strcmp(mode, "tour") != 0)
		fail("expected lab, tour, roaming, checks, load or replay, not ", mode);
	if (is_replay ? !sim.config || optind == argc : optind < argc)
		fail("replay, and only replay, takes captures and needs -c FILE", "");
	osmo_init_logging2(ctx, NULL);
	log_set_all_filter(osmo_stderr_target, 0);

	if (!ss_peer_connect(&sim.partner) || !ss_peer_connect(&sim.core))
		return 2;
	if (is_replay)
		status = ss_sim_replay(&sim, ctx, argv + optind, argc - optind);
	else if (!strcmp(mode, "checks"))
		status = ss_sim_checks(&sim);
	else if (!strcmp(mode, "load"))
		status = ss_sim_load(&sim);
	else
		status = ss_sim_play(&sim, strcmp(mode, "roaming") != 0, !strcmp(mode, "tour"));
	ss_peer_close(&sim.partner);
	ss_peer_close(&sim.core);
	return status;
}
