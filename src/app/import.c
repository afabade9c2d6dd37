/* SPDX-License-Identifier: GPL-2.0-or-later */
/* osmo-sigscreen-import: IR.21 XML and CSV to configuration lines. */
#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/application.h>

#include "core/engine.h"
#include "import/values.h"

#define EXIT_CONFLICT 1
#define EXIT_NOT_READ 2

static const char usage[] =
	"Usage: osmo-sigscreen-import [--service LIST] [--node-profiles]\n"
	"                             [-c FILE [--diff [--remove-absent MAX]]] FILE...\n"
	"Turns IR.21 XML and CSV files into `operator` blocks; \"-\" is standard input.\n"
	"A CSV file has a header such as: TADIG,Country,MCC,MNC,GT prefix\n\n"
	"  -s, --service LIST      any of roaming,camel,sms, for operators without a Services cell;\n"
	"                          an operator with no service is not a partner\n"
	"  -n, --node-profiles     also print a `node` line for each node in IR.21\n"
	"  -c, --config-file FILE  check against this configuration: home's numbers, overlaps and names\n"
	"  -d, --diff              print only what would change in it\n"
	"  -r, --remove-absent MAX also remove the partners that are in no file, if there\n"
	"                          are at most MAX of them and all else was imported\n"
	"  -V, --version           print the version\n"
	"  -h, --help              print this\n\n"
	"The exit status is 0 if all was imported, 1 if a claim was left out as a conflict,\n"
	"and 2 if a file or row could not be read, or more than MAX partners are absent.\n";

static __attribute__((noreturn)) void fail(const char *what, const char *detail)
{
	fprintf(stderr, "osmo-sigscreen-import: %s%s\n", what, detail);
	exit(EXIT_NOT_READ);
}

/* Returns the configuration's path, or NULL. */
static const char *handle_options(struct ss_import *import, int argc, char **argv)
{
	static const struct option options[] = {
		{ "service", required_argument, NULL, 's' },
		{ "node-profiles", no_argument, NULL, 'n' },
		{ "config-file", required_argument, NULL, 'c' },
		{ "diff", no_argument, NULL, 'd' },
		{ "remove-absent", required_argument, NULL, 'r' },
		{ "version", no_argument, NULL, 'V' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	const char *config = NULL;
	int option, max;

	while ((option = getopt_long(argc, argv, "s:nc:dr:Vh", options, NULL)) != -1) {
		switch (option) {
		case 's':
			if (!*optarg || ss_read_services(talloc_strdup(import, optarg), &import->services))
				fail("--service takes any of roaming,camel,sms, or none; not ", SS_QUOTED_STR(optarg));
			import->has_services = true;
			break;
		case 'n':
			import->node_profiles = true;
			break;
		case 'c':
			config = optarg;
			break;
		case 'd':
			import->diff = true;
			break;
		case 'r':
			if (osmo_str_to_int(&max, optarg, 10, 1, SS_IMPORT_MAX_CLAIMANTS))
				fail("--remove-absent takes the most partners that it may remove, from 1; not ",
				     SS_QUOTED_STR(optarg));
			import->max_absent = max;
			break;
		case 'V':
			printf("osmo-sigscreen-import %s\n", PACKAGE_VERSION);
			exit(0);
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			fail("see --help", "");
		}
	}
	if (optind == argc)
		fail("at least one IR.21 XML or CSV file is needed; see --help", "");
	if (import->diff && !config)
		fail("--diff needs the configuration to compare with (-c FILE)", "");
	if (import->max_absent && !import->diff)
		fail("--remove-absent needs --diff", "");
	return config;
}

static void read_config(struct ss_import *import, const char *path)
{
	struct osmo_sigscreen *engine;
	char error[1024];

	osmo_init_logging2(talloc_parent(import), NULL);
	engine = osmo_sigscreen_alloc(talloc_parent(import), NULL, NULL);
	if (osmo_sigscreen_load(engine, path, error, sizeof(error)))
		fail(error, "");
	ss_import_configured(import, path, ss_engine_policy(engine)->config);
}

int main(int argc, char **argv)
{
	static struct ss_import *import;
	const char *config;

	setlinebuf(stderr);
	import = ss_import_alloc(talloc_named_const(NULL, 1, "osmo-sigscreen-import"), stderr);
	config = handle_options(import, argc, argv);
	if (config)
		read_config(import, config);
	for (int i = optind; i < argc; i++)
		ss_import_file(import, argv[i]);
	ss_import_finish(import);
	ss_import_print(import, stdout);
	if (fflush(stdout) || ferror(stdout))
		fail("cannot write the output: ", strerror(errno));
	return import->n_errors ? EXIT_NOT_READ : import->n_conflicts ? EXIT_CONFLICT : 0;
}
