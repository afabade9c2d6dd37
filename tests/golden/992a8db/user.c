/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A program written against the headers of 992a8db. It never changes. Usage: user CONFIGURATION SCCP-IN-HEX... */
#include <stdio.h>

#include <osmocom/core/application.h>
#include <osmocom/sigscreen/input.h>
#include <osmocom/sigscreen/sigscreen.h>
#include <osmocom/sigscreen/verdict.h>

typedef struct osmo_sigscreen engine_t;
typedef struct osmo_sigscreen_input input_t;
typedef struct osmo_sigscreen_verdict verdict_t;

/* As a binary of that time has it. A later release may give `reserved` a use. */
struct released_input {
	enum osmo_sigscreen_transport transport;
	const uint8_t *data;
	size_t len;
	uint64_t time_us;
	const char *asp;
	int address_family;
	uint8_t address[16];
	bool from_capture;
	bool has_point_codes;
	uint32_t opc, dpc;
	const char *refused;
	uint64_t user[4];
	uint64_t flags;
	uint64_t reserved[3];
};

#define SAME(a, b) _Static_assert((a) == (b), #a)
#define TYPE(name, type) _Static_assert(__builtin_types_compatible_p(__typeof__(name), type), #name)
#define MEMBER(name) \
	SAME(offsetof(input_t, name), offsetof(struct released_input, name)); \
	TYPE(((input_t *)0)->name, __typeof__(((struct released_input *)0)->name))

SAME(sizeof(input_t), sizeof(struct released_input));
MEMBER(transport);
MEMBER(data);
MEMBER(len);
MEMBER(time_us);
MEMBER(asp);
MEMBER(address_family);
MEMBER(address);
MEMBER(from_capture);
MEMBER(has_point_codes);
MEMBER(opc);
MEMBER(dpc);
MEMBER(refused);
MEMBER(user);
MEMBER(flags);

SAME(sizeof(enum osmo_sigscreen_transport), sizeof(int));
SAME(OSMO_SIGSCREEN_M3UA, 0);
SAME(OSMO_SIGSCREEN_SUA, 1);
SAME(OSMO_SIGSCREEN_SCCP, 2);
SAME(OSMO_SIGSCREEN_MTP3, 3);
SAME(OSMO_SIGSCREEN_M2PA, 4);
SAME(OSMO_SIGSCREEN_SETUP, 5);
SAME(OSMO_SIGSCREEN_DIAMETER, 6);
SAME(OSMO_SIGSCREEN_F_NOT_ACTIVE, 1);
SAME(sizeof(enum osmo_sigscreen_action), sizeof(int));
SAME(OSMO_SIGSCREEN_PASS, 0);
SAME(OSMO_SIGSCREEN_MONITOR, 1);
SAME(OSMO_SIGSCREEN_REJECT, 2);
SAME(OSMO_SIGSCREEN_DROP, 3);

TYPE(osmo_sigscreen_verdict_cb, void (*)(const verdict_t *, void *));
TYPE(osmo_sigscreen_alloc, engine_t *(void *, osmo_sigscreen_verdict_cb, void *));
TYPE(osmo_sigscreen_free, void(engine_t *));
TYPE(osmo_sigscreen_load, int(engine_t *, const char *, char *, size_t));
TYPE(osmo_sigscreen_submit, bool(engine_t *, const input_t *));
TYPE(osmo_sigscreen_tick, void(engine_t *, uint64_t));
TYPE(osmo_sigscreen_flush, void(engine_t *));
TYPE(osmo_sigscreen_action_names[0], struct value_string);
TYPE(osmo_sigscreen_verdict_action, enum osmo_sigscreen_action(const verdict_t *));
TYPE(osmo_sigscreen_verdict_input, const input_t *(const verdict_t *));
TYPE(osmo_sigscreen_verdict_rule, const char *(const verdict_t *));
TYPE(osmo_sigscreen_verdict_reason, const char *(const verdict_t *));
TYPE(osmo_sigscreen_verdict_answer, const uint8_t *(const verdict_t *, size_t *));
TYPE(osmo_sigscreen_verdict_json, int(char *, size_t, const verdict_t *));

static void on_verdict(const verdict_t *verdict, void *priv)
{
	const char *rule = osmo_sigscreen_verdict_rule(verdict);
	char json[8192];
	size_t len = 0;
	int needed = osmo_sigscreen_verdict_json(json, sizeof(json), verdict);

	fprintf(priv, "message %d: %s, rule %s, %s, %s, %s\n", (int)osmo_sigscreen_verdict_input(verdict)->user[3],
		get_value_string(osmo_sigscreen_action_names, osmo_sigscreen_verdict_action(verdict)),
		rule ? rule : "none", osmo_sigscreen_verdict_reason(verdict) ? "a reason" : "no reason",
		osmo_sigscreen_verdict_answer(verdict, &len) && len ? "an answer" : "no answer",
		needed > 0 && json[0] == '{' && json[needed - 1] == '}' ? "a record" : "no record");
}

int main(int argc, char **argv)
{
	static uint8_t data[1000];
	input_t input = { .transport = OSMO_SIGSCREEN_SCCP, .data = data, .time_us = 1767225600000000, .asp = "ipx" };
	char error[512];
	engine_t *engine;

	osmo_init_logging2(NULL, NULL);
	engine = osmo_sigscreen_alloc(NULL, on_verdict, stdout);
	printf("a missing file: %s\n", osmo_sigscreen_load(engine, "", error, sizeof(error)) < 0 ? "refused" : "taken");
	printf("the configuration: %d\n", osmo_sigscreen_load(engine, argv[1], error, sizeof(error)));
	osmo_sigscreen_tick(engine, input.time_us);
	for (int i = 2; i < argc; i++) {
		input.len = osmo_hexparse(argv[i], data, sizeof(data));
		input.user[3]++;
		osmo_sigscreen_submit(engine, &input);
	}
	input.refused = "the caller cannot forward it";
	input.user[3]++;
	osmo_sigscreen_submit(engine, &input);
	osmo_sigscreen_flush(engine);
	osmo_sigscreen_free(engine);
	return 0;
}
