/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Findings and suggestions for people to read. */
#pragma once

#include "engine/engine.h"

#define SS_LINE_SIZE 2048

void ss_finding_line(char *buf, size_t size, const struct osmo_sigscreen_verdict *verdict);
unsigned int ss_list_suggestions(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
				 void *priv);
