/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Q.773. */
#include "base/ber.h"
#include "proto/ss7/encode/encode.h"

static const uint8_t dialogue_as[] = { 0x06, 0x07, 0x00, 0x11, 0x86, 0x05, 0x01, 0x01, 0x01 };
static const uint8_t map_dialogue_as[] = { 0x06, 0x07, 0x04, 0x00, 0x00, 0x01, 0x01, 0x01, 0x01 };
static const uint8_t version_1[] = { 0x80, 0x02, 0x07, 0x80 };
static const uint8_t accepted[] = { 0xa2, 0x03, 0x02, 0x01, 0x00, 0xa3, 0x05, 0xa1, 0x03, 0x02, 0x01, 0x00 };
static const uint8_t aborted_by_user[] = { 0x80, 0x01, 0x00 };

static void put_tid(struct ss_writer *w, uint8_t tag, ss_tid tid)
{
	if (!tid)
		return;
	ss_put_u8(w, tag);
	ss_put_u8(w, SS_TID_LEN(tid));
	ss_put_be(w, SS_TID_VALUE(tid), SS_TID_LEN(tid));
}

static void put_user_information(struct ss_writer *w, struct ss_span map_pdu)
{
	size_t information = ss_put_open(w, 0xbe);
	size_t external = ss_put_open(w, 0x28);

	ss_put(w, map_dialogue_as, sizeof(map_dialogue_as));
	ss_put_tlv(w, 0xa0, map_pdu.p, map_pdu.len);
	ss_put_close(w, external);
	ss_put_close(w, information);
}

static void put_apdu(struct ss_writer *w, const struct ss_tcap_out *tcap)
{
	static const uint8_t tags[] = {
		[SS_DIALOGUE_REQUEST] = 0x60, [SS_DIALOGUE_ACCEPT] = 0x61, [SS_DIALOGUE_ABORT] = 0x64
	};
	size_t apdu = ss_put_open(w, tags[tcap->dialogue]);

	if (tcap->dialogue == SS_DIALOGUE_ABORT) {
		ss_put(w, aborted_by_user, sizeof(aborted_by_user));
	} else {
		size_t name;

		ss_put(w, version_1, sizeof(version_1));
		name = ss_put_open(w, 0xa1);
		ss_put_tlv(w, 0x06, tcap->oid.p, tcap->oid.len);
		ss_put_close(w, name);
	}
	if (tcap->dialogue == SS_DIALOGUE_ACCEPT)
		ss_put(w, accepted, sizeof(accepted));
	if (tcap->map_pdu.len)
		put_user_information(w, tcap->map_pdu);
	ss_put_close(w, apdu);
}

static void put_dialogue_portion(struct ss_writer *w, const struct ss_tcap_out *tcap)
{
	size_t portion = ss_put_open(w, 0x6b);
	size_t external = ss_put_open(w, 0x28);
	size_t single_type;

	ss_put(w, dialogue_as, sizeof(dialogue_as));
	single_type = ss_put_open(w, 0xa0);
	put_apdu(w, tcap);
	ss_put_close(w, single_type);
	ss_put_close(w, external);
	ss_put_close(w, portion);
}

void ss_encode_tcap(struct ss_writer *w, const struct ss_tcap_out *tcap)
{
	size_t message = ss_put_open(w, 0x60 | tcap->type);

	put_tid(w, 0x48, tcap->otid);
	put_tid(w, 0x49, tcap->dtid);
	if (tcap->dialogue)
		put_dialogue_portion(w, tcap);
	if (tcap->components.len)
		ss_put_tlv(w, 0x6c, tcap->components.p, tcap->components.len);
	ss_put_close(w, message);
}

/* A decoded message with other ids. If its receiver has had the dialogue confirmed already, the dialogue response is
 * left out, and one that refuses the dialogue becomes an abort. */
void ss_encode_tcap_again(struct ss_writer *w, struct ss_span data, const struct ss_tcap *tcap, ss_tid otid,
			  ss_tid dtid, bool is_confirmed)
{
	bool drops_response = is_confirmed && tcap->context.named;
	struct ss_tlv whole, part;
	size_t message;

	if (drops_response && (tcap->refused || tcap->type == SS_TCAP_ABORT)) {
		ss_encode_tcap(
			w, &(struct ss_tcap_out){ .type = SS_TCAP_ABORT, .dtid = dtid, .dialogue = SS_DIALOGUE_ABORT });
		return;
	}
	if (ss_ber_next(&data, &whole))
		return;
	message = ss_put_open(w, 0x60 | tcap->type);
	put_tid(w, 0x48, otid);
	put_tid(w, 0x49, dtid);
	for (const uint8_t *start = whole.value.p; whole.value.len && !ss_ber_next(&whole.value, &part);
	     start = whole.value.p) {
		if (*start != 0x48 && *start != 0x49 && !(*start == 0x6b && drops_response))
			ss_put(w, start, whole.value.p - start);
	}
	ss_put_close(w, message);
}

/* A result without a parameter has no code either. */
void ss_encode_component(struct ss_writer *w, enum ss_component_type type, int32_t id, int32_t code,
			 struct ss_span parameter)
{
	size_t component = ss_put_open(w, 0xa0 | type);
	size_t result = 0;

	ss_put_integer(w, 0x02, id);
	if (type == SS_RESULT && parameter.len)
		result = ss_put_open(w, 0x30);
	if (type != SS_RESULT || parameter.len)
		ss_put_integer(w, 0x02, code);
	ss_put(w, parameter.p, parameter.len);
	if (result)
		ss_put_close(w, result);
	ss_put_close(w, component);
}
