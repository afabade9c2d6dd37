/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "policy/command_table.h"
#include "route/plan/plan.h"

/* clang-format off */
#define ROUTING (1 << SS_BLOCK_ROUTING)
#define FROM(n) (~0U << (n))
#define ONE_PC_STR "Decimal, dotted or dashed\n"
#define ROUTE_STR "A route\n" PC_STR "The next hop\nAn AS of cs7 instance 0\n"

#define TT " tt <0-255>"
#define NP " np <0-15>"
#define NAI " nai <0-127>"
#define TT_STR "Translation type\n0 in the international network\n"
#define NP_STR "Numbering plan\n1 is E.164, 6 is E.212 and 7 is E.214\n"
#define NAI_STR "Nature of address\n4 is international, and 3 national\n"
#define TRANSLATOR(selector, doc) \
	COMMAND(ROUTING, HEADER, "translator NAME" selector, "Translate one kind of global title\nIts name\n" doc, \
		.values = FROM(2), .opens = SS_BLOCK_TRANSLATOR)
#define GTT_GROUP(mode, doc) \
	COMMAND(ROUTING, HEADER, "gtt-group NAME" mode, "Point codes that can stand in for each other\nIts name\n" doc, \
		.values = FROM(2), .opens = SS_BLOCK_GTT_GROUP)

#define PC " pc PC"
#define SSN " ssn <1-255>"
#define ROUTE_ON " route-on (gt|ssn)"
#define COST " cost <1-9>"
#define TO_PC_STR "To a point code\n" ONE_PC_STR
#define TO_GROUP_STR "To a gtt-group\nIts name\n"
#define SSN_STR "Put a subsystem into the called address\nIts number\n"
#define ROUTE_ON_STR "The routing indicator\nThe next node translates again; the default\nThe final translation\n"
#define COST_STR "In a group by cost\n1 is the cheapest, and 5 the default\n"
#define GTA(result, doc) \
	OWN(1 << SS_BLOCK_TRANSLATOR, SS_ROUTING_GTA, "gta GTA" result, \
	    "An entry; the longest prefix wins\nUp to 15 leading digits, from 0 to 9 and a to f; or 'default'\n" doc, .values = FROM(2))
#define MEMBER(n_keys, rest, doc) \
	OWN(1 << SS_BLOCK_GTT_GROUP, SS_ROUTING_MEMBER, "member" PC rest, "A member\n" TO_PC_STR doc, .values = FROM(n_keys))
#define OUTBOUND(result, doc) \
	OWN(ROUTING, SS_ROUTING_OUTBOUND, "outbound interconnect NAME" result, \
	    "Translate partners' numbers by their 'via' lines\nFor the partners on one interconnect\nIts name\n" doc, .values = FROM(3))

const struct ss_command ss_commands_routing[] = {
	SETTING(ROUTING, FORMAT_VERSION, 1, "format-version <1-65535>", "The version of this node's format\nIt is written for you\n"),
	OWN(ROUTING, SS_ROUTING_ROUTE, "route PC via NAME", ROUTE_STR),
	OWN(ROUTING, SS_ROUTING_ROUTE, "route PC via NAME priority <1-9>",
		ROUTE_STR "Among routes with the same mask\n1 is the best, and 5 the default\n", .values = FROM(4)),
	OWN(ROUTING, SS_ROUTING_AUDIT_INTERVAL, "audit-interval <1-600>",
		"How often to ask about what a neighbour has reported as unavailable\nSeconds; 10 by default\n", .values = W(1)),
	OWN(ROUTING, SS_ROUTING_CHANGEBACK_DELAY, "changeback-delay <0-2000>",
		"How long an SLS rests before it moves from a working path to another\nMilliseconds; 500 by default\n", .values = W(1)),
	OWN(ROUTING, SS_ROUTING_FOREIGN_NI, "foreign-network-indicator (forward|rewrite|discard)",
		"A message whose network indicator is not the instance's\nLeave it as it is; the default\nGive it ours\nCount it as shed\n", .values = W(1)),
	OWN(ROUTING, SS_ROUTING_SILENT, "silent NAME", "Send a neighbour no management that it has not asked for\nIts AS\n"),
	OWN(ROUTING, SS_ROUTING_WITHDRAW, "withdraw-own-point-code",
		"Report our own point code as unavailable to a neighbour for which we can deliver nothing\n"),

	TRANSLATOR("", ""),
	TRANSLATOR(TT NP NAI, TT_STR NP_STR NAI_STR),
	TRANSLATOR(TT NP, TT_STR NP_STR),
	TRANSLATOR(TT, TT_STR),
	TRANSLATOR(NAI, NAI_STR),
	GTA(PC, TO_PC_STR),
	GTA(PC SSN, TO_PC_STR SSN_STR),
	GTA(PC ROUTE_ON, TO_PC_STR ROUTE_ON_STR),
	GTA(PC SSN ROUTE_ON, TO_PC_STR SSN_STR ROUTE_ON_STR),
	GTA(" group NAME", TO_GROUP_STR),
	GTT_GROUP("", ""),
	GTT_GROUP(" (share|cost)", "All share the load\nThe cheapest that can be reached takes it\n"),
	MEMBER(3, "", ""),
	MEMBER(3, ROUTE_ON, ROUTE_ON_STR),
	MEMBER(3, COST, COST_STR),
	MEMBER(3, ROUTE_ON COST, ROUTE_ON_STR COST_STR),
	MEMBER(5, SSN, SSN_STR),
	MEMBER(5, SSN ROUTE_ON, SSN_STR ROUTE_ON_STR),
	MEMBER(5, SSN COST, SSN_STR COST_STR),
	MEMBER(5, SSN ROUTE_ON COST, SSN_STR ROUTE_ON_STR COST_STR),
	OUTBOUND(PC, TO_PC_STR),
	OUTBOUND(" group NAME", TO_GROUP_STR),
	{ 0 },
};
/* clang-format on */
