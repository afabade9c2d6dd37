/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What --explain shows of a message before the rules. */
#pragma once

#include "audit/scan.h"

void ss_explain_message(const struct ss_message *m, const struct ss_event *event);
/* "operator FRAXX", or as much of it as the sharing options allow. */
void ss_explain_scope(const struct ss_message *m, const struct ss_event *event, const struct ss_scope *scope);
