/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The bits of M3UA and SUA that a sender should leave at zero, and a receiver ignores. */
#include <osmocom/core/utils.h>

#include "proto/ss7/decode/xua.h"

#define ADDRESS_HEADER_LEN 4
#define LABEL_TAIL 8 /* SI, NI, MP and SLS */
#define LABEL_SPARE 0x00fcfc00
#define GT_SPARE 0xffffff00

struct walk {
	struct ss_span message;
	uint8_t *writable; /* the same octets, if the bits are to be cleared */
	const char *found;
};

static void check_octet(struct walk *w, const uint8_t *p, uint8_t spare, const char *what)
{
	if (!(*p & spare))
		return;
	w->found = w->found ? w->found : what;
	if (w->writable)
		w->writable[p - w->message.p] &= ~spare;
}

static void check_word(struct walk *w, const uint8_t *p, uint32_t spare, const char *what)
{
	for (int i = 0; i < 4 && ss_load32be(p) & spare; i++)
		check_octet(w, p + i, spare >> (24 - 8 * i), what);
}

/* The last padding within `parent` may be missing. */
static void check_parameter(struct walk *w, const struct ss_xua_param *param, struct ss_span parent)
{
	static const char *const what = "xUA: a parameter's spare bits are set";
	const struct ss_span value = param->value;
	size_t padded = OSMO_MIN(ss_xua_padded(value.len), (size_t)(parent.p + parent.len - value.p));

	if (param->tag == SS_M3UA_PROTOCOL_DATA && value.len >= SS_M3UA_LABEL_LEN)
		check_word(w, value.p + LABEL_TAIL, LABEL_SPARE, "M3UA: the routing label's spare bits are set");
	else if (param->tag == SS_SUA_GLOBAL_TITLE && value.len >= 4)
		check_word(w, value.p, GT_SPARE, what);
	else if (value.len == 4 && ss_xua_word_bits(param->tag))
		check_word(w, value.p, ~ss_xua_word_bits(param->tag), what);
	for (size_t pos = value.len; pos < padded; pos++)
		check_octet(w, value.p + pos, 0xff, "xUA: a parameter's padding is not zero");
}

static void check_address(struct walk *w, struct ss_span address)
{
	struct ss_xua parts;

	if (address.len < ADDRESS_HEADER_LEN)
		return;
	ss_span_take(&address, ADDRESS_HEADER_LEN);
	parts.msg_class = SS_XUA_CONNECTIONLESS;
	if (ss_decode_xua_params(address, &parts))
		return;
	for (unsigned int i = 0; i < parts.n_params; i++)
		check_parameter(w, &parts.params[i], address);
}

static const char *check_message(struct walk *w, const struct ss_xua *xua)
{
	check_octet(w, w->message.p + 1, 0xff, "xUA: the header's spare bits are set");
	for (const struct ss_xua_param *param = xua->params; param < xua->params + xua->n_params; param++) {
		check_parameter(w, param, w->message);
		if (param->tag == SS_SUA_SOURCE || param->tag == SS_SUA_DESTINATION)
			check_address(w, param->value);
	}
	return w->found;
}

const char *ss_xua_find_spare_bits(struct ss_span message, const struct ss_xua *xua)
{
	return check_message(&(struct walk){ .message = message }, xua);
}

void ss_xua_clear_spare_bits(uint8_t *message, size_t len, const struct ss_xua *xua)
{
	check_message(&(struct walk){ .message = { message, len }, .writable = message }, xua);
}
