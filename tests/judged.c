/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For each inbound message of a capture that passes: the frame that it began in, its own, and the operations and IMSIs
 * read from it. Usage: judged CONFIG CAPTURE */
#include <inttypes.h>
#include <stdio.h>

#include <osmocom/core/application.h>

#include "engine/engine.h"
#include "rules/diameter.h"
#include "scan/capture.h"

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_message *m = verdict->message;

	if (verdict->action >= OSMO_SIGSCREEN_REJECT || m->direction != SS_INBOUND)
		return;
	printf("%" PRIu64 " %" PRIu64, m->input->user[0], verdict->input->user[0]);
	if (ss_message_reference(m))
		printf(" imsi=%s", SS_NUMBER_STR(ss_message_reference(m)));
	if (m->is_request)
		printf(" diameter=%u", m->diameter->wire.command);
	if (m->is_request && m->user_name)
		printf(" imsi=%s", SS_NUMBER_STR(m->user_name));
	ss_for_each_invoke (invoke, m) {
		printf(" %s=%d", m->context.application == SS_APP_CAP ? "cap" : "map", invoke->component->code);
		ss_for_each_field (f, &m->fields, invoke->component) {
			if (f->kind == SS_F_IMSI || f->kind == SS_F_HLR_ID)
				printf(" imsi=%s", SS_NUMBER_STR(f->value));
		}
	}
	putchar('\n');
}

static void on_message(void *engine, const struct osmo_sigscreen_input *input, const struct ss_origin *origin)
{
	osmo_sigscreen_submit(engine, input);
}

int main(int argc, char **argv)
{
	char error[512] = "usage: judged CONFIG CAPTURE";
	static struct ss_capture *capture;

	osmo_init_logging2(NULL, NULL);
	capture = ss_capture_alloc(NULL);
	capture->on_message = on_message;
	capture->priv = osmo_sigscreen_alloc(capture, on_verdict, NULL);
	if (argc != 3 || osmo_sigscreen_load(capture->priv, argv[1], error, sizeof(error))) {
		fprintf(stderr, "%s\n", error);
		return 2;
	}
	ss_capture_read_files(capture, argv + 2, 1);
	return capture->failed_files > 0;
}
