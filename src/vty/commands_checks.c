/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Shared state, and the checks that ask the network. */
#include "vty/command_table.h"

/* clang-format off */
#define HLR_STR "Ask our HLR when location or velocity is in doubt\n"
#define CHALLENGE_STR "The rule gt-challenge\n"
#define ONE_PC_STR "Decimal, dotted or dashed\n"
#define FILE_STR "Its file\n"

const struct ss_command ss_commands_checks[] = {
	COMMAND(TOP, REDIS, "state redis HOST <1-65535>",
		STATE_STR "Share it through Redis; a line for each server to try\nIts host\nIts port\n"),
	COMMAND(TOP, REDIS_USER, "state redis-user NAME", STATE_STR "Who we are to Redis\nThe ACL user\n", .values = W(2)),
	COMMAND(TOP, REDIS_PASSWORD, "state redis-password-file PATH", STATE_STR "The password for Redis\n" FILE_STR,
		.values = W(2)),
	FLAG(TOP, REDIS_TLS, "state redis-tls", STATE_STR "Reach Redis by TLS\n"),
	COMMAND(TOP, REDIS_CA, "state redis-ca-file PATH",
		STATE_STR "Who may sign Redis's certificate; by default, the system's authorities\n" FILE_STR, .values = W(2)),
	COMMAND(TOP, REDIS_CERTIFICATE, "state redis-certificate PATH PATH",
		STATE_STR "Our certificate for Redis\n" FILE_STR "Its key's file\n", .values = W(2) | W(3)),
	SETTING(TOP, REDIS_TIMEOUT, 2, "state redis-timeout <150-60000>",
		STATE_STR "How long a message may wait for Redis\nMilliseconds\n"),
	SETTING(TOP, REDIS_ENFORCES, 2, "state redis-fallback (monitor|enforce)",
		STATE_STR "What rules do that would have to guess\nOnly report\nAct on what this node knows\n"),
	SETTING(TOP, REDIS_PEER_TIMEOUT, 2, "state redis-peer-timeout <1-604800>",
		STATE_STR "When a silent node is taken to have stopped routing\nSeconds\n"),
	LIMIT(MAX_WAITERS, "held", "Messages that wait for Redis, the HLR or a challenge"),

	COMMAND(TOP, HLR_QUERY, "hlr-query from gt DIGITS point-code PC",
		HLR_STR "Turn it on, with an address that is this node's alone\nIts global title\n" DIGITS_STR
		"Its point code\n" ONE_PC_STR, .values = W(3) | W(5), .optional = W(2) | W(4)),
	COMMAND(TOP, HLR_GT, "hlr-query to gt DIGITS",
		HLR_STR "Where it goes\nOne GT for all subscribers\n" DIGITS_STR, .values = W(3)),
	COMMAND(TOP, HLR_POINT_CODE, "hlr-query to point-code PC",
		HLR_STR "Where it goes\nIn place of the held message's destination\n" ONE_PC_STR, .values = W(3)),
	FLAG(TOP, HLR_PAGING, "hlr-query paging", HLR_STR "Have the phone paged\n"),
	SETTING(TOP, HLR_TIMEOUT, 2, "hlr-query timeout <10-30000>", HLR_STR "How long the message waits\nMilliseconds\n"),
	SETTING(TOP, HLR_DEFAULT, 2, "hlr-query default (record|pass|match)",
		HLR_STR "If it gives no location\nJudge by the record, as without the query\nOnly monitor\n"
		"A missing record matches too\n"),
	SETTING(TOP, HLR_RATE, 2, "hlr-query rate <1-10000>", HLR_STR "The most queries\nIn a second\n"),

	COMMAND(TOP, CHALLENGE_OPERATION, "challenge operation OPERATION",
		CHALLENGE_STR "One that is challenged, in place of the default list\n" OPERATION_STR),
	COMMAND(TOP, CHALLENGE_POINT_CODE, "challenge to point-code PC",
		CHALLENGE_STR "Where it goes\nIn place of back the way that the BEGIN came\n" ONE_PC_STR, .values = W(3)),
	SETTING(TOP, CHALLENGE_TIMEOUT, 2, "challenge timeout <10-30000>",
		CHALLENGE_STR "How long the BEGIN waits for an abort\nMilliseconds\n"),
	SETTING(TOP, CHALLENGE_RATE, 2, "challenge rate <1-100000>", CHALLENGE_STR "The most challenges\nIn a second\n"),
	{ 0 },
};
/* clang-format on */
