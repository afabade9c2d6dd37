/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes one row of CSV (RFC 4180) into a string buffer. */
#pragma once

#include <osmocom/core/utils.h>

void ss_csv_text(struct osmo_strbuf *row, const char *text);
void ss_csv_integer(struct osmo_strbuf *row, bool present, int64_t value);
void ss_csv_end(struct osmo_strbuf *row);
