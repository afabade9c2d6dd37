/* SPDX-License-Identifier: GPL-2.0-or-later */
#include <osmocom/core/bits.h>
#include <osmocom/core/utils.h>

#include "proto/ss7/decode/envelope.h"

#define ITU_POINT_CODE 0x3fff
#define CLUSTER_BITS 8

enum layer {
	MTP,
	TEST,
	XUA,
	SCCP
};

enum subject {
	SENDER, /* a link to it */
	RECEIVER,
	FIELD,
	CLUSTER
};

static const struct type {
	const char *name;
	enum layer layer;
	enum subject subject;
	uint8_t code;
	bool only_asks;
} types[SS_MG_RESERVED] = {
#define X(name, word, layer, code, subject, only_asks, help) \
	[SS_MG_##name] = { #name, layer, subject, code, only_asks },
	SS_MANAGEMENT_TYPES(X)
#undef X
};

/* SS_MG_RESERVED if there is none. */
static enum ss_management_type find(enum layer layer, uint8_t code)
{
	enum ss_management_type type = SS_MG_NONE + 1;

	while (type < SS_MG_RESERVED && (types[type].layer != layer || types[type].code != code))
		type++;
	return type;
}

static void describe(struct ss_envelope *e, enum ss_management_type type, struct ss_affected one)
{
	e->management = (struct ss_management){ .type = type, .one = one };
	if (type == SS_MG_RESERVED)
		return;
	e->name = types[type].name;
	e->management.only_asks = types[type].only_asks;
	e->is_audit = types[type].only_asks && types[type].layer != SCCP && type != SS_MG_RCT;
}

static size_t point_code_len(enum ss_variant variant)
{
	return variant == SS_VARIANT_ANSI ? 3 : 2;
}

static uint32_t load_point_code(const uint8_t *p, enum ss_variant variant)
{
	return variant == SS_VARIANT_ANSI ? ss_load_ansi_pc(p) : osmo_load16le(p) & ITU_POINT_CODE;
}

/* The service indicator is 0, 1 or 2. */
const char *ss_decode_mtp_management(struct ss_envelope *e, enum ss_variant variant)
{
	static const char *const cut_short = "MTP3: management message is cut short";
	struct ss_affected one = { e->label.opc, 0 };
	struct ss_span in = e->user_part;
	enum ss_management_type type;
	enum subject subject;

	if (!in.len)
		return cut_short;
	type = find(e->label.si == SS_SI_MANAGEMENT ? MTP : TEST, ss_span_take_u8(&in));
	subject = type == SS_MG_RESERVED ? SENDER : types[type].subject;
	if (subject == CLUSTER && variant != SS_VARIANT_ANSI) {
		type = SS_MG_RESERVED;
	} else if (subject == CLUSTER || subject == FIELD) {
		if (in.len < point_code_len(variant))
			return cut_short;
		one = (struct ss_affected){ load_point_code(in.p, variant), subject == CLUSTER ? CLUSTER_BITS : 0 };
	} else if (subject == RECEIVER) {
		one.pc = e->label.dpc;
	}
	if ((type == SS_MG_SLTM || type == SS_MG_SLTA) && (!in.len || in.len <= in.p[0] >> 4))
		return cut_short;
	describe(e, type, one);
	return NULL;
}

/* The class is SSNM. A reserved type or a missing list is irregular, and not management. */
const char *ss_decode_xua_management(struct ss_envelope *e)
{
	const struct ss_span *list = ss_xua_find(&e->xua, SS_XUA_AFFECTED_POINT_CODE);
	enum ss_management_type type = find(XUA, e->xua.type);

	if (!list || type == SS_MG_RESERVED)
		return NULL;
	for (size_t pos = 0; pos < list->len && !ss_is_about_availability(&e->xua); pos += 4) {
		if (list->p[pos] > SS_MAX_WILD_BITS)
			return "xUA: affected point code's mask is above 24 bits";
	}
	describe(e, type, (struct ss_affected){ 0 });
	e->management.list = *list;
	e->management.names_subsystem = ss_xua_find(&e->xua, SS_SUA_SSN);
	return NULL;
}

/* Type, SSN, point code and multiplicity. One that comes back undelivered is ours, and nothing acts on it. */
const char *ss_decode_sccp_management(struct ss_envelope *e, enum ss_variant variant)
{
	const struct ss_sccp *sccp = &e->sccp;

	if (sccp->data.len < 3 + point_code_len(variant))
		return "SCCP: management message is cut short";
	describe(e, find(SCCP, sccp->data.p[0]), (struct ss_affected){ load_point_code(sccp->data.p + 2, variant), 0 });
	if (sccp->type == SS_SCCP_UDTS || sccp->type == SS_SCCP_XUDTS || sccp->type == SS_SCCP_LUDTS)
		e->management.type = SS_MG_NONE;
	return NULL;
}

bool ss_management_affected(const struct ss_management *management, size_t index, struct ss_affected *affected)
{
	const struct ss_span *list = &management->list;

	*affected = management->one;
	if (index >= list->len / 4)
		return !index;
	*affected = (struct ss_affected){ ss_load32be(list->p + 4 * index) & 0xffffff,
					  OSMO_MIN(list->p[4 * index], SS_MAX_WILD_BITS) };
	return true;
}
