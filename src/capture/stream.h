/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A capture file as a stream of its plain content, whether or not it is compressed with gzip. */
#pragma once

#include <stdint.h>
#include <stdio.h>

/* "-" is standard input. NULL, with errno, if it does not open. Until the stream is closed, it adds what it takes from
 * the file to *octets, and says in *fault what is wrong with the compression. */
FILE *ss_stream_open(const char *path, uint64_t *octets, const char **fault);
