/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One row of a table, which is imported whole or not at all. */
#include <string.h>

#include "import/csv.h"
#include "import/values.h"

struct row {
	struct ss_import *import;
	const struct ss_csv_header *header;
	struct ss_csv_record *record;
	char empty[1];
	/* For the operator, once all cells have been read. */
	enum ss_status status;
	bool has_services;
	uint8_t services;
	uint16_t denied, has_column;
};

/* The columns that hold a list of one kind of claim. The others have 0, which is the country. */
static const uint8_t kinds[SS_NUM_COLUMNS] = {
	[SS_COLUMN_PREFIX] = SS_CLAIM_NUMBERS, [SS_COLUMN_IMSI] = SS_CLAIM_IMSI, [SS_COLUMN_MGT] = SS_CLAIM_MGT,
	[SS_COLUMN_REALM] = SS_CLAIM_REALM,    [SS_COLUMN_VIA] = SS_CLAIM_VIA,	 [SS_COLUMN_HUB] = SS_CLAIM_HUB,
};

static char *cell_of(struct row *r, enum ss_column column)
{
	for (unsigned int i = 0; i < r->record->n_cells && i < r->header->n_columns; i++) {
		if (r->header->columns[i] == column)
			return r->record->cells[i];
	}
	return r->empty;
}

static bool fail(struct row *r, enum ss_column column, const char *value, const char *fault)
{
	return ss_import_fail(r->import, ss_column_names[column], value, fault);
}

/* A spreadsheet takes "01,20" for the decimal 1,2 and "01/02" for a date. */
static const char *check_mnc_list(char *list)
{
	char *comma = strchr(list, ',');
	size_t whole = strspn(list, "0123456789");

	if (comma && !strcmp(comma, ",0"))
		*comma = '\0';
	else if (comma && (!strcmp(comma, ",00") || (comma == list + whole && strlen(comma) == 2)))
		return "this may be a decimal, or two MNCs; write the digits alone, with a semicolon between MNCs";
	for (const char *at = strchr(list, '/') ? list : ""; *at; at += !!*at) {
		size_t len = strcspn(at, "/");

		if (len == 1)
			return "a spreadsheet may have made a date of it; write each MNC in full, with a semicolon "
			       "between them";
		at += len;
	}
	return NULL;
}

static void read_plmns(struct row *r)
{
	const char *text = cell_of(r, SS_COLUMN_MCC);
	char *list = cell_of(r, SS_COLUMN_MNC);
	ss_number mcc = 0;

	if ((!*text && !*list) || fail(r, SS_COLUMN_MCC, text, ss_read_mcc(text, &mcc)) ||
	    fail(r, SS_COLUMN_MNC, list, check_mnc_list(list)))
		return;
	text = ss_cell_next(&list, SS_LIST_SEPARATORS "/");
	for (text = text ? text : ""; text; text = ss_cell_next(&list, SS_LIST_SEPARATORS "/"))
		ss_claim_mnc(r->import, mcc, text);
}

static void read_range(struct row *r)
{
	const char *first = cell_of(r, SS_COLUMN_FIRST), *last = cell_of(r, SS_COLUMN_LAST);
	struct ss_numbers range = { 0 };

	if ((*first || *last) && !fail(r, SS_COLUMN_FIRST, first, ss_read_e164(first, &range.first)) &&
	    !fail(r, SS_COLUMN_LAST, last, ss_read_e164(last, &range.last)) &&
	    !fail(r, SS_COLUMN_LAST, last, ss_check_range(range)))
		ss_claim_numbers(r->import, SS_CLAIM_NUMBERS, SS_FROM_FILE, range);
}

static void read_numbers(struct row *r, enum ss_column column, char *list)
{
	const char *text;

	if (fail(r, column, list, ss_check_number_list(list)))
		return;
	while ((text = ss_cell_next(&list, SS_LIST_SEPARATORS))) {
		struct ss_numbers numbers = { 0 };

		if (column == SS_COLUMN_IMSI)
			ss_claim_imsi_prefix(r->import, ss_column_names[column], text);
		else if (!fail(r, column, text,
			       column == SS_COLUMN_MGT ? ss_read_e164(text, &numbers.first) :
							 ss_read_prefix_or_range(text, &numbers)))
			ss_claim_numbers(r->import, kinds[column], SS_FROM_FILE, numbers);
	}
}

static void read_services(struct row *r, const char *cell)
{
	char *copy = talloc_strdup(r->import, cell);

	fail(r, SS_COLUMN_SERVICES, cell, ss_read_services(copy, &r->services));
	talloc_free(copy);
	r->has_services = true;
}

