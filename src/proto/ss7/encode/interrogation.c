/* SPDX-License-Identifier: GPL-2.0-or-later */
/* anyTimeInterrogation, TS 29.002 8.11.1. */
#include "proto/ss7/encode/encode.h"

#define ANY_TIME_INTERROGATION 71
#define INTERNATIONAL_E164 0x91
#define PS_DOMAIN 1

static void put_number(struct ss_writer *w, uint8_t tag, ss_number number, bool is_address)
{
	size_t start = ss_put_open(w, tag);

	if (is_address)
		ss_put_u8(w, INTERNATIONAL_E164);
	ss_put_bcd(w, number, 0xf);
	ss_put_close(w, start);
}

void ss_encode_interrogation(struct ss_writer *w, const struct ss_interrogation *query)
{
	static const uint8_t context[] = { 4, 0, 0, 1, 0, 29, 3 };
	uint8_t argument_buf[64], component_buf[80];
	struct ss_writer argument = SS_WRITER(argument_buf), component = SS_WRITER(component_buf);
	size_t whole = ss_put_open(&argument, 0x30), part = ss_put_open(&argument, 0xa0);

	put_number(&argument, query->by_msisdn ? 0x81 : 0x80, query->subject, query->by_msisdn);
	ss_put_close(&argument, part);
	part = ss_put_open(&argument, 0xa1);
	ss_put_tlv(&argument, 0x80, NULL, 0); /* locationInformation */
	if (query->with_paging)
		ss_put_tlv(&argument, 0x83, NULL, 0); /* currentLocation */
	if (query->in_gprs)
		ss_put_integer(&argument, 0x84, PS_DOMAIN);
	ss_put_close(&argument, part);
	put_number(&argument, 0x83, query->asker, true);
	ss_put_close(&argument, whole);
	ss_encode_component(&component, SS_INVOKE, 1, ANY_TIME_INTERROGATION, ss_written(&argument));
	ss_encode_tcap(w, &(struct ss_tcap_out){ .type = SS_TCAP_BEGIN,
						 .otid = query->tid,
						 .dialogue = SS_DIALOGUE_REQUEST,
						 .oid = { context, sizeof(context) },
						 .components = ss_written(&component) });
}
