/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "event/json.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void put(struct ss_json *json, const char *text, size_t len)
{
	if (json->len < json->size) {
		size_t fits = OSMO_MIN(len, json->size - json->len - 1);

		memcpy(json->buf + json->len, text, fits);
		json->buf[json->len + fits] = '\0';
	}
	json->len += len;
}

/* Of the character at p, or 0 if it is not valid UTF-8 (RFC 3629 clause 4). */
static size_t utf8_len(const uint8_t *p)
{
	size_t len = *p < 0x80 ? 1 : *p < 0xc2 ? 0 : *p < 0xe0 ? 2 : *p < 0xf0 ? 3 : *p < 0xf5 ? 4 : 0;

	for (size_t i = 1; i < len; i++) {
		if ((p[i] & 0xc0) != 0x80)
			return 0;
	}
	if (len > 2 && ((*p == 0xe0 && p[1] < 0xa0) || (*p == 0xed && p[1] > 0x9f) || (*p == 0xf0 && p[1] < 0x90) ||
			(*p == 0xf4 && p[1] > 0x8f)))
		return 0;
	return len;
}

/* A byte that is not UTF-8 is taken for Latin-1. */
static void put_string(struct ss_json *json, const char *text)
{
	put(json, "\"", 1);
	while (*text) {
		size_t len = utf8_len((const uint8_t *)text);
		char escaped[8];

		if (len && (uint8_t)*text >= ' ' && *text != '"' && *text != '\\') {
			put(json, text, len);
			text += len;
		} else {
			put(json, escaped, snprintf(escaped, sizeof(escaped), "\\u%04x", (uint8_t)*text++));
		}
	}
	put(json, "\"", 1);
}

static void put_key(struct ss_json *json, const char *key)
{
	if (json->needs_comma)
		put(json, ", ", 2);
	json->needs_comma = true;
	if (key) {
		put_string(json, key);
		put(json, ": ", 2);
	}
}

void ss_json_open(struct ss_json *json, const char *key, char bracket)
{
	put_key(json, key);
	put(json, &bracket, 1);
	json->needs_comma = false;
}

void ss_json_close(struct ss_json *json, char bracket)
{
	put(json, &bracket, 1);
	json->needs_comma = true;
}

/* A NULL value is left out. */
void ss_json_string(struct ss_json *json, const char *key, const char *value)
{
	if (!value)
		return;
	put_key(json, key);
	put_string(json, value);
}

void ss_json_integer(struct ss_json *json, const char *key, int64_t value)
{
	char digits[24];

	put_key(json, key);
	put(json, digits, snprintf(digits, sizeof(digits), "%" PRId64, value));
}