/* Status, interconnect and hub describe an agreement, and home has none with itself. */
static bool is_ignored_for_home(struct row *r, enum ss_column column, const char *cell)
{
	if (r->import->current->is_home)
		ss_import_say(r->import, r->import->place, "note: %s %s is ignored, because %s is the home network",
			      ss_column_names[column], SS_QUOTED_STR(cell), r->import->current->name);
	return r->import->current->is_home;
}

static void read_cell(struct row *r, enum ss_column column, char *cell)
{
	const char *field = ss_column_names[column];

	if (kinds[column] && ss_says_none(r->import, kinds[column], cell))
		r->denied |= 1 << kinds[column];
	else if (column == SS_COLUMN_PREFIX || column == SS_COLUMN_IMSI || column == SS_COLUMN_MGT)
		read_numbers(r, column, cell);
	else if (column == SS_COLUMN_REALM)
		ss_claim_realms(r->import, field, cell);
	else if (column == SS_COLUMN_SERVICES)
		read_services(r, cell);
	else if (column == SS_COLUMN_VIA && !is_ignored_for_home(r, column, cell))
		ss_claim_interconnects(r->import, field, cell);
	else if (column == SS_COLUMN_HUB && !is_ignored_for_home(r, column, cell))
		ss_claim_hubs(r->import, field, cell);
}

static void read_cells(struct row *r)
{
	read_plmns(r);
	read_range(r);
	for (unsigned int i = 0; i < r->header->n_columns; i++) {
		enum ss_column column = r->header->columns[i];

		if (column == SS_COLUMN_VIA || column == SS_COLUMN_HUB)
			r->has_column |= 1 << kinds[column];
		if (i < r->record->n_cells && *r->record->cells[i])
			read_cell(r, column, r->record->cells[i]);
	}
}

static void read_status(struct row *r)
{
	const struct ss_claimant *claimant = r->import->current;
	const char *cell = cell_of(r, SS_COLUMN_STATUS);
	char fault[2 * SS_IMPORT_STR_SIZE];

	if (claimant->is_home) {
		if (ss_read_status(cell, &r->status) || r->status > SS_STATUS_LIVE)
			is_ignored_for_home(r, SS_COLUMN_STATUS, cell);
		r->status = SS_STATUS_UNSAID;
	} else if (!fail(r, SS_COLUMN_STATUS, cell, ss_read_status(cell, &r->status)) && r->status &&
		   claimant->status && r->status != claimant->status) {
		snprintf(fault, sizeof(fault), "%s had another status before (%.200s%s); give an operator one status",
			 claimant->name, claimant->status_place.file, SS_PLACE_STR(claimant->status_place));
		fail(r, SS_COLUMN_STATUS, cell, fault);
	}
}

static void accept_row(const struct row *r)
{
	struct ss_claimant *claimant = r->import->current;

	claimant->imported = true;
	claimant->has_services |= r->has_services;
	claimant->services |= r->services;
	claimant->denied |= r->denied;
	claimant->has_column |= r->has_column;
	if (r->status && !claimant->status) {
		claimant->status = r->status;
		claimant->status_place = r->import->place;
	}
}

/* False if there is nothing in it. */
bool ss_csv_read_row(struct ss_import *import, const struct ss_csv_header *header, struct ss_csv_record *record)
{
	struct row row = { .import = import, .header = header, .record = record }, *r = &row;
	const char *code = cell_of(r, SS_COLUMN_TADIG);
	unsigned int n_errors = import->n_errors, n_claims = import->n_claims, n_values = 0;
	char tadig[SS_TADIG_LEN + 1];

	for (unsigned int i = 0; i < record->n_cells; i++)
		n_values += *record->cells[i] && (i >= header->n_columns || header->columns[i]);
	if (!n_values)
		return false;
	if (record->n_cells > header->n_columns)
		return ss_import_fail(import, "cell", record->cells[record->n_cells - 1],
				      "it lies beyond the header's last column; put quotes around a cell that holds "
				      "the separator, or name the column");
	if (fail(r, SS_COLUMN_TADIG, code, ss_read_tadig(code, tadig)))
		return true;
	/* It looks like a TADIG code, and its sums like numbers. */
	if (n_values > 1 && ss_cell_is_one_of(tadig, " total summe ")) {
		ss_import_say(import, import->place, "note: this row of totals is passed over");
		return false;
	}
	import->current = ss_claimant(import, tadig);
	if (n_values == 1)
		return fail(r, SS_COLUMN_TADIG, code, "the row has nothing else; fill it in or delete it");
	read_status(r);
	/* Nobody keeps the rest of a terminated partner's row up to date. */
	if (r->status != SS_STATUS_TERMINATED) {
		read_cells(r);
		if (import->n_errors == n_errors)
			ss_claim_country(import, ss_column_names[SS_COLUMN_COUNTRY], cell_of(r, SS_COLUMN_COUNTRY));
	}
	if (import->n_errors == n_errors)
		accept_row(r);
	else
		import->n_claims = n_claims;
	return true;
}
