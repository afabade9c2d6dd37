/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Files of lines that only ever grow by whole lines. These may block, so they are not for the main loop. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* For appending, created with mode 0600. A FIFO without a reader fails with ENXIO. Returns as open() does. */
int ss_lines_open(const char *path, struct stat *info);
/* To a regular file. Returns how much stays written; if that is not all, errno says why. */
size_t ss_lines_append(int fd, const char *buf, size_t len);
unsigned int ss_lines_count(const char *buf, size_t len);
/* Whatever the file's line ends are. False if it cannot be read. */
bool ss_lines_start_with(const char *path, const char *line);
