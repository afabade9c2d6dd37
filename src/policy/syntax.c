/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/syntax.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include <osmocom/core/utils.h>
#include <time.h>

#include "base/ber.h"
#include "policy/policy.h"

const char *ss_parse_digits(const char *text, ss_number *number)
{
	*number = ss_number_from_str(text);
	return *number ? NULL : "a number is 1 to 15 decimal digits";
}

/* words[0] is gt, prefix or range. */
const char *ss_parse_numbers(const char *const *words, struct ss_numbers *numbers)
{
	SS_TRY(ss_parse_digits(words[1], &numbers->first));
	numbers->last = strcmp(words[0], "prefix") != 0 ? numbers->first : 0;
	if (strcmp(words[0], "range") != 0)
		return NULL;
	SS_TRY(ss_parse_digits(words[2], &numbers->last));
	if (ss_number_len(numbers->first) != ss_number_len(numbers->last))
		return "the ends of a range must have the same length";
	return numbers->first > numbers->last ? "the range ends before it starts" : NULL;
}

/* Leaves *len alone if there is no "/LEN". */
static bool parse_len(const char *slash, unsigned int *len)
{
	int value;

	if (!slash || !*slash)
		return true;
	if (*slash != '/' || osmo_str_to_int(&value, slash + 1, 10, 0, (int)*len))
		return false;
	*len = value;
	return true;
}

const char *ss_parse_subnet(const char *text, struct ss_subnet *subnet)
{
	size_t len = strcspn(text, "/");
	char address[INET6_ADDRSTRLEN];

	*subnet = (struct ss_subnet){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	subnet->len = subnet->family == AF_INET ? 32 : 128;
	osmo_strlcpy(address, text, OSMO_MIN(len + 1, sizeof(address)));
	if (len >= sizeof(address) || inet_pton(subnet->family, address, subnet->address) != 1)
		return "not an IPv4 or IPv6 address";
	return parse_len(text + len, &subnet->len) ? NULL : "the prefix length does not fit the address";
}

bool ss_subnet_contains(const struct ss_subnet *subnet, int family, const uint8_t *address)
{
	if (family != subnet->family)
		return false;
	for (unsigned int bit = 0; bit < subnet->len; bit += 32) {
		uint32_t difference = ss_load32be(address + bit / 8) ^ ss_load32be(subnet->address + bit / 8);

		if (difference >> (32 - OSMO_MIN(subnet->len - bit, 32)))
			return false;
	}
	return true;
}

const char *ss_parse_degrees(const char *text, double limit, double *degrees)
{
	char *end;

	*degrees = strtod(text, &end);
	if (*end || end == text || !(*degrees >= -limit && *degrees <= limit))
		return "a position is latitude (-90 to 90) and longitude (-180 to 180), with a decimal point";
	return NULL;
}

unsigned int ss_point_code_width(struct ss_point_code_format format)
{
	return format.bits[0] + format.bits[1] + format.bits[2];
}

const char *ss_parse_point_codes(const char *text, struct ss_point_code_format format, struct ss_point_codes *codes)
{
	unsigned int width = ss_point_code_width(format), len = width;
	bool decimal = !strpbrk(text, ".-");

	codes->value = 0;
	for (unsigned int i = 0; i < 3 && format.bits[i] && !(decimal && i); i++) {
		unsigned int bits = decimal ? width : format.bits[i];
		unsigned long part;
		char *end;

		if (i && (*text == '.' || *text == '-'))
			text++;
		if (!isdigit((unsigned char)*text))
			return "not a point code";
		part = strtoul(text, &end, 10);
		if (part >> bits)
			return "the point code does not fit the point-code format";
		codes->value = codes->value << bits | part;
		text = end;
	}
	if (!parse_len(text, &len))
		return *text == '/' ? "the length does not fit the point-code format" : "not a point code";
	codes->mask = UINT32_MAX << (width - len);
	codes->value &= codes->mask;
	return NULL;
}

const char *ss_point_code_str_buf(char *buf, struct ss_point_code_format format, uint32_t pc)
{
	struct osmo_strbuf sb = { .buf = buf, .len = SS_POINT_CODE_STR_SIZE };
	unsigned int left = ss_point_code_width(format);

	if (pc >> left) {
		OSMO_STRBUF_PRINTF(sb, "%u", pc);
		return buf;
	}
	for (unsigned int i = 0; i < 3 && format.bits[i]; i++) {
		left -= format.bits[i];
		OSMO_STRBUF_PRINTF(sb, "%s%u", i ? "." : "", pc >> left & ((1U << format.bits[i]) - 1));
	}
	return buf;
}

const char *ss_parse_pattern(const char *text, struct ss_pattern *pattern)
{
	size_t digits = strcspn(text, "/");
	char value[2 * SS_MAX_PATTERN_LEN + 1];
	int len;

	osmo_strlcpy(value, text, OSMO_MIN(digits + 1, sizeof(value)));
	len = osmo_hexparse(value, pattern->value, sizeof(pattern->value));
	if (len <= 0 || digits >= sizeof(value))
		return "not 1 to 32 octets in hexadecimal";
	pattern->len = len;
	memset(pattern->mask, 0xff, sizeof(pattern->mask));
	if (text[digits] && osmo_hexparse(text + digits + 1, pattern->mask, sizeof(pattern->mask)) != len)
		return "the mask is not as long as the value";
	return NULL;
}

/* Whether data begins with it. */
bool ss_pattern_starts(const struct ss_pattern *pattern, const uint8_t *data, size_t len)
{
	for (size_t i = 0; i < pattern->len; i++) {
		if (i >= len || (data[i] ^ pattern->value[i]) & pattern->mask[i])
			return false;
	}
	return true;
}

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
