/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A libFuzzer target for each decoder. FUZZ names the one to build. */
#include <stdlib.h>
#include <string.h>

#include "proto/ss7/decode/envelope.h"
#include "proto/ss7/decode/identity.h"
#include "proto/ss7/decode/operation.h"

static void envelope(enum osmo_sigscreen_transport transport, struct ss_span in)
{
	const struct osmo_sigscreen_input input = { .transport = transport, .data = in.p, .len = in.len };

	for (enum ss_variant variant = SS_VARIANT_ITU; variant <= SS_VARIANT_ANSI; variant++) {
		struct ss_envelope e;
		const struct ss_span *data = &e.sccp.data;

		if (!ss_decode_envelope(&input, variant, &e))
			OSMO_ASSERT(!data->len || (data->p >= in.p && data->p + data->len <= in.p + in.len));
	}
}

/* The daemon forwards a message with its spare bits cleared, and that must be the one that was judged. */
static void without_spare_bits(enum osmo_sigscreen_transport transport, struct ss_span in)
{
	struct osmo_sigscreen_input input = { .transport = transport, .data = in.p, .len = in.len };
	struct ss_envelope judged, sent;
	struct ss_xua xua;
	uint8_t *copy;

	if (ss_decode_envelope(&input, SS_VARIANT_ITU, &judged) || !(copy = malloc(in.len)))
		return;
	input.data = memcpy(copy, in.p, in.len);
	OSMO_ASSERT(!ss_decode_xua((struct ss_span){ copy, in.len }, &xua));
	ss_xua_clear_spare_bits(copy, in.len, &xua);
	OSMO_ASSERT(!ss_decode_envelope(&input, SS_VARIANT_ITU, &sent) && !sent.spare_bits);
	OSMO_ASSERT(sent.label.opc == judged.label.opc && sent.label.dpc == judged.label.dpc &&
		    sent.label.si == judged.label.si && sent.label.ni == judged.label.ni);
	OSMO_ASSERT(sent.sccp.called.ssn == judged.sccp.called.ssn && sent.sccp.data.len == judged.sccp.data.len);
	OSMO_ASSERT(!sent.sccp.data.len || !memcmp(sent.sccp.data.p, judged.sccp.data.p, sent.sccp.data.len));
	free(copy);
}

void fuzz_m3ua(struct ss_span in)
{
	envelope(OSMO_SIGSCREEN_M3UA, in);
	without_spare_bits(OSMO_SIGSCREEN_M3UA, in);
}

void fuzz_sua(struct ss_span in)
{
	envelope(OSMO_SIGSCREEN_SUA, in);
	without_spare_bits(OSMO_SIGSCREEN_SUA, in);
}

void fuzz_sccp(struct ss_span in)
{
	envelope(OSMO_SIGSCREEN_SCCP, in);
	envelope(OSMO_SIGSCREEN_MTP3, in);
}

void fuzz_tcap(struct ss_span in)
{
	struct ss_tcap tcap;
	char oid[16];

	ss_decode_tcap_head(in, &tcap);
	ss_decode_tcap(in, &tcap);
	ss_ber_oid_str(oid, sizeof(oid), tcap.oid);
}

/* The first octet is the operation code, and the rest its argument. */
static void argument(enum ss_application application, struct ss_span in)
{
	struct ss_tcap tcap = { .n_components = 2 };
	struct ss_fields fields;
	ss_number originator;
	uint8_t code;

	if (!in.len)
		return;
	code = ss_span_take_u8(&in);
	tcap.components[0] =
		(struct ss_component){ .type = SS_INVOKE, .has_code = true, .code = code, .parameter = in };
	tcap.components[1] = tcap.components[0];
	tcap.components[1].type = SS_RESULT;
	ss_decode_arguments(&tcap, application, &fields);
	ss_read_tpdu_originator(tcap.components[0].tpdu, &originator);
	ss_for_each_field (f, &fields, &tcap.components[0])
		OSMO_ASSERT(f->kind != SS_F_IMSI || (ss_number_len(f->value) >= 5 && ss_number_is_decimal(f->value)));
}

void fuzz_map(struct ss_span in)
{
	argument(SS_APP_MAP, in);
}

void fuzz_cap(struct ss_span in)
{
	argument(SS_APP_CAP, in);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	FUZZ((struct ss_span){ data, size });
	return 0;
}
