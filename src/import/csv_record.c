/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Splits one record into clean cells, by RFC 4180. */
#include <string.h>

#include "import/csv.h"
#include "import/values.h"

static const char too_long[] = "the row is longer than 64 KiB; look for a stray quote, or split the row";
static const char open_quote[] = "a quote is opened and not closed; close it or take it out";

struct splitter {
	const char *in;
	char *out, *end;
	char separator;
};

static bool ends_cell(const struct splitter *s, char c)
{
	return !c || c == '\n' || c == s->separator;
}

static const char *read_quoted(struct splitter *s)
{
	bool several_lines = false;

	for (s->in++; s->in[0] != '"' || s->in[1] == '"'; s->in += 1 + (*s->in == '"')) {
		if (!*s->in)
			return open_quote;
		if (s->out == s->end)
			return too_long;
		several_lines |= *s->in == '\n';
		*s->out++ = *s->in;
	}
	s->in++;
	/* That was another cell's opening quote, and the rows in between must not vanish. */
	return several_lines && !ends_cell(s, s->in[strspn(s->in, " ")]) ? open_quote : NULL;
}

static const char *read_cell(struct splitter *s)
{
	s->in += strspn(s->in, " ");
	if (!strncmp(s->in, "\xef\xbb\xbf", 3))
		s->in += 3;
	if (*s->in == '=' && s->in[1] == '"')
		s->in++;
	if (*s->in == '"')
		SS_TRY(read_quoted(s));
	while (!ends_cell(s, *s->in) && s->out < s->end)
		*s->out++ = *s->in++;
	if (s->out == s->end)
		return too_long;
	*s->out++ = '\0';
	return NULL;
}

static const char *split(struct splitter *s, struct ss_csv_record *record)
{
	for (unsigned int i = 0;; i++, s->in++) {
		char *cell = s->out;

		SS_TRY(read_cell(s));
		ss_cell_clean(cell);
		if (i < SS_CSV_MAX_COLUMNS)
			record->cells[i] = cell;
		else if (*cell)
			return "the row has more than 1,024 cells; delete the columns that are not needed";
		if (*cell)
			record->n_cells = i + 1;
		record->n_fields = i + 1;
		if (*s->in != s->separator)
			return NULL;
	}
}

/* Moves *text past the record; or, with a fault, past its first line. */
const char *ss_csv_read_record(const char **text, char separator, struct ss_csv_record *record)
{
	struct splitter s = { *text, record->text, record->text + SS_CSV_MAX_RECORD, separator };
	const char *fault;

	record->n_cells = 0;
	fault = split(&s, record);
	if (fault)
		s.in = strchrnul(*text, '\n');
	*text = s.in + !!*s.in;
	return fault;
}
