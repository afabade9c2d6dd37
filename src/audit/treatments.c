/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "audit/treatments.h"

#include <string.h>

#include "audit/scan.h"
#include "proto/diameter/message.h"
#include "proto/ss7/message.h"

#define UNSOLICITED "it answers nothing that was seen; check that the capture has every link, in both directions"
#define WHEREABOUTS "the finding is about where one subscriber is, and an exception would be for all"
#define UNSCREENED "content that no rule reads, which may hold such queries"

/* A rule that is not here gets no exception. */
static const struct ss_treatment treatments[] = {
	{ "malformed", .barred = "what cannot be read cannot be screened; the sender should mend it" },
	{ "mtp-opc", .barred = SS_FORGED "; if not, correct the point codes" },
	{ "gt-own", .barred = SS_OWN_ADDRESS },
	{ "gt-interconnect", .barred = SS_OTHER_WAY },
	{ "gt-blacklist", .barred = "the sender is blacklisted" },
	{ "sccp-segment", .barred = "pieces that do not fit together cannot be screened" },
	{ "tcap-orphan", .barred = UNSOLICITED },
	{ "diameter-orphan", .barred = UNSOLICITED },
	{ "location", .barred = WHEREABOUTS },
	{ "velocity", .barred = WHEREABOUTS },
	{ "rate", .barred = "change the rate instead" },
	{ "scan", .barred = "change the threshold instead" },

	{ "gt-not-partner", .opens = "every query that the other rules allow" },
	{ "gt-service", .opens = "the queries of services that its agreement lacks" },
	{ "sccp-connection", .opens = UNSCREENED },
	{ "application-unknown", .opens = UNSCREENED },
	{ "opcode-unused", .opens = UNSCREENED },
	{ "context-mismatch", .opens = "queries that are disguised by another context" },
	{ "map-cat1", .opens = "anyTimeInterrogation, sendRoutingInfo, sendIMSI and every other internal operation" },
	{ "map-cat2a", .opens = "provideSubscriberInfo and provideSubscriberLocation about home subscribers" },
	{ "map-cat2b", .opens = "provideSubscriberInfo and provideSubscriberLocation about others' subscribers" },
	{ "map-cat3a", .opens = "sendAuthenticationInfo and updateLocation about others' subscribers" },
	{ "map-cat3b", .opens = "sendAuthenticationInfo and updateLocation in another network's name" },
	{ "map-send-parameters", .opens = "sendParameters for the IMSI or the key" },
	{ "map-gsmscf", .opens = "a third party's gsmSCF, which learns an inbound roamer's cell at each call" },
	{ "map-outbound", .opens = "queries that leave our network about others' subscribers, unreported" },
	{ "cap-outbound", .opens = "initialDP to a third party, with an inbound roamer's IMSI and cell" },
	{ "sms-centre", .opens = "sendRoutingInfoForSM in another centre's name" },
	{ "sms-home-routing", .opens = "sendRoutingInfoForSM past the SMS router, for the real IMSI and MSC" },
	{ "sms-harvest", .opens = "sendRoutingInfoForSM in bulk, unreported" },
	{ "guest-hlr", .opens = "provideSubscriberInfo from another node than the inbound roamer's HLR" },
	{ "node-profile", .opens = "queries from a kind of node that does not make them" },
	{ "identity-mismatch", .opens = "provideSubscriberLocation for a third party" },
	{ "diameter-realm", .opens = "AIR and IDR from another network's hosts, or by another interconnect" },
	{ "diameter-service", .opens = "AIR, ULR and IDR without a roaming agreement" },
	{ "diameter-cat1", .opens = "every Diameter application, SLh, SLg and Sh among them" },
	{ "diameter-cat2", .opens = "IDR about home's and others' subscribers" },
	{ "diameter-cat3", .opens = "AIR and ULR in another network's name" },
	{ "diameter-hss", .opens = "IDR from another node than the inbound roamer's HSS" },
	{ "diameter-avp-denied", .opens = "every AVP that you deny, the flags that ask for a location among them" },

	{ .rule = "sccp-address" },
	{ .rule = "xua-message" },
	{ .rule = "mtp-dpc" },
	{ .rule = "mtp-service" },
	{ .rule = "network-management" },
	{ .rule = "isup-content" },
	{ .rule = "isup-state" },
	{ .rule = "opcode-missing" },
	{ .rule = "ssn-mismatch" },
	{ .rule = "map-groupcall" },
	{ .rule = "map-ccbs" },
	{ .rule = "map-handover" },
	{ .rule = "map-reset" },
	{ .rule = "cap-inbound" },
	{ .rule = "sms-origin" },
	{ .rule = "sms-sequence" },
	{ .rule = "sms-handshake" },
	{ .rule = "diameter-session-id" },
	{ .rule = "diameter-host-name" },
	{ .rule = "diameter-origin-host" },
	{ .rule = "diameter-avp-count" },
	{ .rule = "diameter-mme" },
};

