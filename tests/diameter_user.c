/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Gives the shared library Diameter as a relay would. Reads lines of "PEER HEX", and prints for each verdict the
 * answer in hex, a tab, and the event record. */
#include <stdio.h>

#include <osmocom/core/application.h>
#include <osmocom/sigscreen/sigscreen.h>

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char event[8192];
	size_t len;
	const uint8_t *answer = osmo_sigscreen_verdict_answer(verdict, &len);

	osmo_sigscreen_verdict_json(event, sizeof(event), verdict);
	for (size_t i = 0; i < len; i++)
		printf("%02x", answer[i]);
	printf("\t%s\n", event);
}

int main(int argc, char **argv)
{
	static char peer[256], hex[200000], error[512];
	static struct osmo_sigscreen *engine;
	static uint8_t data[100000];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, NULL);
	if (argc != 2 || osmo_sigscreen_load(engine, argv[1], error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		return 1;
	}
	while (scanf("%255s %199999s", peer, hex) == 2) {
		struct osmo_sigscreen_input input = { .transport = OSMO_SIGSCREEN_DIAMETER, .data = data, .asp = peer };

		input.len = osmo_hexparse(hex, data, sizeof(data));
		input.time_us = 1000000;
		osmo_sigscreen_submit(engine, &input);
	}
	osmo_sigscreen_free(engine);
	return 0;
}
