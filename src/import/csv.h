/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "import/import.h"

#define SS_CSV_MAX_COLUMNS 1024
#define SS_CSV_MAX_RECORD 65536

enum ss_column {
	SS_COLUMN_IGNORED,
	SS_COLUMN_TADIG,
	SS_COLUMN_COUNTRY,
	SS_COLUMN_MCC,
	SS_COLUMN_MNC,
	SS_COLUMN_FIRST,
	SS_COLUMN_LAST,
	SS_COLUMN_STATUS,
	/* These may be repeated. */
	SS_COLUMN_PREFIX,
	SS_COLUMN_IMSI,
	SS_COLUMN_MGT,
	SS_COLUMN_REALM,
	SS_COLUMN_SERVICES,
	SS_COLUMN_VIA,
	SS_COLUMN_HUB,
	SS_NUM_COLUMNS
};

extern const char *const ss_column_names[SS_NUM_COLUMNS];

struct ss_csv_record {
	unsigned int n_cells; /* up to the last that is not empty */
	unsigned int n_fields; /* the empty ones too */
	char *cells[SS_CSV_MAX_COLUMNS];
	char text[SS_CSV_MAX_RECORD + 1];
};

struct ss_csv_header {
	unsigned int n_columns;
	uint8_t columns[SS_CSV_MAX_COLUMNS];
};

const char *ss_csv_read_record(const char **text, char separator, struct ss_csv_record *record);
bool ss_csv_read_row(struct ss_import *import, const struct ss_csv_header *header, struct ss_csv_record *record);
bool ss_csv_is_header(const struct ss_csv_record *record);
bool ss_csv_read_header(struct ss_import *import, const struct ss_csv_record *record, struct ss_csv_header *header);
