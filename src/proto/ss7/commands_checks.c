/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The checks that ask the network. */
#include "policy/command_table.h"
#include "proto/ss7/agreement.h"

/* clang-format off */
#define HLR_STR "Ask our HLR when location or velocity is in doubt\n"
#define CHALLENGE_STR "The rule gt-challenge\n"
#define ONE_PC_STR "Decimal, dotted or dashed\n"

const struct ss_command ss_commands_checks[] = {
	OWN(TOP, SS7_HLR_QUERY, "hlr-query from gt DIGITS point-code PC",
		HLR_STR "Turn it on, with an address that is this node's alone\nIts global title\n" DIGITS_STR
		"Its point code\n" ONE_PC_STR, .values = W(3) | W(5), .optional = W(2) | W(4)),
	OWN(TOP, SS7_HLR_GT, "hlr-query to gt DIGITS",
		HLR_STR "Where it goes\nOne GT for all subscribers\n" DIGITS_STR, .values = W(3)),
	OWN(TOP, SS7_HLR_POINT_CODE, "hlr-query to point-code PC",
		HLR_STR "Where it goes\nIn place of the held message's destination\n" ONE_PC_STR, .values = W(3)),
	FLAG(TOP, HLR_PAGING, "hlr-query paging", HLR_STR "Have the phone paged\n"),
	SETTING(TOP, HLR_TIMEOUT, 2, "hlr-query timeout <10-30000>", HLR_STR "How long the message waits\nMilliseconds\n"),
	SETTING(TOP, HLR_DEFAULT, 2, "hlr-query default (record|pass|match)",
		HLR_STR "If it gives no location\nJudge by the record, as without the query\nOnly monitor\n"
		"A missing record matches too\n"),
	SETTING(TOP, HLR_RATE, 2, "hlr-query rate <1-10000>", HLR_STR "The most queries\nIn a second\n"),
	OWN(TOP, SS7_CHALLENGE_OPERATION, "challenge operation OPERATION",
		CHALLENGE_STR "One that is challenged, in place of the default list\n" OPERATION_STR),
	OWN(TOP, SS7_CHALLENGE_POINT_CODE, "challenge to point-code PC",
		CHALLENGE_STR "Where it goes\nIn place of back the way that the BEGIN came\n" ONE_PC_STR, .values = W(3)),
	SETTING(TOP, CHALLENGE_TIMEOUT, 2, "challenge timeout <10-30000>",
		CHALLENGE_STR "How long the BEGIN waits for an abort\nMilliseconds\n"),
	SETTING(TOP, CHALLENGE_RATE, 2, "challenge rate <1-100000>", CHALLENGE_STR "The most challenges\nIn a second\n"),
	{ 0 },
};
/* clang-format on */
