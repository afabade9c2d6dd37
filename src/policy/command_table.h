/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For the files that hold a table of commands. */
#pragma once

#include "policy/command.h"
#include "policy/custom.h"
#include "policy/settings.h"

/* clang-format off */
#define TOP (1 << SS_BLOCK_TOP)
#define GT_SET (1 << SS_BLOCK_GT_SET)
#define OPERATOR (1 << SS_BLOCK_OPERATOR)
#define GROUP (1 << SS_BLOCK_GROUP)
#define INTERCONNECT (1 << SS_BLOCK_INTERCONNECT)
#define CUSTOM_RULE (1 << SS_BLOCK_CUSTOM_RULE)
#define HOME (1 << SS_BLOCK_HOME)
#define W SS_WORD

#define COMMAND(where, what, text, doc, ...) \
	{ .blocks = (where), .type = SS_ST_##what, .syntax = (text), .help = (doc), __VA_ARGS__ }
/* The value is word n. */
#define SETTING(where, name, n, text, doc) COMMAND(where, SETTING, text, doc, .values = W(n), .setting = SS_SET_##name)
#define OWN(where, what, text, doc, ...) COMMAND(where, OWN, text, doc, .setting = (what), __VA_ARGS__)
#define CUSTOM(name, text, doc, ...) COMMAND(CUSTOM_RULE, CUSTOM, text, doc, .setting = (name), __VA_ARGS__)
#define MATCH(name, text, doc) \
	CUSTOM(SS_MATCH_##name, "(match|except) " text, "A condition of the rule\nAn exemption from it\n" doc)
#define FLAG(where, name, text, doc) COMMAND(where, SETTING, text, doc, .setting = SS_SET_##name)
#define LIMIT(name, word, doc) \
	SETTING(TOP, name, 3, "state limit " word " <1-1000000000>", STATE_STR "Cap a table\n" doc "\nEntries\n")

#define WHO "(gt|prefix|gt-set|operator|group) NAME"
#define WHO_STR "One global title\nEvery GT with a prefix\nA set of GTs\nAn operator\nA group\nDigits or name\n"
#define DIGITS_STR "1 to 15 digits\n"
#define ASP_STR "The link of an ASP\nIts name\n"
#define REMOTE_IP_STR "Links from a range of addresses\nIPv4 or IPv6 address, with or without /LEN\n"
#define PC_STR "Decimal, dotted or dashed; with /LEN, all that share the first LEN bits\n"
#define ALLOW_STR "Allow on this interconnect\n"
#define OPERATION_STR "ASN.1 name, MAP code, cap:CODE, or a Diameter request such as ULR\n"
#define CALLING_STR "The calling party\n"
#define CALLED_STR "The called party\n"
#define HEX_STR "Octets in hexadecimal, with or without /MASK\n"
#define BYTES_STR "Octets at an offset\n"
#define OFFSET_STR "Counted from 0\n" HEX_STR
#define REJECT_STR "What the action reject sends back\n"
#define RULE_STR "Configure a rule\n"
#define STATE_STR "What is remembered between messages\n"
/* clang-format on */
