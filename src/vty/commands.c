/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The hierarchy, links, lists, actions and state. */
#include "vty/command_table.h"

/* clang-format off */
#define LIFETIME(name, word, doc) \
	SETTING(TOP, name, 3, "tcap lifetime " word " <1-604800>", \
		TCAP_STR "How long a dialogue may be silent\n" doc "\nSeconds\n")

/* n is the number of words before the options. */
#define LIST(what, n, text, doc) \
	COMMAND(TOP, what, text, doc), \
	COMMAND(TOP, what, text " expires TIME", doc EXPIRES_STR, .values = 3 << (n)), \
	COMMAND(TOP, what, text " remark .TEXT", doc REMARK_STR, .values = 3 << (n)), \
	COMMAND(TOP, what, text " expires TIME remark .TEXT", doc EXPIRES_STR REMARK_STR, .values = 15 << (n))

#define EXPIRES_STR "When the entry ends\nUTC, as 2030-01-31 or 2030-01-31T12:00\n"
#define REMARK_STR "Why it is there\nThe rest of the line, up to 200 octets\n"
#define ANSWERS "(error|abort|return)"
#define ANSWERS_STR "A MAP or CAP error\nA TCAP abort\nAn SCCP return\n"
#define COUNTRY_STR "ISO 3166 code of two letters\n"
#define MEMBER_STR "Include another block\n"
#define WHITELIST_STR "Exempt a sender from the rules that spare whitelisted ones\n"
#define REJECT_STR "What the action reject sends back\n"
#define FORMAT_STR "Point codes\nHow they are written\nBits of the first part\n"
#define TCAP_STR "TCAP dialogues\n"
#define LOCATION_STR "The rule location\n"
#define VELOCITY_STR "The rule velocity\n"
#define SMS_ROUTER_STR \
	"The SMS router; turns sms-home-routing on\nOne global title\nA prefix\nA set of GTs\nDigits or name\n"
#define SMS_STR "The SMS rules\n"
#define HARVEST_STR SMS_STR "The rule sms-harvest\n"