/* By MAP's operation code. */
static const char *const queries[] = {
	[2] = "updateLocation, which returns the subscriber's MSISDN and profile",
	[4] = "provideRoamingNumber, which shows the serving MSC",
	[7] = "insertSubscriberData, which can name a gsmSCF that learns the cell at each call",
	[9] = "sendParameters, which returns the IMSI or authentication vectors",
	[22] = "sendRoutingInfo, which returns the IMSI and the serving MSC",
	[23] = "updateGprsLocation, which returns the subscriber's MSISDN and profile",
	[24] = "sendRoutingInfoForGprs, which returns the serving SGSN",
	[45] = "sendRoutingInfoForSM, which returns the IMSI and the serving node",
	[50] = "activateTraceMode, which has the subscriber traced",
	[55] = "sendIdentification, which returns the IMSI and authentication vectors",
	[56] = "sendAuthenticationInfo, which returns authentication vectors",
	[57] = "restoreData, which returns the subscriber's MSISDN and profile",
	[58] = "sendIMSI, which returns the IMSI",
	[62] = "anyTimeSubscriptionInterrogation, which returns the subscriber's profile",
	[65] = "anyTimeModification, which returns and changes the subscriber's profile",
	[70] = "provideSubscriberInfo, which returns the cell and the IMEI",
	[71] = "anyTimeInterrogation, which returns the cell and the IMEI",
	[83] = "provideSubscriberLocation, which returns the position",
	[84] = "sendGroupCallInfo, which returns the IMSI",
	[85] = "sendRoutingInfoForLCS, which returns the IMSI and the serving node",
};

struct ss_treatment ss_treatment_of(const struct ss_policy *policy, unsigned int rule)
{
	if (ss_is_own_rule(rule))
		return (struct ss_treatment){ .barred = "the rule is your own; change it instead" };
	for (size_t i = 0; i < ARRAY_SIZE(treatments); i++) {
		if (!strcmp(treatments[i].rule, ss_rule_id(policy, rule)))
			return treatments[i];
	}
	return (struct ss_treatment){ .barred = "the tool cannot tell what an exception from this rule would let in" };
}

const char *ss_query_of_operation(int operation_id)
{
	const struct ss_operation *op = ss_operation_by_id(operation_id);

	if (!op)
		return "a private operation, which may be such a query";
	return op->application == SS_APP_MAP && op->code < ARRAY_SIZE(queries) ? queries[op->code] : NULL;
}

const char *ss_query_of_message(const struct ss_message *m)
{
	if (m->protocol == &ss_diameter)
		return ss_is_s6a_request(m, SS_AIR) ? "AIR, which returns authentication vectors" :
		       ss_is_s6a_request(m, SS_IDR) ? "IDR, which can ask for the cell and the IMEI" :
		       ss_is_s6a_request(m, SS_ULR) ? "ULR, which returns the subscriber's MSISDN and profile" :
						      NULL;
	ss_for_each_invoke (invoke, m) {
		if (ss_query_of_operation(invoke->id))
			return ss_query_of_operation(invoke->id);
	}
	return NULL;
}
