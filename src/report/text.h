/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Findings and suggestions for people to read. */
#pragma once

#include "engine/engine.h"
#include "report/event.h"

#define SS_LINE_SIZE 2048

const char *ss_event_party_name(const struct ss_event_party *party);
void ss_finding_line(char *buf, size_t size, const struct ss_event *event);
/* Each returns how many items it has listed. */
unsigned int ss_list_circuits(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
			      void *priv);
unsigned int ss_list_suggestions(const struct osmo_sigscreen *engine, void (*print)(void *priv, const char *line),
				 void *priv);
