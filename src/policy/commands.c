/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The hierarchy, links, lists and actions. */
#include "policy/command_table.h"

/* clang-format off */
/* n is the number of words before the options. */
#define LIST(what, n, text, doc) \
	COMMAND(TOP, what, text, doc), \
	COMMAND(TOP, what, text " expires TIME", doc EXPIRES_STR, .values = 3 << (n)), \
	COMMAND(TOP, what, text " remark .TEXT", doc REMARK_STR, .values = 3 << (n)), \
	COMMAND(TOP, what, text " expires TIME remark .TEXT", doc EXPIRES_STR REMARK_STR, .values = 15 << (n))
#define EXPIRES_STR "When the entry ends\nUTC, as 2030-01-31 or 2030-01-31T12:00\n"
#define REMARK_STR "Why it is there\nThe rest of the line, up to 200 octets\n"
#define COUNTRY_STR "ISO 3166 code of two letters\n"
#define MEMBER_STR "Include another block\n"
#define WHITELIST_STR "Exempt a sender from the rules that spare whitelisted ones\n"
#define FORMAT_STR "Point codes\nHow they are written\nBits of the first part\n"

const struct ss_command ss_commands_policy[] = {
	COMMAND(GT_SET | OPERATOR, NUMBERS, "gt DIGITS", "One global title\n" DIGITS_STR),
	COMMAND(GT_SET | OPERATOR, NUMBERS, "prefix DIGITS", "Every number with a prefix\n" DIGITS_STR),
	COMMAND(GT_SET | OPERATOR, NUMBERS, "range FIRST LAST", "A range of numbers of one length\nFirst\nLast\n"),
	COMMAND(GT_SET | OPERATOR, MEMBER, "member gt-set NAME", MEMBER_STR "A set of GTs\nIts name\n"),
	COMMAND(OPERATOR, COUNTRY, "country ISO2", "Where the network is\n" COUNTRY_STR, .values = W(1)),
	COMMAND(OPERATOR, IMSI_PREFIX, "imsi-prefix DIGITS", "Its IMSIs (E.212)\nMCC, MNC and any further digits\n"),
	COMMAND(OPERATOR, MGT_PREFIX, "mgt-prefix DIGITS", "Its mobile global titles (E.214)\n" DIGITS_STR),
	COMMAND(OPERATOR, REALM, "realm NAME", "Record a Diameter realm\nThe realm\n"),
	COMMAND(OPERATOR, SERVICE, "service (roaming|camel|sms)",
		"An agreement, which makes the operator a partner\nRoaming, with SMS\nCAMEL\nSMS alone\n"),
	COMMAND(OPERATOR, VIA, "via interconnect NAME", "Accept it only by the ways listed\nAn interconnect\nIts name\n"),
	COMMAND(OPERATOR, ACTS_FOR, "acts-for " WHO, "It is a roaming or SMS hub, and counts as this client\n" WHO_STR),
	COMMAND(OPERATOR, NO_POSITION, "position none",
		"Where its subscribers are\nAnywhere, as on ships: velocity neither judges nor records its registrations\n",
		.optional = W(1)),
	COMMAND(GROUP | HOME, MEMBER, "member (operator|group) NAME", MEMBER_STR "An operator\nA group\nIts name\n"),
	COMMAND(GROUP, SHARED_CORE, "shared-core", "The members share nodes, and count as the same operator\n"),
	COMMAND(INTERCONNECT, REMOTE_IP, "remote-ip ADDRESS", REMOTE_IP_STR),
	COMMAND(HOME, REMOTE_IP, "trusted remote-ip ADDRESS", "Links of our own network\n" REMOTE_IP_STR),
	COMMAND(INTERCONNECT | HOME, POINT_CODE, "point-code PC",
		"Its point codes\n" PC_STR),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24>", FORMAT_STR, .values = W(2)),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24> <1-23>", FORMAT_STR "Bits of the second\n",
		.values = W(2) | W(3)),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24> <1-23> <1-22>",
		FORMAT_STR "Bits of the second\nBits of the third\n", .values = W(2) | W(3) | W(4)),
	SETTING(TOP, FORMAT_VERSION, 1, "format-version <1-65535>", "The version of this node's syntax\nVersion\n"),
	SETTING(TOP, MONITOR, 1, "mode (enforce|monitor)",
		"Whether verdicts are carried out\nStop messages\nOnly report them\n"),
	LIST(WHITELIST, 3, "whitelist " WHO, WHITELIST_STR WHO_STR),
	LIST(WHITELIST, 5, "whitelist " WHO " operation OPERATION",
		WHITELIST_STR WHO_STR "For one operation only\n" OPERATION_STR),
	LIST(BLACKLIST, 3, "blacklist " WHO, "Stop all that a sender sends\n" WHO_STR),
	COMMAND(TOP, ACTION, "rule RULE action (pass|monitor|reject|drop)",
		RULE_STR "RULE\nWhat happens when it matches\nNothing: the rule is off\nForward and report\n"
		"Discard and answer\nDiscard\n", .values = W(3), .optional = W(2), .has_for = true),
	COMMAND(TOP, CATEGORY, "operation OPERATION category (none|1|2|3)",
		"Move an operation, or admit a private code\n" OPERATION_STR "Its FS.11 category\n"
		"None: any partner may send it\nInternal to a network\nFrom a guest's home\n"
		"From where our subscriber is\n", .values = W(3), .optional = W(2), .has_for = true),
	{ 0 },
};
/* clang-format on */
