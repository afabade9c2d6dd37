/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A table of operators: where its header is, and which lines are rows. */
#include "import/csv.h"

#include <string.h>
#include <strings.h>

#define MAX_TITLE_LINES 1000

struct table {
	struct ss_import *import;
	struct ss_csv_header header;
	struct ss_csv_record record;
};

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

/* A file that was cut off ends without a line end, but so do some whole ones. The more that could be removed for it,
 * the less it is trusted. */
static const char *check_end(const struct table *t, const char *end)
{
	const struct ss_import *import = t->import;
	bool is_short = t->record.n_fields < t->header.n_columns;

	if (end[-1] == '\n' || !t->record.n_cells)
		return NULL;
	if (import->max_absent || (is_short && import->diff))
		return "the file ends in this row without a line end, so it may be cut off; if it is whole, add one";
	if (is_short)
		ss_import_say(import, import->place, "note: the file ends in the middle of this row; is it cut off?");
	return NULL;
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
		else if (usable && !ss_import_fail(import, NULL, NULL, fault ? fault : check_end(t, text)))
			any |= ss_csv_read_row(import, &t->header, &t->record);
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
