/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Links, addresses, dialogues and SMS. */
#include "policy/command_table.h"
#include "proto/ss7/agreement.h"

/* clang-format off */
#define LIFETIME(name, word, doc) \
	SETTING(TOP, name, 3, "tcap lifetime " word " <1-604800>", \
		TCAP_STR "How long a dialogue may be silent\n" doc "\nSeconds\n")
#define ANSWERS "(error|abort|return)"
#define ANSWERS_STR "A MAP or CAP error\nA TCAP abort\nAn SCCP return\n"
#define TCAP_STR "TCAP dialogues\n"
#define SMS_ROUTER_STR \
	"The SMS router; turns sms-home-routing on\nOne global title\nA prefix\nA set of GTs\nDigits or name\n"
#define SMS_STR "The SMS rules\n"
#define HARVEST_STR SMS_STR "The rule sms-harvest\n"

const struct ss_command ss_commands_ss7[] = {
	COMMAND(INTERCONNECT, LINK_NAME, "asp NAME", ASP_STR),
	COMMAND(HOME, LINK_NAME, "trusted asp NAME", "Links of our own network\n" ASP_STR),
	OWN(HOME, SS7_SMS_ROUTER, "sms-router (gt|prefix|gt-set) NAME", SMS_ROUTER_STR),
	OWN(HOME, SS7_SMS_ROUTER, "sms-router (gt|prefix|gt-set) NAME for (operator|group) NAME",
		SMS_ROUTER_STR "Only for some of home's operators\nAn operator\nA group\nIts name\n"),
	FLAG(INTERCONNECT, ALLOW_TRANSIT, "allow transit", ALLOW_STR "Called GTs outside the home countries\n"),
	FLAG(INTERCONNECT, ALLOW_NATIONAL, "allow national-numbers", ALLOW_STR "GTs without home's calling code\n"),
	FLAG(INTERCONNECT, ALLOW_E212, "allow e212", ALLOW_STR "Called GTs that are IMSIs\n"),
	OWN(INTERCONNECT | HOME, SS_AG_GT_FORMAT, "gt-format <1-3> (international|national|refuse)",
		"How to read a GT format that leaves something unsaid\nGlobal title indicator\nAs international\n"
		"As national (formats 2 and 3)\nNot at all\n", .values = W(2)),
	OWN(INTERCONNECT | HOME, SS_AG_TRANSLATION_TYPE, "translation-type <0-255> (e164|e212|e214)",
		"The numbering plan of GT format 2\nTranslation type\nE.164\nE.212\nE.214\n", .values = W(2)),
	SETTING(TOP | INTERCONNECT | HOME, VARIANT, 1, "variant (itu|ansi)",
		"The form of routing labels and SCCP addresses\nITU-T\nANSI\n"),
	COMMAND(TOP, REJECT_WITH, "rule RULE reject-with " ANSWERS, RULE_STR "RULE\n" REJECT_STR ANSWERS_STR,
		.values = W(3)),
	OWN(TOP, SS7_CAP_SSN, "cap ssn <2-255>", "CAMEL\nA subsystem that is CAP's, in place of 146\nIts number\n"),
	SETTING(TOP, REJECT_WITH, 2, "reject with " ANSWERS, REJECT_STR "The kind of answer\n" ANSWERS_STR),
	SETTING(TOP, MAP_ERROR, 2, "reject map-error <1-255>", REJECT_STR "One MAP error for all operations\nCode\n"),
	SETTING(TOP, CAP_ERROR, 2, "reject cap-error <0-255>", REJECT_STR "One CAP error for all operations\nCode\n"),
	SETTING(TOP, RETURN_CAUSE, 2, "reject return-cause <0-255>", REJECT_STR "The cause of an SCCP return\nCode\n"),
	LIFETIME(LIFETIME_MOBILITY, "mobility", "Registration, authentication and other quick exchanges"),
	LIFETIME(LIFETIME_MESSAGING, "messaging", "SMS, USSD, supplementary and location services"),
	LIFETIME(LIFETIME_CALL, "call", "CAP calls and sessions, handover and group calls"),
	SETTING(TOP, REASSEMBLY_TIMEOUT, 2, "sccp reassembly-timeout <1-60>",
		"SCCP\nHow long segments are held\nSeconds\n"),
	LIMIT(MAX_DIALOGUES, "dialogues", "Open TCAP dialogues"),
	LIMIT(MAX_REASSEMBLIES, "reassemblies", "Segmented messages that are held"),
	LIMIT(MAX_SENT_SEGMENTS, "sent-segments", "Segmented messages that were sent, and may be returned"),
	LIMIT(MAX_SMS_QUERIES, "sms-queries", "Recent sendRoutingInfoForSM queries"),
	LIMIT(MAX_SMS_SENDERS, "sms-senders", "Senders whose SMS are counted"),
	LIMIT(MAX_SUGGESTIONS, "suggestions", "Suggested corrections to the numbering plan"),
	FLAG(TOP, SMS_ANY_CENTRE, "sms non-partner-centres inbound-roamers",
		SMS_STR "Admit MT SMS from service centres that are no partner's\nTo inbound roamers only\n"),
	SETTING(TOP, SMS_SEQUENCE_WINDOW, 2, "sms sequence-window <1-86400>",
		SMS_STR "How long after its query a delivery report may come\nSeconds\n"),
	SETTING(TOP, HARVEST_WINDOW, 3, "sms harvest window <10-86400>", HARVEST_STR "The time counted\nSeconds\n"),
	SETTING(TOP, HARVEST_QUERIES, 3, "sms harvest queries <1-1000000000>",
		HARVEST_STR "The fewest queries that can match\nIn a window\n"),
	SETTING(TOP, HARVEST_RATIO, 3, "sms harvest ratio <1-1000000>",
		HARVEST_STR "The most queries that are ordinary\nFor each SMS\n"),
	{ 0 },
};
/* clang-format on */
