/* SPDX-License-Identifier: GPL-2.0-or-later */
/* An interconnect's agreement below SCCP. */
#include "policy/command_table.h"
#include "proto/ss7/agreement.h"

/* clang-format off */
#define AGREEMENT(kind, text, doc) OWN(INTERCONNECT, SS_AG_##kind, text, doc)

#define DENY_STR "Refuse on this interconnect\n"
#define BIND_STR "Its point codes\n" PC_STR
#define DESTINATION_STR "Messages to some point codes\n" PC_STR
#define SERVICE_STR "A user part\n"
#define ISUP_MESSAGE_STR DENY_STR "An ISUP message type\n"
#define ISUP_PARAMETER_STR DENY_STR "An ISUP parameter\nIts code\n"

#define MANAGEMENT_WORD(name, word, ...) "|" #word
#define MANAGEMENT_HELP(name, word, layer, code, subject, only_asks, help) help "\n"
#define MANAGEMENT "management (all" SS_MANAGEMENT_TYPES(MANAGEMENT_WORD) ")"
#define MANAGEMENT_STR "MTP3, M3UA, SUA or SCCP management\nEvery type\n" SS_MANAGEMENT_TYPES(MANAGEMENT_HELP)

#define ISUP_WORD(name, word, ...) "|" #word
#define ISUP_HELP(name, word, code, help) help "\n"

const struct ss_command ss_commands_gateway[] = {
	AGREEMENT(BIND_ASP, "point-code PC asp NAME", BIND_STR "Only over the link of an ASP\nIts name\n"),
	AGREEMENT(BIND_ADDRESS, "point-code PC remote-ip ADDRESS",
		  BIND_STR "Only from a range of addresses\nIPv4 or IPv6 address, with or without /LEN\n"),
	AGREEMENT(DESTINATION, "allow destination PC", ALLOW_STR DESTINATION_STR),
	AGREEMENT(DESTINATION, "deny destination PC", DENY_STR DESTINATION_STR),
	AGREEMENT(SERVICE_ISUP, "allow service-indicator isup", ALLOW_STR SERVICE_STR "ISUP, which is 5\n"),
	AGREEMENT(SERVICE, "allow service-indicator <0-15>", ALLOW_STR SERVICE_STR "Its number\n"),
	AGREEMENT(SERVICE_ISUP, "deny service-indicator isup", DENY_STR SERVICE_STR "ISUP, which is 5\n"),
	AGREEMENT(SERVICE, "deny service-indicator <0-15>", DENY_STR SERVICE_STR "Its number\n"),
	/* In the order of their codes, from 1. */
	AGREEMENT(SCCP_TYPE,
		  "deny sccp-type (cr|cc|cref|rlsd|rlc|dt1|dt2|ak|udt|udts|ed|ea|rsr|rsc|err|it|xudt|xudts|ludt|ludts)",
		  DENY_STR "An SCCP message type\nConnection request\nConnection confirm\nConnection refused\nReleased\n"
		  "Release complete\nData form 1\nData form 2\nData acknowledgement\nUnitdata\nUnitdata service\n"
		  "Expedited data\nExpedited data acknowledgement\nReset request\nReset confirmation\nError\n"
		  "Inactivity test\nExtended unitdata\nExtended unitdata service\nLong unitdata\nLong unitdata service\n"),
	AGREEMENT(MANAGEMENT, "allow " MANAGEMENT " PC", ALLOW_STR MANAGEMENT_STR "What it may be about. " PC_STR),
	AGREEMENT(MANAGEMENT, "deny " MANAGEMENT, DENY_STR MANAGEMENT_STR),
	FLAG(INTERCONNECT, ALLOW_KEY_REGISTRATION, "allow key-registration",
	     ALLOW_STR "Requests to register and deregister routing keys\n"),

	AGREEMENT(ISUP_NAME, "deny isup-message (unknown" SS_ISUP_TYPES(ISUP_WORD) ")",
		  ISUP_MESSAGE_STR "Every type that the variant does not define\n" SS_ISUP_TYPES(ISUP_HELP)),
	AGREEMENT(ISUP_CODE, "deny isup-message <0-255>", ISUP_MESSAGE_STR "Its code\n"),
	AGREEMENT(ISUP_PARAMETER, "deny isup-parameter <1-255>", ISUP_PARAMETER_STR),
	AGREEMENT(ISUP_PARAMETER, "deny isup-parameter <1-255> value HEX",
		  ISUP_PARAMETER_STR "Only if its value begins so\nOctets in hexadecimal, with or without /MASK\n"),
	SETTING(TOP | INTERCONNECT, ISUP_MAINTENANCE_RATE, 2, "isup maintenance-rate <0-1000000>",
		"ISUP\nThe most blocking and reset messages from one exchange to another\nIn a minute; 0 for no limit\n"),
	LIMIT(MAX_CIRCUITS, "circuits", "ISUP circuits"),
	{ 0 },
};
/* clang-format on */
