/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The store, and Redis. */
#include "policy/command_table.h"

/* clang-format off */
#define FILE_STR "Its file\n"

const struct ss_command ss_commands_persist[] = {
	COMMAND(TOP, STATE_DIRECTORY, "state directory PATH", STATE_STR "Keep subscribers' locations on disk\nWhere\n",
		.values = W(2)),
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
	{ 0 },
};
/* clang-format on */
