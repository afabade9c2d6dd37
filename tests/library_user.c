/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Uses the shared library as another program would. Reads lines of "TRANSPORT ASP HEX", and prints for each verdict
 * the answer in hex, a tab, and the event record. */
#include <stdio.h>
#include <string.h>

#include <osmocom/core/application.h>
#include <osmocom/sigscreen/sigscreen.h>

static const struct value_string transports[] = {
	{ OSMO_SIGSCREEN_M3UA, "m3ua" },
	{ OSMO_SIGSCREEN_SUA, "sua" },
	{ OSMO_SIGSCREEN_SCCP, "sccp" },
	{ OSMO_SIGSCREEN_MTP3, "mtp3" },
	{ 0, NULL },
};

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	char event[8192], tiny[8];
	size_t len;
	const uint8_t *answer = osmo_sigscreen_verdict_answer(verdict, &len);
	bool passed = osmo_sigscreen_verdict_action(verdict) == OSMO_SIGSCREEN_PASS;
	int needed = osmo_sigscreen_verdict_json(event, sizeof(event), verdict);

	OSMO_ASSERT(needed == osmo_sigscreen_verdict_json(tiny, sizeof(tiny), verdict) && !strncmp(tiny, event, 7));
	OSMO_ASSERT(passed == !osmo_sigscreen_verdict_rule(verdict) &&
		    passed == !osmo_sigscreen_verdict_reason(verdict));
	OSMO_ASSERT(osmo_sigscreen_verdict_input(verdict)->user[0] == 42);
	for (size_t i = 0; i < len; i++)
		fprintf(priv, "%02x", answer[i]);
	fprintf(priv, "\t%s\n", event);
}

int main(int argc, char **argv)
{
	static char transport[8], asp[32], hex[20000], error[512];
	static struct osmo_sigscreen *engine;
	static uint8_t data[10000];

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, stdout);
	if (argc != 2 || osmo_sigscreen_load(engine, argv[1], error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		return 1;
	}
	osmo_sigscreen_tick(engine, 0);
	while (scanf("%7s %31s %19999s", transport, asp, hex) == 3) {
		struct osmo_sigscreen_input input = { .data = data, .asp = asp, .user = { 42 } };

		input.transport = get_string_value(transports, transport);
		input.len = osmo_hexparse(hex, data, sizeof(data));
		osmo_sigscreen_submit(engine, &input);
	}
	osmo_sigscreen_flush(engine);
	osmo_sigscreen_free(engine);
	return 0;
}
