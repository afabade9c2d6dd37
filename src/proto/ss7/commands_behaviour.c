/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Sweeps, node profiles, and what operators' own rules can match. */
#include "policy/command_table.h"

/* clang-format off */
#define SCAN_STR "The rule scan\n"
#define NODE_STR "Node profiles\n"
#define KIND " kind (hlr|vlr|msc|sgsn|smsc|scf|gmlc|eir|ggsn)"
#define KIND_STR "A kind of node that is there\nHLR\nVLR, with its MSC\nMSC, with its VLR\nSGSN\n" \
	"Service centre or SMS router\ngsmSCF\nGMLC\nEIR\nGGSN\n"
#define SSN_STR "Its subsystem\nThe number\n"
#define TT_STR "Its translation type\nThe number\n"
#define TAGS_STR "Tags in hexadecimal from the outside in, such as 30/a0/81; * is any\n"
#define ARGUMENT_STR "An element of a component's argument or result\n" TAGS_STR
#define TCAP_STR "An element of the TCAP message\n" TAGS_STR
#define VALUE_STR "Whose value begins so\n" HEX_STR

const struct ss_command ss_commands_behaviour[] = {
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
	LIMIT(MAX_SENDERS, "senders", "GTs and networks that are watched for sweeps"),
	LIMIT(MAX_NODES, "nodes", "Approved node profiles"),
	LIMIT(MAX_NODE_CHANGES, "node-changes", "Node profiles that wait for approval"),
	MATCH(OPC, "opc PC", "The originating point code\n" PC_STR),
	MATCH(DPC, "dpc PC", "The destination point code\n" PC_STR),
	MATCH(CALLING_SSN, "calling ssn <0-255>", CALLING_STR SSN_STR),
	MATCH(CALLED_SSN, "called ssn <0-255>", CALLED_STR SSN_STR),
	MATCH(CALLING_TT, "calling translation-type <0-255>", CALLING_STR TT_STR),
	MATCH(CALLED_TT, "called translation-type <0-255>", CALLED_STR TT_STR),
	MATCH(CONTEXT, "context OID", "The application context\nDotted; without its last number, every version\n"),
	MATCH(ARGUMENT_TAGS, "argument-path TAGS", ARGUMENT_STR),
	MATCH(ARGUMENT_TAGS, "argument-path TAGS value HEX", ARGUMENT_STR VALUE_STR),
	MATCH(TCAP_TAGS, "tcap-path TAGS", TCAP_STR),
	MATCH(TCAP_TAGS, "tcap-path TAGS value HEX", TCAP_STR VALUE_STR),
	MATCH(SCCP_DATA, "bytes sccp-data <0-65535> HEX", BYTES_STR "In the SCCP data, reassembled\n" OFFSET_STR),
	{ 0 },
};
/* clang-format on */
