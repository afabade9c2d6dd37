/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A table of operators. A row is imported whole, or not at all. */
#include "import/csv.h"

#include <string.h>
#include <strings.h>

#include "import/values.h"

#define MAX_TITLE_LINES 1000
#define LIST_SEPARATORS ",;|\n"

struct table {
	struct ss_import *import;
	struct ss_csv_header header;
	struct ss_csv_record record;
	char empty[1];
};

static char *cell_of(struct table *t, enum ss_column column)
{
	for (unsigned int i = 0; i < t->record.n_cells && i < t->header.n_columns; i++) {
		if (t->header.columns[i] == column)
			return t->record.cells[i];
	}
	return t->empty;
}

static bool fail(struct table *t, enum ss_column column, const char *value, const char *fault)
{
	return ss_import_fail(t->import, ss_column_names[column], value, fault);
}

static void read_plmns(struct table *t)
{
	const char *text = cell_of(t, SS_COLUMN_MCC);
	char *list = cell_of(t, SS_COLUMN_MNC), *comma = strchr(list, ',');
	struct ss_numbers imsis = { 0 };
	ss_number mcc = 0;

	if ((!*text && !*list) || fail(t, SS_COLUMN_MCC, text, ss_read_mcc(text, &mcc)))
		return;
	if (comma && !strcmp(comma, ",00")) {
		fail(t, SS_COLUMN_MNC, list,
		     "this may be a decimal, or two MNCs; write the digits alone, with a semicolon between MNCs");
		return;
	}
	if (comma && !strcmp(comma, ",0"))
		*comma = '\0';
	text = ss_cell_next(&list, LIST_SEPARATORS "/");
	for (text = text ? text : ""; text; text = ss_cell_next(&list, LIST_SEPARATORS "/")) {
		if (!fail(t, SS_COLUMN_MNC, text, ss_read_mnc(text, mcc, &imsis.first)))
			ss_claim_numbers(t->import, SS_CLAIM_IMSI, SS_FROM_FILE, imsis);
	}
}

static void read_range(struct table *t)
{
	const char *first = cell_of(t, SS_COLUMN_FIRST), *last = cell_of(t, SS_COLUMN_LAST);
	struct ss_numbers range = { 0 };

	if ((*first || *last) && !fail(t, SS_COLUMN_FIRST, first, ss_read_e164(first, &range.first)) &&
	    !fail(t, SS_COLUMN_LAST, last, ss_read_e164(last, &range.last)) &&
	    !fail(t, SS_COLUMN_LAST, last, ss_check_range(range)))
		ss_claim_numbers(t->import, SS_CLAIM_NUMBERS, SS_FROM_FILE, range);
}

static void read_numbers(struct table *t, enum ss_column column, enum ss_claim_kind kind, char *list)
{
	const char *text;

	if (fail(t, column, list, ss_check_number_list(list)))
		return;
	while ((text = ss_cell_next(&list, LIST_SEPARATORS))) {
		struct ss_numbers numbers = { 0 };
		const char *fault = kind == SS_CLAIM_IMSI ? ss_read_imsi_prefix(text, &numbers.first) :
				    kind == SS_CLAIM_MGT  ? ss_read_e164(text, &numbers.first) :
							    ss_read_prefix_or_range(text, &numbers);

		if (!fail(t, column, text, fault))
			ss_claim_numbers(t->import, kind, SS_FROM_FILE, numbers);
	}
}

/* Makes the row's claims. True if it names services. */
static bool read_cells(struct table *t, uint8_t *services)
{
	bool has_services = false;

	read_plmns(t);
	read_range(t);
	for (unsigned int i = 0; i < t->record.n_cells; i++) {
		enum ss_column column = t->header.columns[i];
		char *cell = t->record.cells[i];

		if (column == SS_COLUMN_PREFIX) {
			read_numbers(t, column, SS_CLAIM_NUMBERS, cell);
		} else if (column == SS_COLUMN_IMSI) {
			read_numbers(t, column, SS_CLAIM_IMSI, cell);
		} else if (column == SS_COLUMN_MGT) {
			read_numbers(t, column, SS_CLAIM_MGT, cell);
		} else if (column == SS_COLUMN_REALM) {
			ss_claim_realms(t->import, ss_column_names[column], cell);
		} else if (column == SS_COLUMN_SERVICES && *cell) {
			char *copy = talloc_strdup(t, cell);

			fail(t, column, cell, ss_read_services(copy, services));
			talloc_free(copy);
			has_services = true;
		}
	}
	return has_services;
}

