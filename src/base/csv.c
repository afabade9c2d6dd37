/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "base/csv.h"

#include <inttypes.h>
#include <string.h>

/* Always quoted, so that digits can be told from a number. NULL is empty. */
void ss_csv_text(struct osmo_strbuf *row, const char *text)
{
	text = text ? text : "";
	/* A spreadsheet would run it as a formula. */
	OSMO_STRBUF_PRINTF(*row, "%s\"%s", row->chars_needed ? "," : "", *text && strchr("=+-@\t\r", *text) ? "'" : "");
	while (*text) {
		int len = (int)strcspn(text, "\"");

		OSMO_STRBUF_PRINTF(*row, "%.*s%s", len, text, text[len] ? "\"\"" : "");
		text += len + !!text[len];
	}
	OSMO_STRBUF_PRINTF(*row, "\"");
}

/* Not for the first cell. */
void ss_csv_integer(struct osmo_strbuf *row, bool present, int64_t value)
{
	OSMO_STRBUF_PRINTF(*row, ",");
	if (present)
		OSMO_STRBUF_PRINTF(*row, "%" PRId64, value);
}

void ss_csv_end(struct osmo_strbuf *row)
{
	OSMO_STRBUF_PRINTF(*row, "\r\n");
}
