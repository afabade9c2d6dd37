/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Rates, sweeps, node profiles, and operators' own rules. */
#include "policy/custom.h"
#include "vty/command_table.h"

/* clang-format off */
#define RATE "rate (total|each-operator|each-gt) <1-1000000> per (second|minute|hour)"
#define RATE_STR "Limit requests from outside\nOf all senders together\nOf each operator\nOf each GT\n" \
	"The most, which may also come at once\nIn a time\nA second\nA minute\nAn hour\n"
#define SCAN_STR "The rule scan\n"
#define NODE_STR "Node profiles\n"
#define KIND " kind (hlr|vlr|msc|sgsn|smsc|scf|gmlc|eir|ggsn)"
#define KIND_STR "A kind of node that is there\nHLR\nVLR, with its MSC\nMSC, with its VLR\nSGSN\n" \
	"Service centre or SMS router\ngsmSCF\nGMLC\nEIR\nGGSN\n"
#define BLACKLIST_STR "Blacklist the calling GT for a time when the rule matches\nSeconds\n"

#define CUSTOM(name, text, doc, ...) COMMAND(CUSTOM_RULE, CUSTOM, text, doc, .setting = (name), __VA_ARGS__)
#define MATCH(name, text, doc) \
	CUSTOM(SS_MATCH_##name, "(match|except) " text, "A condition of the rule\nAn exemption from it\n" doc)
#define CALLING_STR "The calling party\n"
#define CALLED_STR "The called party\n"
#define SSN_STR "Its subsystem\nThe number\n"
#define TT_STR "Its translation type\nThe number\n"
#define WHOSE "(prefix|gt-set|operator|group) NAME"
#define WHOSE_STR "Every number with a prefix\nA set of numbers\nAn operator's\nA group's\nDigits or name\n"
#define TAGS_STR "Tags in hexadecimal from the outside in, such as 30/a0/81; * is any\n"
#define ARGUMENT_STR "An element of a component's argument or result\n" TAGS_STR
#define TCAP_STR "An element of the TCAP message\n" TAGS_STR
#define HEX_STR "Octets in hexadecimal, with or without /MASK\n"
#define VALUE_STR "Whose value begins so\n" HEX_STR
#define BYTES_STR "Octets at an offset\n"
#define OFFSET_STR "Counted from 0\n" HEX_STR
#define AVP "avp <1-2147483647>"
#define AVP_STR "A Diameter AVP, at any depth\nIts code\n"
#define VENDOR " vendor <0-2147483647>"
#define VENDOR_STR "Of a vendor\nIts number; 10415 is 3GPP\n"

const struct ss_command ss_commands_behaviour[] = {
	COMMAND(TOP, RATE, RATE, RATE_STR, .values = W(2) | W(4), .optional = W(3), .has_for = true),
	COMMAND(TOP, RATE, RATE " operation OPERATION", RATE_STR "Of one operation\n" OPERATION_STR,
		.values = W(2) | W(4), .optional = W(3), .has_for = true),
	COMMAND(TOP, AUTOMATIC_BLACKLIST, "rule RULE blacklist <1-604800>", RULE_STR "RULE\n" BLACKLIST_STR,
		.values = W(3)),

	SETTING(TOP, SCAN_GTS, 2, "scan gts <3-1000000>", SCAN_STR "A sweep of called GTs\nThe fewest steps\n"),
	SETTING(TOP, SCAN_SSNS, 2, "scan ssns <2-1000>", SCAN_STR "A sweep of called SSNs\nThe fewest in a window\n"),
	SETTING(TOP, SCAN_UNANSWERED, 2, "scan unanswered <1-1000000>",
		SCAN_STR "Dialogues that ran out of time\nThe fewest in a window\n"),
	SETTING(TOP, SCAN_ERRORS, 2, "scan errors <1-1000000>",
		SCAN_STR "Dialogues that drew an error or abort\nThe fewest in a window\n"),
	SETTING(TOP, SCAN_WINDOW, 2, "scan window <10-86400>", SCAN_STR "The time counted\nSeconds\n"),
	SETTING(TOP, SCAN_SETUPS, 2, "scan set-ups <1-1000000>", SCAN_STR "Associations from one address\nThe most in a minute\n"),
	SETTING(TOP, SCAN_AUDITS, 2, "scan audits <1-1000000>", SCAN_STR "Audits from one address\nThe most in a minute\n"),

	COMMAND(TOP, NODE, "node (gt|prefix|gt-set) NAME" KIND,
		NODE_STR "One global title\nEvery GT with a prefix\nA set of GTs\nDigits or name\n" KIND_STR),
	COMMAND(TOP, NODE, "node range FIRST LAST" KIND, NODE_STR "A range of GTs\nFirst\nLast\n" KIND_STR),
	SETTING(TOP, NODE_LEARNING, 2, "node learning (off|on)",
		NODE_STR "Whether new and changed nodes are listed for approval\nNo\nYes\n"),

	LIMIT(MAX_RATES, "rates", "Token buckets"),
	LIMIT(MAX_SENDERS, "senders", "GTs and networks that are watched for sweeps"),
	LIMIT(MAX_BANS, "blacklist", "GTs that are blacklisted for a time"),
	LIMIT(MAX_NODES, "nodes", "Approved node profiles"),
	LIMIT(MAX_NODE_CHANGES, "node-changes", "Node profiles that wait for approval"),

	CUSTOM(SS_CUSTOM_ACTION, "action (pass|monitor|reject|drop)",
	       "What happens when it matches\nNothing: the rule is off\nForward and report\nDiscard and answer\nDiscard\n",
	       .values = W(1)),
	CUSTOM(SS_CUSTOM_EXPIRES, "expires TIME", "When it stops matching\nUTC, as 2030-01-31 or 2030-01-31T12:00\n",
	       .values = W(1)),
	CUSTOM(SS_CUSTOM_BLACKLIST, "blacklist <1-604800>", BLACKLIST_STR, .values = W(1)),
	MATCH(DIRECTION, "direction (inbound|outbound|internal)",
	      "Inbound, unless it is given\nFrom outside\nFrom home to outside\nFrom home to home\n"),
	MATCH(INTERCONNECT, "interconnect NAME", "The way that it came in\nIts name\n"),
	MATCH(OPC, "opc PC", "The originating point code\n" PC_STR),
	MATCH(DPC, "dpc PC", "The destination point code\n" PC_STR),
	MATCH(CALLING, "calling " WHO, CALLING_STR WHO_STR),
	MATCH(CALLED, "called " WHO, CALLED_STR WHO_STR),
	MATCH(CALLING_SSN, "calling ssn <0-255>", CALLING_STR SSN_STR),
	MATCH(CALLED_SSN, "called ssn <0-255>", CALLED_STR SSN_STR),
	MATCH(CALLING_TT, "calling translation-type <0-255>", CALLING_STR TT_STR),
	MATCH(CALLED_TT, "called translation-type <0-255>", CALLED_STR TT_STR),
	MATCH(CONTEXT, "context OID", "The application context\nDotted; without its last number, every version\n"),
	MATCH(OPERATION, "operation OPERATION", "An invoke or request\n" OPERATION_STR),
	MATCH(IMSI, "imsi " WHOSE, "The subscriber that is asked about, by IMSI\n" WHOSE_STR),
	MATCH(MSISDN, "msisdn " WHOSE, "The subscriber that is asked about, by MSISDN\n" WHOSE_STR),
	MATCH(ARGUMENT_TAGS, "argument-path TAGS", ARGUMENT_STR),
	MATCH(ARGUMENT_TAGS, "argument-path TAGS value HEX", ARGUMENT_STR VALUE_STR),
	MATCH(TCAP_TAGS, "tcap-path TAGS", TCAP_STR),
	MATCH(TCAP_TAGS, "tcap-path TAGS value HEX", TCAP_STR VALUE_STR),
	MATCH(USER_PART, "bytes user-part <0-65535> HEX",
	      BYTES_STR "In what follows the routing label, or in a Diameter message\n" OFFSET_STR),
	MATCH(SCCP_DATA, "bytes sccp-data <0-65535> HEX", BYTES_STR "In the SCCP data, reassembled\n" OFFSET_STR),
	MATCH(AVP, AVP, AVP_STR),
	MATCH(AVP, AVP VENDOR, AVP_STR VENDOR_STR),
	MATCH(AVP, AVP " value HEX", AVP_STR VALUE_STR),
	MATCH(AVP, AVP VENDOR " value HEX", AVP_STR VENDOR_STR VALUE_STR),
	{ 0 },
};
/* clang-format on */
