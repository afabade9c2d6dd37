/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter. */
#include "policy/command_table.h"
#include "proto/diameter/policy.h"

/* clang-format off */
#define DIAMETER(where, what, text, doc, ...) OWN(where, SS_DIAMETER_##what, text, doc, __VA_ARGS__)

#define DIAMETER_STR "Diameter\n"
#define PEER_STR "The connection of a Diameter peer\nIts identity\n"
#define AVP "avp <1-4294967295>"
#define AVP_STR "A Diameter AVP\nIts code\n"
#define VENDOR " vendor <1-4294967295>"
#define VENDOR_STR "Of a vendor\nIts id; 3GPP's is 10415\n"
#define DENY_AVP_STR "Forbid from outside\n" AVP_STR
#define VALUE_STR "Only if its data begins so\nOctets in hexadecimal, with or without /MASK\n"
#define COUNT "diameter (ulr|clr|air|idr|dsr|pur|rsr|nor) " AVP
#define COUNT_STR DIAMETER_STR "Update-Location\nCancel-Location\nAuthentication-Information\n" \
	"Insert-Subscriber-Data\nDelete-Subscriber-Data\nPurge-UE\nReset\nNotify\n" AVP_STR
#define RANGE " count <0-4096> <0-4096>"
#define RANGE_STR "How many the request may have\nThe fewest\nThe most\n"
#define ANY_AVP "avp <1-2147483647>"
#define ANY_AVP_STR "A Diameter AVP, at any depth\nIts code\n"
#define ANY_VENDOR " vendor <0-2147483647>"
#define ANY_VENDOR_STR "Of a vendor\nIts number; 10415 is 3GPP\n"
#define ANY_VALUE_STR "Whose value begins so\n" HEX_STR
#define RESULT_STR "What the action reject sends back\nThe result of a Diameter answer\nCode\n"

const struct ss_command ss_commands_diameter[] = {
	COMMAND(INTERCONNECT, LINK_NAME, "diameter-peer NAME", PEER_STR),
	COMMAND(HOME, LINK_NAME, "trusted diameter-peer NAME", "Links of our own network\n" PEER_STR),
	DIAMETER(TOP, ALLOW_APPLICATION, "allow diameter-application <1-4294967295>",
		 "Allow on every interconnect\nA Diameter application besides S6a\nIts id\n"),
	DIAMETER(INTERCONNECT, ALLOW_APPLICATION, "allow diameter-application <1-4294967295>",
		 ALLOW_STR "A Diameter application besides S6a\nIts id\n"),
	DIAMETER(TOP | INTERCONNECT, DENY_AVP, "deny " AVP, DENY_AVP_STR),
	DIAMETER(TOP | INTERCONNECT, DENY_AVP, "deny " AVP " value HEX", DENY_AVP_STR VALUE_STR),
	DIAMETER(TOP | INTERCONNECT, DENY_AVP, "deny " AVP VENDOR, DENY_AVP_STR VENDOR_STR),
	DIAMETER(TOP | INTERCONNECT, DENY_AVP, "deny " AVP VENDOR " value HEX", DENY_AVP_STR VENDOR_STR VALUE_STR),
	DIAMETER(TOP, AVP_COUNT, COUNT RANGE, COUNT_STR RANGE_STR, .values = W(5) | W(6)),
	DIAMETER(TOP, AVP_COUNT, COUNT VENDOR RANGE, COUNT_STR VENDOR_STR RANGE_STR, .values = W(7) | W(8)),
	DIAMETER(TOP, RESULT_CODE, "reject result-code <3000-5999>", RESULT_STR, .values = W(2)),
	DIAMETER(TOP, RESULT_CODE, "reject result-code <3000-5999> experimental",
		 RESULT_STR "One of 3GPP's, in Experimental-Result\n", .values = W(2) | W(3)),
	DIAMETER(TOP, ORIGIN_HOST, "diameter origin-host NAME",
		 DIAMETER_STR "The host that our answers name\nIts identity\n", .values = W(2)),
	DIAMETER(TOP, ORIGIN_REALM, "diameter origin-realm NAME",
		 DIAMETER_STR "The realm that our answers name\nThe realm\n", .values = W(2)),
	DIAMETER(TOP, ANSWER_TIMEOUT, "diameter answer-timeout <1-3600>",
		 DIAMETER_STR "How long a request waits for its answer\nSeconds\n", .values = W(2)),
	LIMIT(MAX_REQUESTS, "requests", "Diameter requests that wait for an answer"),
	MATCH(AVP, ANY_AVP, ANY_AVP_STR),
	MATCH(AVP, ANY_AVP ANY_VENDOR, ANY_AVP_STR ANY_VENDOR_STR),
	MATCH(AVP, ANY_AVP " value HEX", ANY_AVP_STR ANY_VALUE_STR),
	MATCH(AVP, ANY_AVP ANY_VENDOR " value HEX", ANY_AVP_STR ANY_VENDOR_STR ANY_VALUE_STR),
	{ 0 },
};
/* clang-format on */
