/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Subscribers, rates, and operators' own rules. */
#include "policy/command_table.h"

/* clang-format off */
#define RATE "rate (total|each-operator|each-gt) <1-1000000> per (second|minute|hour)"
#define RATE_STR "Limit requests from outside\nOf all senders together\nOf each operator\nOf each GT\n" \
	"The most, which may also come at once\nIn a time\nA second\nA minute\nAn hour\n"
#define BLACKLIST_STR "Blacklist the calling GT for a time when the rule matches\nSeconds\n"
#define WHOSE "(prefix|gt-set|operator|group) NAME"
#define WHOSE_STR "Every number with a prefix\nA set of numbers\nAn operator's\nA group's\nDigits or name\n"
#define TCAP_STR "TCAP dialogues\n"
#define COUNTRY_STR "ISO 3166 code of two letters\n"
#define LOCATION_STR "The rule location\n"
#define VELOCITY_STR "The rule velocity\n"

const struct ss_command ss_commands_core[] = {
	SETTING(TOP, REJECT_RATE, 2, "reject rate <0-1000000>", REJECT_STR "The most answers\nIn a second\n"),
	SETTING(TOP, STARTUP_GRACE, 2, "tcap startup-grace <0-604800>",
		TCAP_STR "How long after the start orphans are only monitored\nSeconds\n"),
	SETTING(TOP, SUBSCRIBER_DAYS, 2, "state subscriber-lifetime <1-3650>",
		STATE_STR "How long a record is kept after the last registration\nDays\n"),
	LIMIT(MAX_SUBSCRIBERS, "subscribers", "Subscribers and guests"),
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
	LIMIT(MAX_WAITERS, "held", "Messages that wait for Redis, the HLR or a challenge"),
	COMMAND(TOP, RATE, RATE, RATE_STR, .values = W(2) | W(4), .optional = W(3), .has_for = true),
	COMMAND(TOP, RATE, RATE " operation OPERATION", RATE_STR "Of one operation\n" OPERATION_STR,
		.values = W(2) | W(4), .optional = W(3), .has_for = true),
	COMMAND(TOP, AUTOMATIC_BLACKLIST, "rule RULE blacklist <1-604800>", RULE_STR "RULE\n" BLACKLIST_STR,
		.values = W(3)),
	LIMIT(MAX_RATES, "rates", "Token buckets"),
	LIMIT(MAX_BANS, "blacklist", "GTs that are blacklisted for a time"),
	CUSTOM(SS_CUSTOM_ACTION, "action (pass|monitor|reject|drop)",
	       "What happens when it matches\nNothing: the rule is off\nForward and report\nDiscard and answer\nDiscard\n",
	       .values = W(1)),
	CUSTOM(SS_CUSTOM_EXPIRES, "expires TIME", "When it stops matching\nUTC, as 2030-01-31 or 2030-01-31T12:00\n",
	       .values = W(1)),
	CUSTOM(SS_CUSTOM_BLACKLIST, "blacklist <1-604800>", BLACKLIST_STR, .values = W(1)),
	MATCH(DIRECTION, "direction (inbound|outbound|internal)",
	      "Inbound, unless it is given\nFrom outside\nFrom home to outside\nFrom home to home\n"),
	MATCH(INTERCONNECT, "interconnect NAME", "The way that it came in\nIts name\n"),
	MATCH(CALLING, "calling " WHO, CALLING_STR WHO_STR),
	MATCH(CALLED, "called " WHO, CALLED_STR WHO_STR),
	MATCH(OPERATION, "operation OPERATION", "An invoke or request\n" OPERATION_STR),
	MATCH(IMSI, "imsi " WHOSE, "The subscriber that is asked about, by IMSI\n" WHOSE_STR),
	MATCH(MSISDN, "msisdn " WHOSE, "The subscriber that is asked about, by MSISDN\n" WHOSE_STR),
	MATCH(USER_PART, "bytes user-part <0-65535> HEX",
	      BYTES_STR "In what follows the routing label, or in a Diameter message\n" OFFSET_STR),
	{ 0 },
};
/* clang-format on */