const struct ss_command ss_commands_policy[] = {
	/* The hierarchy */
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

	/* Links */
	COMMAND(INTERCONNECT, ASP, "asp NAME", ASP_STR),
	COMMAND(INTERCONNECT, REMOTE_IP, "remote-ip ADDRESS", REMOTE_IP_STR),
	COMMAND(HOME, ASP, "trusted asp NAME", "Links of our own network\n" ASP_STR),
	COMMAND(HOME, REMOTE_IP, "trusted remote-ip ADDRESS", "Links of our own network\n" REMOTE_IP_STR),
	COMMAND(INTERCONNECT | HOME, POINT_CODE, "point-code PC",
		"Its point codes\n" PC_STR),
	COMMAND(HOME, SMS_ROUTER, "sms-router (gt|prefix|gt-set) NAME", SMS_ROUTER_STR),
	COMMAND(HOME, SMS_ROUTER, "sms-router (gt|prefix|gt-set) NAME for (operator|group) NAME",
		SMS_ROUTER_STR "Only for some of home's operators\nAn operator\nA group\nIts name\n"),
	FLAG(INTERCONNECT, ALLOW_TRANSIT, "allow transit", ALLOW_STR "Called GTs outside the home countries\n"),
	FLAG(INTERCONNECT, ALLOW_NATIONAL, "allow national-numbers", ALLOW_STR "GTs without home's calling code\n"),
	FLAG(INTERCONNECT, ALLOW_E212, "allow e212", ALLOW_STR "Called GTs that are IMSIs\n"),
	COMMAND(INTERCONNECT | HOME, GT_FORMAT, "gt-format <1-3> (international|national|refuse)",
		"How to read a GT format that leaves something unsaid\nGlobal title indicator\nAs international\n"
		"As national (formats 2 and 3)\nNot at all\n", .values = W(2)),
	COMMAND(INTERCONNECT | HOME, TRANSLATION_TYPE, "translation-type <0-255> (e164|e212|e214)",
		"The numbering plan of GT format 2\nTranslation type\nE.164\nE.212\nE.214\n", .values = W(2)),
	SETTING(TOP | INTERCONNECT | HOME, VARIANT, 1, "variant (itu|ansi)",
		"The form of routing labels and SCCP addresses\nITU-T\nANSI\n"),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24>", FORMAT_STR, .values = W(2)),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24> <1-23>", FORMAT_STR "Bits of the second\n",
		.values = W(2) | W(3)),
	COMMAND(TOP, POINT_CODE_FORMAT, "point-code format <1-24> <1-23> <1-22>",
		FORMAT_STR "Bits of the second\nBits of the third\n", .values = W(2) | W(3) | W(4)),

	/* Lists and actions */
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
	COMMAND(TOP, REJECT_WITH, "rule RULE reject-with " ANSWERS, RULE_STR "RULE\n" REJECT_STR ANSWERS_STR,
		.values = W(3)),
	COMMAND(TOP, CATEGORY, "operation OPERATION category (none|1|2|3)",
		"Move an operation, or admit a private code\n" OPERATION_STR "Its FS.11 category\n"
		"None: any partner may send it\nInternal to a network\nFrom a guest's home\n"
		"From where our subscriber is\n", .values = W(3), .optional = W(2), .has_for = true),
	COMMAND(TOP, CAP_SSN, "cap ssn <2-255>", "CAMEL\nA subsystem that is CAP's, in place of 146\nIts number\n"),
	SETTING(TOP, REJECT_WITH, 2, "reject with " ANSWERS, REJECT_STR "The kind of answer\n" ANSWERS_STR),
	SETTING(TOP, MAP_ERROR, 2, "reject map-error <1-255>", REJECT_STR "One MAP error for all operations\nCode\n"),
	SETTING(TOP, CAP_ERROR, 2, "reject cap-error <0-255>", REJECT_STR "One CAP error for all operations\nCode\n"),
	SETTING(TOP, RETURN_CAUSE, 2, "reject return-cause <0-255>", REJECT_STR "The cause of an SCCP return\nCode\n"),
	SETTING(TOP, REJECT_RATE, 2, "reject rate <0-1000000>", REJECT_STR "The most answers\nIn a second\n"),
	SETTING(TOP, LOG_RATE, 1, "log-rate <0-1000000>", "The most log lines for each rule\nIn a second\n"),

	/* State */
	SETTING(TOP, STARTUP_GRACE, 2, "tcap startup-grace <0-604800>",
		TCAP_STR "How long after the start orphans are only monitored\nSeconds\n"),
	LIFETIME(LIFETIME_MOBILITY, "mobility", "Registration, authentication and other quick exchanges"),
	LIFETIME(LIFETIME_MESSAGING, "messaging", "SMS, USSD, supplementary and location services"),
	LIFETIME(LIFETIME_CALL, "call", "CAP calls and sessions, handover and group calls"),
	SETTING(TOP, REASSEMBLY_TIMEOUT, 2, "sccp reassembly-timeout <1-60>",
		"SCCP\nHow long segments are held\nSeconds\n"),
	COMMAND(TOP, STATE_DIRECTORY, "state directory PATH", STATE_STR "Keep subscribers' locations on disk\nWhere\n",
		.values = W(2)),
	SETTING(TOP, SUBSCRIBER_DAYS, 2, "state subscriber-lifetime <1-3650>",
		STATE_STR "How long a record is kept after the last registration\nDays\n"),
	LIMIT(MAX_DIALOGUES, "dialogues", "Open TCAP dialogues"),
	LIMIT(MAX_SUBSCRIBERS, "subscribers", "Subscribers and guests"),
	LIMIT(MAX_REASSEMBLIES, "reassemblies", "Segmented messages that are held"),
	LIMIT(MAX_SENT_SEGMENTS, "sent-segments", "Segmented messages that were sent, and may be returned"),
	LIMIT(MAX_SMS_QUERIES, "sms-queries", "Recent sendRoutingInfoForSM queries"),
	LIMIT(MAX_SMS_SENDERS, "sms-senders", "Senders whose SMS are counted"),
	LIMIT(MAX_SUGGESTIONS, "suggestions", "Suggested corrections to the numbering plan"),
	SETTING(TOP, LOCATION_REQUIRED, 2, "location record (optional|required)",
		LOCATION_STR "A subscriber without a record\nDoes not match\nMatches\n"),
	SETTING(TOP, LOCATION_BY_NODE, 2, "location compare (network|node)",
		LOCATION_STR "Who may speak for the subscriber\nThe network that it is registered in\n"
		"The very VLR, MSC or SGSN\n"),
	SETTING(TOP, VELOCITY_CAPITALS, 2, "velocity distance (borders|capitals)",
		VELOCITY_STR "What is measured\nFrom border to border\nFrom capital to capital, but for neighbours\n"),
	SETTING(TOP, VELOCITY_SPEED, 2, "velocity speed <1-100000>", VELOCITY_STR "The fastest travel\nkm/h\n"),
	SETTING(TOP, VELOCITY_MARGIN, 2, "velocity margin <0-20000>",
		VELOCITY_STR "Taken off every distance, for radio that reaches across water\nkm\n"),
	SETTING(TOP, VELOCITY_UNKNOWN_MATCHES, 2, "velocity unknown-position (pass|match)",
		VELOCITY_STR "An arrival in a country without a position\nDoes not match\nMatches\n"),
	SETTING(TOP, VELOCITY_DISPLACED, 2, "velocity displaced-window <0-604800>",
		VELOCITY_STR "How long a network that a foreign registration displaced may take the subscriber back\n"
		"Seconds\n"),
	COMMAND(TOP, POSITION, "velocity position ISO2 LATITUDE LONGITUDE",
		VELOCITY_STR "Set a country's position\n" COUNTRY_STR "Degrees north\nDegrees east\n",
		.values = W(3) | W(4)),
	COMMAND(TOP, NEIGHBOURS, "velocity neighbours ISO2 ISO2",
		VELOCITY_STR "Take two countries for neighbours\n" COUNTRY_STR COUNTRY_STR),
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
