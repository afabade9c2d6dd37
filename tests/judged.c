/* SPDX-License-Identifier: GPL-2.0-or-later */
/* For each inbound message of a capture that passes: the frame that it began in, its own, and the operations and IMSIs
 * read from it. Usage: judged CONFIG CAPTURE */
#include <inttypes.h>
#include <stdio.h>

#include <osmocom/core/application.h>

#include "core/engine.h"
#include "proto/diameter/message.h"
#include "capture/capture.h"
#include "proto/ss7/message.h"

static void print_ss7(const struct ss_message *m)
{
	if (ss_message_reference(m))
		printf(" imsi=%s", SS_NUMBER_STR(ss_message_reference(m)));
	ss_for_each_invoke (invoke, m) {
		printf(" %s=%d", ss7(m)->context.application == SS_APP_CAP ? "cap" : "map",
		       ss7_invoke(invoke)->component->code);
		ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
			if (f->kind == SS_F_IMSI || f->kind == SS_F_HLR_ID)
				printf(" imsi=%s", SS_NUMBER_STR(f->value));
		}
	}
}

static void print_diameter(const struct ss_message *m)
{
	if (diameter(m)->is_request)
		printf(" diameter=%u", diameter(m)->wire.command);
	if (diameter(m)->is_request && m->imsi)
		printf(" imsi=%s", SS_NUMBER_STR(m->imsi));
}

static void on_verdict(const struct osmo_sigscreen_verdict *verdict, void *priv)
{
	const struct ss_message *m = verdict->message;

	if (verdict->action >= OSMO_SIGSCREEN_REJECT || m->direction != SS_INBOUND)
		return;
	printf("%" PRIu64 " %" PRIu64, m->input->user[0], verdict->input->user[0]);
	(m->protocol == &ss_diameter ? print_diameter : print_ss7)(m);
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