/* False if there is nothing in it. */
static bool read_row(struct table *t)
{
	struct ss_import *import = t->import;
	const char *code = cell_of(t, SS_COLUMN_TADIG);
	unsigned int n_errors = import->n_errors, n_claims = import->n_claims, n_values = 0;
	char tadig[SS_TADIG_LEN + 1];
	uint8_t services = 0;
	bool has_services;

	for (unsigned int i = 0; i < t->record.n_cells; i++)
		n_values += *t->record.cells[i] && (i >= t->header.n_columns || t->header.columns[i]);
	if (!n_values)
		return false;
	if (t->record.n_cells > t->header.n_columns)
		return ss_import_fail(import, "cell", t->record.cells[t->record.n_cells - 1],
				      "it lies beyond the header's last column; put quotes around a cell that holds "
				      "the separator, or name the column");
	if (fail(t, SS_COLUMN_TADIG, code, ss_read_tadig(code, tadig)))
		return true;
	import->current = ss_claimant(import, tadig);
	if (n_values == 1)
		return fail(t, SS_COLUMN_TADIG, code, "the row has nothing else; fill it in or delete it");
	has_services = read_cells(t, &services);
	if (import->n_errors != n_errors ||
	    !ss_claim_country(import, ss_column_names[SS_COLUMN_COUNTRY], cell_of(t, SS_COLUMN_COUNTRY))) {
		import->n_claims = n_claims;
		return true;
	}
	import->current->imported = true;
	import->current->has_services |= has_services;
	import->current->services |= services;
	return true;
}

static const char *next_line(const char *text)
{
	text = strchrnul(text, '\n');
	return text + !!*text;
}

/* Moves *text to the header, and returns the separator that makes it one; or 0. */
static char find_header(struct table *t, const char **text)
{
	char separators[] = ",;\t|";

	for (unsigned int line = 1; **text && line <= MAX_TITLE_LINES; line++, *text = next_line(*text)) {
		const char *hint = *text + (**text == '"');

		if (!strncasecmp(hint, "sep=", 4) && hint[4] && hint[4] != '\n' && hint[4] != '"')
			snprintf(separators, sizeof(separators), "%c", hint[4]);
		for (const char *separator = separators; *separator; separator++) {
			const char *at = *text;

			if (!ss_csv_read_record(&at, *separator, &t->record) && ss_csv_is_header(&t->record)) {
				t->import->place.row = t->import->place.line = line;
				return *separator;
			}
		}
	}
	return 0;
}

static void read_rows(struct table *t, const char *text, char separator)
{
	struct ss_import *import = t->import;
	unsigned int n_errors = import->n_errors;
	bool usable = false, any = false;

	for (; *text && !import->too_large; import->place.row++) {
		const char *start = text, *fault = ss_csv_read_record(&text, separator, &t->record);

		import->current = NULL;
		if (!fault && ss_csv_is_header(&t->record))
			usable = ss_csv_read_header(import, &t->record, &t->header);
		else if (!strncmp(start, "# ", 2)) /* the space tells a remark from a spreadsheet's #REF! */
			text = next_line(start);
		else if (usable && !ss_import_fail(import, NULL, NULL, fault))
			any |= read_row(t);
		for (; start < text; start++)
			import->place.line += *start == '\n';
	}
	import->current = NULL;
	import->place.row = import->place.line = 0;
	if (!any && import->n_errors == n_errors)
		ss_import_fail(import, NULL, NULL, "there are no rows below the header; was the right sheet saved?");
}

void ss_import_csv(struct ss_import *import, const char *text)
{
	struct table *t = talloc_zero(import, struct table);
	char separator;

	OSMO_ASSERT(t);
	t->import = import;
	separator = find_header(t, &text);
	if (separator)
		read_rows(t, text, separator);
	else
		ss_import_fail(import, NULL, NULL,
			       "neither IR.21 XML nor a table with a header; start with a row such as "
			       "TADIG,Country,MCC,MNC,GT prefix");
	talloc_free(t);
}
