/* SPDX-License-Identifier: GPL-2.0-or-later */
/* AVPs, and which of them hold others. */
#include <stdlib.h>

#include <osmocom/core/utils.h>

#include "proto/diameter/decode.h"

#define AVP_HEADER_LEN 8

/* Both sorted. Failed-AVP is left out: it quotes what was wrong. */
static const uint32_t ietf_groups[] = { 260, 284, 297, 348, 486, 621, 623, 650 };
static const uint32_t groups_of_3gpp[] = {
	628,  1034, 1400, 1401, 1408, 1409, 1413, 1414, 1415, 1416, 1429, 1430, 1431, 1435, 1436, 1458, 1467,
	1469, 1472, 1473, 1475, 1479, 1483, 1485, 1486, 1488, 1495, 1496, 1497, 1498, 1600, 1601, 1612, 1622,
	1624, 1637, 1641, 1649, 1667, 1672, 1673, 1675, 1685, 1687, 1688, 1691, 1694, 1701, 1705, 1710, 1711,
	1712, 1714, 2319, 3113, 3114, 3118, 3122, 3123, 3129, 3135, 3142, 3143, 3152, 3701, 3703,
};

static int compare_codes(const void *pa, const void *pb)
{
	uint32_t a = *(const uint32_t *)pa, b = *(const uint32_t *)pb;

	return (a > b) - (a < b);
}

static bool is_group(ss_avp_id id)
{
	uint32_t code = id, vendor = id >> 32;

	if (vendor == SS_VENDOR_3GPP)
		return bsearch(&code, groups_of_3gpp, ARRAY_SIZE(groups_of_3gpp), sizeof(code), compare_codes);
	return !vendor && bsearch(&code, ietf_groups, ARRAY_SIZE(ietf_groups), sizeof(code), compare_codes);
}

/* Vendor 0 is the IETF, with or without the flag, as a receiver would take it. The last padding may be left out. */
bool ss_avp_take(struct ss_span *avps, struct ss_avp *avp)
{
	size_t header_len, len;

	if (avps->len < AVP_HEADER_LEN)
		return false;
	header_len = avps->p[4] & SS_AVP_HAS_VENDOR ? AVP_HEADER_LEN + 4 : AVP_HEADER_LEN;
	len = ss_load32be(avps->p + 4) & 0xffffff;
	if (len < header_len || len > avps->len)
		return false;
	*avp = (struct ss_avp){
		.id = SS_AVP_ID(ss_load32be(avps->p),
				header_len > AVP_HEADER_LEN ? ss_load32be(avps->p + AVP_HEADER_LEN) : 0),
		.data = { avps->p + header_len, len - header_len },
	};
	ss_span_take(avps, OSMO_MIN((len + 3) & ~(size_t)3, avps->len));
	return true;
}

void ss_avp_walk_start(struct ss_avp_walk *walk, struct ss_span avps)
{
	walk->rest[0] = avps;
	walk->parents[0] = 0;
	walk->depth = walk->count = 0;
	walk->fault = NULL;
}

static bool stop(struct ss_avp_walk *walk, const char *fault)
{
	walk->fault = fault;
	return false;
}

bool ss_avp_walk_next(struct ss_avp_walk *walk, struct ss_avp *avp)
{
	while (walk->depth && !walk->rest[walk->depth].len)
		walk->depth--;
	if (walk->fault || !walk->rest[walk->depth].len)
		return false;
	if (!ss_avp_take(&walk->rest[walk->depth], avp))
		return stop(walk, walk->depth ? "an AVP does not fit its group" : "an AVP does not fit the message");
	if (++walk->count > SS_DIAMETER_MAX_AVPS)
		return stop(walk, "more than " OSMO_STRINGIFY_VAL(SS_DIAMETER_MAX_AVPS) " AVPs");
	avp->parent = walk->parents[walk->depth];
	if (!avp->data.len || !is_group(avp->id))
		return true;
	if (walk->depth + 1 == SS_DIAMETER_MAX_DEPTH)
		return stop(walk, "AVPs are nested more than " OSMO_STRINGIFY_VAL(SS_DIAMETER_MAX_DEPTH) " deep");
	walk->rest[++walk->depth] = avp->data;
	walk->parents[walk->depth] = avp->id;
	return true;
}
