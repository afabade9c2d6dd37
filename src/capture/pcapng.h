/* SPDX-License-Identifier: GPL-2.0-or-later */
/* pcapng, with any number of sections, and interfaces that differ in link type and clock. */
#pragma once

#include <stdio.h>

#include "base/span.h"

#define SS_PCAPNG_FIRST_OCTET 0x0a

/* A frame as a file has it. */
struct ss_record {
	struct ss_span data;
	uint32_t sent_len;
	int link_type;
	uint32_t interface; /* with the direction */
	uint64_t time_us;
};

struct ss_pcapng;

/* NULL, with the cause, if it is no pcapng. Otherwise it owns the stream, which talloc_free() closes. */
struct ss_pcapng *ss_pcapng_open(void *ctx, FILE *stream, const char **fault);
/* The data is valid until the next call. A frame without a time leaves the record's as it is. After the last frame,
 * false, and *fault is NULL if the file ended well. */
bool ss_pcapng_next(struct ss_pcapng *file, struct ss_record *record, const char **fault);
