/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The words that only operators' own rules use. */
#include <string.h>
#include <time.h>

#include "base/ber.h"
#include "policy/policy.h"

/* Tags as their octets on the wire, with slashes between; a star is any tag. */
const char *ss_parse_tag_path(const char *text, struct ss_tag_path *path)
{
	for (path->len = 0; path->len < SS_MAX_TAG_PATH; text++) {
		size_t digits = strcspn(text, "/");
		uint8_t octets[8] = { 0 };
		struct ss_tlv tlv = { .tag = SS_ANY_TAG };
		struct ss_span in = { octets, digits / 2 + 1 };
		char hex[12];

		osmo_strlcpy(hex, text, OSMO_MIN(digits + 1, sizeof(hex)));
		if (strcmp(hex, "*") != 0 &&
		    (digits > 10 || osmo_hexparse(hex, octets, 5) <= 0 || ss_ber_header(&in, &tlv) || in.len))
			return "not BER tags in hexadecimal, such as 30/a0/9f32";
		path->tags[path->len++] = tlv.tag;
		text += digits;
		if (!*text)
			return NULL;
	}
	return "a path has at most 16 tags";
}

const char *ss_parse_time(const char *text, uint32_t *seconds)
{
	static const char *const formats[] = { "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d" };

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct tm tm = { 0 };
		const char *rest = strptime(text, formats[i], &tm);
		int day = tm.tm_mday;
		time_t time = rest && (!*rest || !strcmp(rest, "Z")) ? timegm(&tm) : 0;

		*seconds = time;
		if (time > 0 && time == *seconds && tm.tm_mday == day)
			return NULL;
	}
	return "not a time in UTC, such as 2030-01-31 or 2030-01-31T12:00";
}

const char *ss_check_oid(const char *text)
{
	size_t len = strlen(text);

	if (strspn(text, "0123456789.") != len || *text == '.' || text[len - 1] == '.' || strstr(text, ".."))
		return "not an object identifier, such as 0.4.0.0.1.0.29";
	return NULL;
}
