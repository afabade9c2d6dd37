/* SPDX-License-Identifier: GPL-2.0-or-later */
#pragma once

#include "policy/config.h"

#define SS_WORD(n) (1U << (n))

/* A command that stores a statement. Its `no` forms are made from it. */
struct ss_command {
	unsigned int blocks; /* a bit for each kind of block that it may stand in */
	enum ss_statement_type type;
	const char *syntax; /* RULE stands for the rule ids */
	const char *help;
	unsigned int values; /* the words that a later statement replaces, and that `no` may leave out */
	unsigned int setting;
	unsigned int optional; /* further words that `no` may leave out */
	enum ss_block_kind opens; /* of SS_ST_HEADER; word 1 is the block's name */
	bool has_for; /* may end in "for WHO", "for service NAME" or "for interconnect NAME" */
};

/* A table ends with an entry that has no syntax. */
extern const struct ss_command ss_commands_policy[];
