/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The scan tool's command line. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define SS_EXIT_NOT_READ 2

enum ss_format {
	SS_FORMAT_TEXT,
	SS_FORMAT_JSON,
	SS_FORMAT_CSV,
	SS_FORMAT_HTML,
};

struct ss_options {
	const char *config, *compare, *write_stopped, *key_file;
	enum ss_format format;
	bool all, propose;
	uint64_t explain; /* a frame, or 0 */
	unsigned int omit; /* enum ss_omit */
	char *const *paths;
	unsigned int n_paths;
};

/* Exits if they make no sense. */
void ss_options_parse(struct ss_options *options, int argc, char **argv);
void ss_scan_fail(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));
