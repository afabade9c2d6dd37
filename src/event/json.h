/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one line of JSON into a buffer, with snprintf()'s conventions. A NULL key is for a value in an array. */
#pragma once

#include <osmocom/core/utils.h>

#include "event/event.h"

struct ss_json {
	char *buf;
	size_t size, len; /* len may run past size */
	bool needs_comma;
};

void ss_json_open(struct ss_json *json, const char *key, char bracket);
void ss_json_close(struct ss_json *json, char bracket);
void ss_json_string(struct ss_json *json, const char *key, const char *value);
void ss_json_integer(struct ss_json *json, const char *key, int64_t value);

/* For a caller that adds members of its own: all of the record's, or those of the verdict alone. */
void ss_event_put(struct ss_json *json, const struct ss_event *event);
void ss_event_put_verdict(struct ss_json *json, const struct ss_event *event);

#define SS_EVENT_JSON_SIZE 32768 /* holds any event */
int ss_event_json(char *buf, size_t size, const struct ss_event *event);
