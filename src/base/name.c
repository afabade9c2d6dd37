/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/name.h"

#include <osmocom/core/utils.h>

/* Whatever the locale. */
static uint8_t lower(uint8_t c)
{
	return c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c;
}

/* FNV-1a of a host or realm in lower case. It is stored, so it must stay the same everywhere. */
uint64_t ss_name_hash(struct ss_span name)
{
	uint64_t hash = 0xcbf29ce484222325ULL;

	for (size_t i = 0; i < name.len; i++)
		hash = (hash ^ lower(name.p[i])) * 0x100000001b3ULL;
	return hash;
}

bool ss_same_name(struct ss_span a, struct ss_span b)
{
	if (a.len != b.len)
		return false;
	for (size_t i = 0; i < a.len; i++) {
		if (lower(a.p[i]) != lower(b.p[i]))
			return false;
	}
	return true;
}

/* Cut to fit, and with a question mark for each octet that is not a visible ASCII character. */
const char *ss_printable_buf(char *buf, size_t size, struct ss_span text)
{
	size_t len = OSMO_MIN(text.len, size - 1);

	for (size_t i = 0; i < len; i++)
		buf[i] = (char)(text.p[i] > ' ' && text.p[i] <= '~' ? text.p[i] : '?');
	buf[len] = '\0';
	return buf;
}
