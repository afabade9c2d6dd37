/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/options.h"

#include <getopt.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "capture/progress.h"
#include "policy/policy.h"

static const char usage[] =
	"Usage: osmo-sigscreen-scan -c FILE [--all] [--format text|json|csv|html] [OPTION]... CAPTURE...\n"
	"Judges the signalling in pcap or pcapng files, plain or gzip; \"-\" is standard input.\n\n"
	"  -c, --config-file FILE    the daemon's configuration; only `screening` is read\n"
	"  -f, --format FORMAT       text, a summary (the default); json or csv, a line for\n"
	"                            each finding; or html, a report\n"
	"  -a, --all                 list every message\n"
	"  -V, --version             print the version\n"
	"  -h, --help                print this\n\n"
	"Trying a policy (one at a time):\n"
	"      --compare OTHER       list the messages whose action changes from FILE to OTHER\n"
	"      --explain FRAME       show that frame's fields, and each rule's outcome\n"
	"      --propose             print the narrowest exceptions for the findings\n"
	"      --write-stopped PCAP  also save the messages that `mode enforce` drops or rejects\n\n"
	"Sharing:\n"
	"      --pseudonyms KEYFILE  replace IMSIs and MSISDNs by keyed pseudonyms\n"
	"      --omit LIST           leave out any of identity,volumes,origins\n\n"
	"The exit status is 0 if all signalling was read, and 2 if not.\n";

enum {
	OPTION_COMPARE = 256,
	OPTION_EXPLAIN,
	OPTION_PROPOSE,
	OPTION_WRITE_STOPPED,
	OPTION_PSEUDONYMS,
	OPTION_OMIT,
};

static const struct option long_options[] = {
	{ "config-file", required_argument, NULL, 'c' },
	/* Abbreviations that --compare would make ambiguous. */
	{ "c", required_argument, NULL, 'c' },
	{ "co", required_argument, NULL, 'c' },
	{ "format", required_argument, NULL, 'f' },
	{ "all", no_argument, NULL, 'a' },
	{ "version", no_argument, NULL, 'V' },
	{ "help", no_argument, NULL, 'h' },
	{ "compare", required_argument, NULL, OPTION_COMPARE },
	{ "explain", required_argument, NULL, OPTION_EXPLAIN },
	{ "propose", no_argument, NULL, OPTION_PROPOSE },
	{ "write-stopped", required_argument, NULL, OPTION_WRITE_STOPPED },
	{ "pseudonyms", required_argument, NULL, OPTION_PSEUDONYMS },
	{ "omit", required_argument, NULL, OPTION_OMIT },
	{ 0 },
};

void ss_scan_fail(const char *format, ...)
{
	va_list ap;

	ss_progress_clear();
	fputs("osmo-sigscreen-scan: ", stderr);
	va_start(ap, format);
	vfprintf(stderr, format, ap);
	va_end(ap);
	fputc('\n', stderr);
	exit(SS_EXIT_NOT_READ);
}

static enum ss_format parse_format(const char *word)
{
	static const struct value_string formats[] = {
		{ SS_FORMAT_TEXT, "text" },
		{ SS_FORMAT_JSON, "json" },
		{ SS_FORMAT_CSV, "csv" },
		{ SS_FORMAT_HTML, "html" },
		{ 0, NULL },
	};
	int format = get_string_value(formats, word);

	if (format < 0)
		ss_scan_fail("the format is text, json, csv or html, not %s", word);
	return format;
}

static unsigned int parse_omissions(char *list)
{
	static const struct value_string omissions[] = {
		{ SS_OMIT_IDENTITY, "identity" },
		{ SS_OMIT_VOLUMES, "volumes" },
		{ SS_OMIT_ORIGINS, "origins" },
		{ 0, NULL },
	};
	unsigned int omit = 0;
	const char *word;

	while ((word = strsep(&list, ","))) {
		int bit = get_string_value(omissions, word);

		if (bit < 0)
			ss_scan_fail("--omit takes identity, volumes and origins, not '%s'", word);
		omit |= bit;
	}
	return omit;
}

static uint64_t parse_frame(const char *word)
{
	int64_t frame;

	if (osmo_str_to_int64(&frame, word, 10, 1, INT64_MAX))
		ss_scan_fail("--explain takes a frame's number, from 1, not '%s'", word);
	return frame;
}

static void check(const struct ss_options *o)
{
	if (!o->config || !o->n_paths)
		ss_scan_fail("a configuration (-c FILE) and at least one capture are needed; see --help");
	if (!!o->compare + !!o->explain + o->propose + !!o->write_stopped > 1)
		ss_scan_fail("use only one of --compare, --explain, --propose and --write-stopped");
	if ((o->compare || o->explain || o->propose) && o->all)
		ss_scan_fail("--all does not go with --compare, --explain or --propose");
	if ((o->explain || o->propose) && o->format != SS_FORMAT_TEXT)
		ss_scan_fail("--explain and --propose print text only");
	if (o->compare && o->format == SS_FORMAT_HTML)
		ss_scan_fail("--compare prints text, json or csv");
}

void ss_options_parse(struct ss_options *o, int argc, char **argv)
{
	int option;

	while ((option = getopt_long(argc, argv, "c:f:aVh", long_options, NULL)) != -1) {
		switch (option) {
		case 'c':
			o->config = optarg;
			break;
		case 'f':
			o->format = parse_format(optarg);
			break;
		case 'a':
			o->all = true;
			break;
		case OPTION_COMPARE:
			o->compare = optarg;
			break;
		case OPTION_EXPLAIN:
			o->explain = parse_frame(optarg);
			break;
		case OPTION_PROPOSE:
			o->propose = true;
			break;
		case OPTION_WRITE_STOPPED:
			o->write_stopped = optarg;
			break;
		case OPTION_PSEUDONYMS:
			o->key_file = optarg;
			break;
		case OPTION_OMIT:
			o->omit |= parse_omissions(optarg);
			break;
		case 'V':
			printf("osmo-sigscreen-scan %s\n", PACKAGE_VERSION);
			exit(0);
		case 'h':
			fputs(usage, stdout);
			exit(0);
		default:
			ss_scan_fail("see --help");
		}
	}
	o->paths = argv + optind;
	o->n_paths = argc - optind;
	check(o);
	ss_policy_ignore_date();
}
