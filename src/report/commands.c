/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Exports, the summary, alarms and privacy. */
#include "policy/command_table.h"

/* clang-format off */
#define EXPORT_STR "Send findings elsewhere\n"
#define SUMMARY_STR "The summary of each period (FS.11 B.4.4)\n"
#define ALARM_STR "Alarms for signs of spoofing\n"
#define THRESHOLD_STR "When it is raised\nMessages in a window; 0 turns it off\n"
#define PRIVACY_STR "What is kept out of the output\n"

const struct ss_command ss_commands_report[] = {
	SETTING(TOP, LOG_RATE, 1, "log-rate <0-1000000>", "The most log lines for each rule\nIn a second\n"),
	COMMAND(TOP, EXPORT_JSON, "export json file PATH",
		EXPORT_STR "One JSON object a line\nAppended to a file\nIts name\n", .values = W(3),
		.optional = W(2)),
	COMMAND(TOP, EXPORT_IPFIX, "export ipfix HOST <1-65535>", EXPORT_STR "To an IPFIX collector\nIts host\nIts port\n",
		.values = W(2) | W(3)),
	SETTING(TOP, IPFIX_TCP, 2, "export ipfix-transport (udp|tcp)", EXPORT_STR "How IPFIX is carried\nUDP\nTCP\n"),
	SETTING(TOP, IPFIX_TEMPLATE_INTERVAL, 2, "export ipfix-template-interval <1-86400>",
		EXPORT_STR "How often templates are sent again\nSeconds\n"),
	SETTING(TOP, IPFIX_ENTERPRISE, 2, "export ipfix-enterprise <1-2147483647>",
		EXPORT_STR "The private enterprise number of our elements\nThe number\n"),
	SETTING(TOP, IPFIX_DOMAIN, 2, "export ipfix-domain <0-2147483647>",
		EXPORT_STR "The observation domain\nIts id\n"),
	SETTING(TOP, EXPORT_ALL, 2, "export events (findings|all)",
		EXPORT_STR "Which messages\nThose that matched a rule\nEvery one\n"),
	SETTING(TOP, EXPORT_RATE, 2, "export rate <1-1000000>", EXPORT_STR "The most events for each rule\nIn a second\n"),
	COMMAND(TOP, EXPORT_SUMMARY, "export summary file PATH",
		EXPORT_STR SUMMARY_STR "Appended to a CSV file\nIts name\n", .values = W(3), .optional = W(2)),
	SETTING(TOP, SUMMARY_PERIOD, 2, "summary period <1-86400>", SUMMARY_STR "Its length\nSeconds\n"),
	SETTING(TOP, SUMMARY_ROWS, 2, "summary rows <10-100000>", SUMMARY_STR "The most rows with a calling GT\nRows\n"),
	SETTING(TOP, ALARM_ORPHANS, 3, "alarm orphans threshold <0-1000000000>",
		ALARM_STR "Answers from one network to what we never sent\n" THRESHOLD_STR),
	SETTING(TOP, ALARM_OWN_GT, 3, "alarm own-gt threshold <0-1000000000>",
		ALARM_STR "Our own GTs coming in over one interconnect\n" THRESHOLD_STR),
	SETTING(TOP, ALARM_WINDOW, 2, "alarm window <1-86400>", ALARM_STR "The time counted\nSeconds\n"),
	COMMAND(TOP, CTRL, "ctrl bind IP <1-65535>",
		"The Osmocom control interface\nOpen it\nA local IPv4 address\nIts port\n", .values = W(2) | W(3)),
	COMMAND(TOP, PSEUDONYMS, "privacy pseudonyms key-file PATH",
		PRIVACY_STR "Replace IMSIs and MSISDNs in every output\nThe key, of at least 16 octets\nIts file\n",
		.values = W(3), .optional = W(2)),
	COMMAND(TOP, OMIT, "privacy omit (identity|volumes|origins)",
		PRIVACY_STR "Leave out of exports and reports\nWho we are\nExact counts\nWho sent\n"),
	{ 0 },
};
/* clang-format on */
