/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "proto/ss7/decode/context.h"

#include <string.h>

#include <osmocom/core/utils.h>

/* itu-t identified-organization etsi mobileDomain gsm-Network; every context has three more arcs */
static const uint8_t root[] = { 0x04, 0x00, 0x00, 0x01 };

static const struct {
	uint8_t arcs[3];
	uint8_t family, phase;
} cap_contexts[] = {
	{ { 0, 50, 0 }, SS_CAP_CALL, 1 },     { { 0, 50, 1 }, SS_CAP_CALL, 2 },	 { { 0, 51, 1 }, SS_CAP_ASSIST, 2 },
	{ { 0, 52, 1 }, SS_CAP_SRF, 2 },      { { 21, 3, 4 }, SS_CAP_CALL, 3 },	 { { 21, 3, 6 }, SS_CAP_ASSIST, 3 },
	{ { 20, 3, 14 }, SS_CAP_SRF, 3 },     { { 21, 3, 50 }, SS_CAP_GPRS, 3 }, { { 21, 3, 51 }, SS_CAP_SCF_GPRS, 3 },
	{ { 21, 3, 61 }, SS_CAP_SMS, 3 },     { { 23, 3, 4 }, SS_CAP_CALL, 4 },	 { { 23, 3, 6 }, SS_CAP_ASSIST, 4 },
	{ { 23, 3, 8 }, SS_CAP_SCF_CALL, 4 }, { { 22, 3, 14 }, SS_CAP_SRF, 4 },	 { { 23, 3, 61 }, SS_CAP_SMS, 4 },
};

struct ss_context ss_context_from_oid(struct ss_span oid)
{
	const struct ss_context unknown = { .named = true };
	const uint8_t *arcs;

	if (oid.len != sizeof(root) + 3 || memcmp(oid.p, root, sizeof(root)) != 0)
		return unknown;
	arcs = oid.p + sizeof(root);
	if (!arcs[0] && arcs[1] < 50)
		return (struct ss_context){ SS_APP_MAP, arcs[1], arcs[2], true };
	for (size_t i = 0; i < ARRAY_SIZE(cap_contexts); i++) {
		if (!memcmp(arcs, cap_contexts[i].arcs, 3))
			return (struct ss_context){ SS_APP_CAP, cap_contexts[i].family, cap_contexts[i].phase, true };
	}
	return unknown;
}

/* Returns the length, 0 for a context that is neither MAP's nor CAP's. */
size_t ss_context_to_oid(struct ss_context context, uint8_t oid[7])
{
	if (!context.named)
		return 0;
	memcpy(oid, root, sizeof(root));
	if (context.application == SS_APP_MAP) {
		memcpy(oid + sizeof(root), (uint8_t[]){ 0, context.family, context.version }, 3);
		return 7;
	}
	for (size_t i = 0; i < ARRAY_SIZE(cap_contexts); i++) {
		if (cap_contexts[i].family == context.family && cap_contexts[i].phase == context.version) {
			memcpy(oid + sizeof(root), cap_contexts[i].arcs, 3);
			return 7;
		}
	}
	return 0;
}

bool ss_context_equal(struct ss_context a, struct ss_context b)
{
	return a.application == b.application && a.family == b.family && a.version == b.version && a.named == b.named;
}
