/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Which column is which. */
#include <ctype.h>
#include <string.h>

#include "import/csv.h"

#define KEY_SIZE 40

const char *const ss_column_names[SS_NUM_COLUMNS] = {
	[SS_COLUMN_TADIG] = "TADIG",	  [SS_COLUMN_COUNTRY] = "Country",   [SS_COLUMN_MCC] = "MCC",
	[SS_COLUMN_MNC] = "MNC",	  [SS_COLUMN_FIRST] = "Range first", [SS_COLUMN_LAST] = "Range last",
	[SS_COLUMN_PREFIX] = "GT prefix", [SS_COLUMN_IMSI] = "IMSI prefix",  [SS_COLUMN_MGT] = "MGT",
	[SS_COLUMN_REALM] = "Realm",	  [SS_COLUMN_SERVICES] = "Services", [SS_COLUMN_STATUS] = "Status",
	[SS_COLUMN_VIA] = "Via",	  [SS_COLUMN_HUB] = "Hub",
};

/* NOLINTBEGIN(bugprone-suspicious-missing-comma) */
static const char *const spellings[SS_NUM_COLUMNS] = {
	[SS_COLUMN_TADIG] = " tadig tadigcode tadigid ",
	[SS_COLUMN_COUNTRY] = " country countryname countryiso isocountry countryinitials iso isocode countrycode ",
	[SS_COLUMN_MCC] = " mcc mobilecountrycode ",
	[SS_COLUMN_MNC] = " mnc mobilenetworkcode ",
	[SS_COLUMN_FIRST] = " rangefirst rangestart rangefrom gtrangefirst gtrangestart gtrangefrom gtfirst gtstart "
			    "gtfrom firstgt ",
	[SS_COLUMN_LAST] = " rangelast rangeend rangestop rangeto gtrangelast gtrangeend gtrangestop gtrangeto gtlast "
			   "gtend gtto lastgt ",
	[SS_COLUMN_PREFIX] = " gtprefix gt prefix globaltitle globaltitleprefix gtrange e164 e164prefix msisdnprefix ",
	[SS_COLUMN_IMSI] = " imsiprefix mccmnc plmnid e212 ",
	[SS_COLUMN_MGT] = " mgt mgtprefix mobileglobaltitle e214 e214prefix ",
	[SS_COLUMN_REALM] = " realm epcrealm diameterrealm ",
	[SS_COLUMN_SERVICES] = " service ",
	[SS_COLUMN_STATUS] = " status partnerstatus roamingstatus agreementstatus contractstatus commercialstatus "
			     "launchstatus servicestatus agreementstate active ",
	[SS_COLUMN_VIA] = " via interconnect interconnection interconnectname viainterconnect interconnectvia route "
			  "sccpcarrier sccpprovider signallingcarrier signalingcarrier signallingprovider "
			  "signalingprovider ",
	[SS_COLUMN_HUB] = " hub roaminghub smshub viahub hubtadig hubtadigcode hubcode hubname hubprovider "
			  "huboperator ",
};
/* NOLINTEND(bugprone-suspicious-missing-comma) */

static enum ss_column look_up(const char *key, size_t len)
{
	char word[KEY_SIZE + 2];

	snprintf(word, sizeof(word), " %.*s ", (int)len, key);
	for (enum ss_column column = SS_COLUMN_TADIG; column < SS_NUM_COLUMNS; column++) {
		if (strstr(spellings[column], word))
			return column;
	}
	return SS_COLUMN_IGNORED;
}

/* By letters and digits alone. It may end in a plural, a count ("GT prefix 2") or its plan ("MGT (E.214)"). */
static enum ss_column column_of(const char *title)
{
	static const char *const endings[] = { "", "s", "es", "e164", "e212", "e214" };
	char key[KEY_SIZE] = "";
	size_t len = 0;

	for (; *title; title++) {
		if (len == sizeof(key) - 1)
			return SS_COLUMN_IGNORED;
		if (isalnum((uint8_t)*title))
			key[len++] = tolower((uint8_t)*title);
	}
	for (size_t i = 0; i < ARRAY_SIZE(endings); i++) {
		size_t n = strlen(endings[i]);
		enum ss_column column;

		if (len > n && !strcmp(key + len - n, endings[i]) && (column = look_up(key, len - n)))
			return column;
	}
	while (len && isdigit((uint8_t)key[len - 1]))
		len--;
	return look_up(key, len);
}

bool ss_csv_is_header(const struct ss_csv_record *record)
{
	bool tadig = false, other = false;

	for (unsigned int i = 0; i < record->n_cells; i++)
		tadig |= strcasestr(record->cells[i], "tadig") && column_of(record->cells[i]) == SS_COLUMN_TADIG;
	for (unsigned int i = 0; tadig && i < record->n_cells; i++)
		other |= column_of(record->cells[i]) > SS_COLUMN_TADIG;
	return other;
}

static void note_ignored(struct ss_import *import, const struct ss_csv_record *record,
			 const struct ss_csv_header *header)
{
	char *list = NULL;

	for (unsigned int i = 0; i < header->n_columns; i++) {
		if (!header->columns[i] && *record->cells[i])
			list = talloc_asprintf_append_buffer(list, "%s%s", list ? ", " : "",
							     SS_QUOTED_STR(record->cells[i]));
	}
	if (list)
		ss_import_say(import, import->place, "note: these columns are ignored: %s", list);
	talloc_free(list);
}

/* False after an error. header holds the one before, if the file has had one. */
bool ss_csv_read_header(struct ss_import *import, const struct ss_csv_record *record, struct ss_csv_header *header)
{
	const struct ss_csv_header before = *header;
	unsigned int place[SS_NUM_COLUMNS] = { 0 }; /* from 1 */

	*header = (struct ss_csv_header){ .n_columns = record->n_cells };
	for (unsigned int i = 0; i < record->n_cells; i++) {
		enum ss_column column = column_of(record->cells[i]);

		/* Of "Country" and "Country code", the second may well be a calling code. */
		if (column == SS_COLUMN_COUNTRY && place[column]) {
			if (strcasestr(record->cells[i], "code") && !strcasestr(record->cells[i], "iso"))
				continue;
			header->columns[place[column] - 1] = SS_COLUMN_IGNORED;
		} else if (column && column < SS_COLUMN_PREFIX && place[column]) {
			return !ss_import_fail(import, "column", record->cells[i],
					       "there are two such columns; delete or rename one");
		}
		header->columns[i] = column;
		place[column] = i + 1;
	}
	if (memcmp(&before, header, sizeof(before)) != 0)
		note_ignored(import, record, header);
	if (!place[SS_COLUMN_MCC] != !place[SS_COLUMN_MNC])
		return !ss_import_fail(import, "column", place[SS_COLUMN_MCC] ? "MNC" : "MCC",
				       "it is missing; MCC and MNC go together, so add it");
	if (!place[SS_COLUMN_FIRST] != !place[SS_COLUMN_LAST])
		return !ss_import_fail(import, "column", place[SS_COLUMN_FIRST] ? "Range last" : "Range first",
				       "it is missing; a range has two ends, so add it");
	return true;
}
