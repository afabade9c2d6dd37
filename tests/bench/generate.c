/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes the benchmarks' input. Usage: generate policy WORLD; generate capture MESSAGES */
#include <stdlib.h>
#include <string.h>

#include "traffic.h"

#define CAPTURE_RATE 10000
#define HEADERS_LEN (14 + 20 + 12 + 16)

/* Ethernet, IPv4, SCTP and one DATA chunk. No checksum is filled in, as where the network card does that. */
static void write_frame(const struct message *message, uint64_t n, uint32_t tsn)
{
	static const uint32_t addresses[] = { 0xc6336401 /* 198.51.100.1 */, 0xc0000201 /* 192.0.2.1 */ };
	uint64_t time_us = START_US + n * SS_SECOND / CAPTURE_RATE;
	uint8_t m3ua_buf[400], buf[500];
	struct ss_writer m3ua = SS_WRITER(m3ua_buf), w = SS_WRITER(buf);
	bool home = message->from_home;

	put_message(&m3ua, message, true);
	ss_put_le(&w, ss_seconds(time_us), 4);
	ss_put_le(&w, time_us % SS_SECOND, 4);
	ss_put_le(&w, HEADERS_LEN + m3ua.len, 4);
	ss_put_le(&w, HEADERS_LEN + m3ua.len, 4);
	ss_put_be(&w, 0x020000000001 + !home, 6);
	ss_put_be(&w, 0x020000000001 + home, 6);
	ss_put_be(&w, 0x08004500, 4);
	ss_put_be(&w, HEADERS_LEN - 14 + m3ua.len, 2);
	ss_put_be(&w, 0x0000400040840000, 8);
	ss_put_be(&w, addresses[home], 4);
	ss_put_be(&w, addresses[!home], 4);
	ss_put_be(&w, 2905 << 16 | 2905, 4);
	ss_put_be(&w, (uint64_t)(1 + home) << 32, 8);
	ss_put_be(&w, 0x00030000 + 16 + m3ua.len, 4);
	ss_put_be(&w, tsn, 4);
	ss_put_be(&w, 1 << 16 | (uint16_t)tsn, 4);
	ss_put_be(&w, 3, 4);
	ss_put(&w, m3ua.buf, m3ua.len);
	fwrite(w.buf, 1, w.len, stdout);
}

static void write_capture(uint64_t n_messages)
{
	static const uint8_t header[24] = { 0xd4, 0xc3, 0xb2, 0xa1, 2, 0, 4, 0, [16] = 0xff, 0xff, [20] = 1 };
	static struct traffic traffic;
	uint32_t tsns[2] = { 0 };
	struct message message;

	fwrite(header, 1, sizeof(header), stdout);
	traffic_start(&traffic, world_named("lab"));
	for (uint64_t n = 0; n < n_messages; n++) {
		traffic_next(&traffic, &message);
		write_frame(&message, n, ++tsns[message.from_home]);
	}
}

int main(int argc, char **argv)
{
	if (argc != 3) {
		fputs("usage: generate policy WORLD; generate capture MESSAGES\n", stderr);
		return 2;
	}
	if (!strcmp(argv[1], "policy"))
		print_policy(stdout, world_named(argv[2]));
	else
		write_capture(strtoull(argv[2], NULL, 10));
	return fflush(stdout) || ferror(stdout);
}
