/* SPDX-License-Identifier: GPL-2.0-or-later */
/* TADIG codes, network codes, realms and services. */
#include "import/values.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#define MAX_REALM_LEN 100 /* as for any name in a configuration */

const char *ss_read_tadig(const char *text, char tadig[SS_TADIG_LEN + 1])
{
	static const char fault[] = "not a TADIG code; write its five letters or digits, such as GBRXX";

	if (!*text)
		return "the code is missing; give it on every row, without merged cells";
	if (strlen(text) != SS_TADIG_LEN || !isalpha((uint8_t)*text))
		return fault;
	for (size_t i = 0; i <= SS_TADIG_LEN; i++) {
		if (text[i] && !isalnum((uint8_t)text[i]))
			return fault;
		tadig[i] = toupper((uint8_t)text[i]);
	}
	return NULL;
}

const char *ss_read_mcc(const char *text, ss_number *mcc)
{
	char digits[SS_NUMBER_STR_SIZE] = "";

	SS_TRY(ss_read_digits(text, digits));
	if (!*digits)
		return "an MNC needs its MCC; fill it in";
	if (strlen(digits) < 3)
		return "an MCC has three digits, so a leading zero may be lost; format the column as text, and "
		       "write all three";
	*mcc = ss_number_from_str(digits);
	return strlen(digits) > 3 ? "an MCC has three digits; write one MCC, without the MNC" : NULL;
}

static bool has_only_long_mncs(unsigned int mcc)
{
	static const uint16_t mccs[] = { 302, 330, 334, 338, 342, 344, 346, 348, 352, 354,
					 356, 358, 360, 365, 366, 376, 708, 722, 732, 750 };

	for (size_t i = 0; i < ARRAY_SIZE(mccs); i++) {
		if (mccs[i] == mcc)
			return true;
	}
	return mcc >= 310 && mcc <= 316;
}

/* Outside the Americas and India, no MNC of three digits starts with a zero. */
static bool may_be_padded(unsigned int mcc)
{
	return mcc / 100 == 2 || (mcc >= 400 && mcc < 700 && mcc != 405);
}

const char *ss_read_mnc(const char *text, ss_number mcc, ss_number *prefix)
{
	char digits[SS_NUMBER_STR_SIZE] = "";
	size_t len;

	SS_TRY(ss_read_digits(text, digits));
	len = strlen(digits);
	if (!len)
		return "an MCC needs its MNC; fill it in";
	if (len == 1)
		return "an MNC has two or three digits, so a leading zero is lost; format the column as text, and "
		       "write it in full";
	if (len == 2 && has_only_long_mncs(ss_number_value(mcc)))
		return "every MNC under this MCC has three digits, so a leading zero may be lost; format the column "
		       "as text, and write all three";
	if (len == 3 && *digits == '0' && may_be_padded(ss_number_value(mcc)))
		return "under this MCC it looks padded with a zero, as in a realm; write it as it stands in an IMSI";
	if (len > 3 || strpbrk(text, " -"))
		return "an MNC has two or three digits; put a semicolon between several";
	*prefix = ss_number_concat(mcc, ss_number_from_str(digits));
	return NULL;
}

/* MCC, MNC and any further digits. */
const char *ss_read_imsi_prefix(const char *text, ss_number *prefix)
{
	char digits[SS_NUMBER_STR_SIZE] = "";

	SS_TRY(ss_read_digits(text, digits));
	*prefix = ss_number_from_str(digits);
	if (!*prefix || ss_number_len(*prefix) < 5u + has_only_long_mncs(ss_number_value(ss_number_prefix(*prefix, 3))))
		return "not a whole MCC and MNC, so a leading zero may be lost; write the first 5 to 15 digits of the "
		       "IMSIs";
	return NULL;
}

const char *ss_read_services(char *list, uint8_t *services)
{
	const char *word;

	while ((word = ss_cell_next(&list, ",;|/+& \n"))) {
		unsigned int i = 0;

		while (i < SS_NUM_SERVICES && strcasecmp(word, ss_service_names[i]) != 0)
			i++;
		if (i < SS_NUM_SERVICES)
			*services |= 1 << i;
		else if (strcasecmp(word, "none") != 0 && strcasecmp(word, "and") != 0)
			return "an unknown service; write any of roaming, camel and sms, or none";
	}
	return NULL;
}

static const char *read_realm(char *realm)
{
	size_t len = strlen(realm);

	if (realm[len - 1] == '.')
		realm[--len] = '\0';
	for (char *c = realm; *c; c++)
		*c = tolower((uint8_t)*c);
	if (len > MAX_REALM_LEN || realm[strspn(realm, "abcdefghijklmnopqrstuvwxyz0123456789-.")] ||
	    !isalnum((uint8_t)*realm) || !strchr(realm, '.') || strstr(realm, "..") || realm[len - 1] == '.')
		return "not a realm; write a domain name of at most 100 characters";
	return NULL;
}

/* False after an error. */
bool ss_claim_realms(struct ss_import *import, const char *field, char *list)
{
	char *realm;

	while ((realm = ss_cell_next(&list, ",;| \n"))) {
		if (ss_import_fail(import, field, realm, read_realm(realm)))
			return false;
		ss_claim(import, SS_CLAIM_REALM, SS_FROM_FILE, (struct ss_numbers){ 0 }, "realm %s", realm);
	}
	return true;
}
