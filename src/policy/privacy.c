/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/privacy.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/path.h"

/* There are few enough IMSIs to try them all, so the key is the only protection. */
#define MIN_KEY_LEN 16
#define PSEUDONYM_OCTETS 8

/* Turns pseudonyms on. Returns NULL, or what is wrong with the file. */
const char *ss_privacy_read_key(struct ss_privacy *privacy, const char *path)
{
	char key[SS_MAX_SECRET_LEN + 1];
	size_t len = 0;
	const char *fault = ss_read_secret(path, key, &len);

	if (!fault && len < MIN_KEY_LEN)
		fault = "a key has at least 16 octets";
	if (!fault) {
		hmac_sha256_set_key(&privacy->keyed, len, (const uint8_t *)key);
		privacy->has_pseudonyms = true;
	}
	explicit_bzero(key, sizeof(key));
	return fault;
}

/* An IMSI or MSISDN as it may be shown: its digits, or the start of their HMAC-SHA-256. */
const char *ss_subscriber_str_buf(char *buf, const struct ss_privacy *privacy, ss_number number)
{
	const char *digits = ss_number_str_buf(buf, number);
	uint8_t digest[PSEUDONYM_OCTETS];
	struct hmac_sha256_ctx hmac;
	char *pos;

	if (!number || !privacy->has_pseudonyms)
		return digits;
	hmac = privacy->keyed;
	hmac_sha256_update(&hmac, strlen(digits), (const uint8_t *)digits);
	hmac_sha256_digest(&hmac, sizeof(digest), digest);
	pos = stpcpy(buf, "anon-");
	for (size_t i = 0; i < sizeof(digest); i++)
		pos += snprintf(pos, 3, "%02x", digest[i]);
	return buf;
}

/* A count; or with volumes left out, its order of magnitude, as in "10 to 99". */
const char *ss_volume_str_buf(char *buf, const struct ss_privacy *privacy, uint64_t count)
{
	uint64_t least = 1;

	while (least <= count / 10)
		least *= 10;
	if (count && privacy->omit & SS_OMIT_VOLUMES)
		snprintf(buf, SS_VOLUME_STR_SIZE, "%" PRIu64 " to %" PRIu64, least, least * 10 - 1);
	else
		snprintf(buf, SS_VOLUME_STR_SIZE, "%" PRIu64, count);
	return buf;
}
