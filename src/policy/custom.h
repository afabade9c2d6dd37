/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Operators' own rules. */
#pragma once

#define SS_MAX_CUSTOM_RULES 64

struct ss_custom_rule {
	const char *name, *description;
};
