/* SPDX-License-Identifier: GPL-2.0-or-later */
/* TADIG codes, realms and services. */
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

/* Up to the first error. */
void ss_claim_realms(struct ss_import *import, const char *field, char *list)
{
	char *realm;

	while ((realm = ss_cell_next(&list, ",;| \n")) && !ss_import_fail(import, field, realm, read_realm(realm)))
		ss_claim(import, SS_CLAIM_REALM, SS_FROM_FILE, (struct ss_numbers){ 0 }, "realm %s", realm);
}
