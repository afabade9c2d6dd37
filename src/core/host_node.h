/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An MME, SGSN or HSS in the place that a subscriber's record has for a global title. It is 15 digits: an E, which no
 * number starts with; the PLMN in six, filled up with F; and 32 bits of the hash of its host name. */
#pragma once

#include "base/name.h"
#include "base/number.h"

/* plmn is 0 for an HSS. */
static inline ss_number ss_host_node(ss_number plmn, struct ss_span host)
{
	uint64_t digits = plmn >> 40 | 0xffffff >> 4 * ss_number_len(plmn);
	uint64_t hash = ss_name_hash(host);

	return 0xeULL << 60 | digits << 36 | (uint64_t)(uint32_t)(hash ^ hash >> 32) << 4 | SS_NUMBER_DIGITS;
}

static inline bool ss_is_host_node(ss_number node)
{
	return node >> 60 == 0xe && ss_number_len(node) == SS_NUMBER_DIGITS;
}

static inline ss_number ss_host_node_plmn(ss_number node)
{
	if (ss_number_digit(node, 1) == 0xf)
		return 0;
	return ss_number_prefix(node << 4, ss_number_digit(node, 6) == 0xf ? 5 : 6);
}

static inline bool ss_nodes_share_host(ss_number a, ss_number b)
{
	return ss_is_host_node(a) && ss_is_host_node(b) && (uint32_t)(a >> 4) == (uint32_t)(b >> 4);
}

static inline bool ss_node_is_host(ss_number node, struct ss_span host)
{
	return node == ss_host_node(ss_host_node_plmn(node), host);
}
