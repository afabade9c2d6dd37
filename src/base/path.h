/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Files that a configuration names. */
#pragma once

#include <stddef.h>

#define SS_MAX_SECRET_LEN 1024

const char *ss_path(void *ctx, const char *path);
const char *ss_read_secret(const char *path, char secret[SS_MAX_SECRET_LEN + 1], size_t *len);
