/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The names of hosts and realms. */
#pragma once

#include "base/span.h"

uint64_t ss_name_hash(struct ss_span name);
bool ss_same_name(struct ss_span a, struct ss_span b);

#define SS_PRINTABLE_SIZE 104
const char *ss_printable_buf(char *buf, size_t size, struct ss_span text);
#define SS_PRINTABLE(text) ss_printable_buf((char[SS_PRINTABLE_SIZE]){ 0 }, SS_PRINTABLE_SIZE, text)
