/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one line of JSON into a buffer, with snprintf()'s conventions. A NULL key is for a value in an array. */
#pragma once

#include <osmocom/core/utils.h>

#include "engine/verdict.h"

struct ss_json {
	char *buf;
	size_t size, len; /* len may run past size */
	bool needs_comma;
};

void ss_json_open(struct ss_json *json, const char *key, char bracket);
void ss_json_close(struct ss_json *json, char bracket);
void ss_json_string(struct ss_json *json, const char *key, const char *value);
void ss_json_integer(struct ss_json *json, const char *key, int64_t value);

/* capture may be NULL, and frame 0. */
int ss_event_json(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict, const char *capture,
		  uint64_t frame);
