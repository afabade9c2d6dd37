/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Codes, contexts, receivers and errors are from TS 29.002 clause 17, GSM 09.02 and TS 29.078; categories are from
 * FS.11 B.3.1. */
#include "decode/operation_table.h"

#include "decode/layouts.h"

/* clang-format off */
#define AC(n) (1ULL << (n))
#define MAP(n, text, cat, families, nodes, ...) \
	[n] = { .application = SS_APP_MAP, .code = (n), .name = (text), .category = SS_CAT_##cat, \
		.contexts = (families), .receivers = (nodes), __VA_ARGS__ }
#define ARG(layout) .argument = ss_layout_##layout
#define HLR SS_HLR
#define VLR SS_VLR
#define MSC SS_MSC
#define SGSN SS_SGSN
#define SCF SS_SCF
#define V1 SS_OP_V1_ONLY
#define SMS SS_OP_SMS
#define SLOW SS_OP_SLOW
#define MSISDN SS_OP_BY_MSISDN
#define NO_SF SS_OP_NO_SYSTEM_FAILURE
#define NO_ERR SS_OP_NO_ERRORS
#define SUPPLEMENTARY .mixed = SS_UNLESS_FROM_VLR, .flags = SLOW
#define HANDOVER(more) .restriction = SS_HANDOVER, .flags = SS_OP_CALL_LONG | (more)
#define GROUP_CALL(more) .restriction = SS_GROUP_CALL, .flags = SS_OP_CALL_LONG | (more)

const struct ss_operation ss_map_operations[SS_OPERATION_TABLE_LEN] = {
	MAP(2, "updateLocation", 3, AC(1), HLR, ARG(update_location), .flags = SS_OP_REGISTERS | SS_OP_ARRIVAL),
	MAP(3, "cancelLocation", 2, AC(2), VLR | SGSN, ARG(cancel_location), .flags = NO_SF),
	MAP(4, "provideRoamingNumber", 2, AC(3), VLR, ARG(imsi_0), .mixed = SS_IF_FROM_VLR),
	MAP(5, "noteSubscriberDataModified", 1, AC(22), SCF, ARG(imsi_first), .flags = NO_SF),
	MAP(6, "resumeCallHandling", 1, AC(6), MSC, .flags = NO_SF),
	MAP(7, "insertSubscriberData", 2, AC(1) | AC(16) | AC(32) | AC(46), VLR | SGSN, ARG(insert_data),
	    .mixed = SS_IF_VCSG, .flags = NO_SF),
	MAP(8, "deleteSubscriberData", 2, AC(16), VLR | SGSN, ARG(imsi_0), .flags = NO_SF),
	MAP(9, "sendParameters", 3, AC(1) | AC(14), HLR | VLR, ARG(send_parameters), .mixed = SS_UNLESS_TO_HLR,
	    .flags = V1 | NO_SF | SS_OP_ARRIVAL),
	MAP(10, "registerSS", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(11, "eraseSS", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(12, "activateSS", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(13, "deactivateSS", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(14, "interrogateSS", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(15, "authenticationFailureReport", 3, AC(39), HLR, ARG(authentication_failure)),
	MAP(17, "registerPassword", 3, AC(18), HLR, SUPPLEMENTARY),
	MAP(18, "getPassword", 2, AC(18), VLR, .mixed = SS_UNLESS_FROM_HLR, .flags = SLOW | NO_ERR),
	MAP(19, "processUnstructuredSS-Data", 3, AC(18) | AC(19), HLR | SCF, SUPPLEMENTARY),
	MAP(20, "releaseResources", 1, AC(44), MSC | VLR),
	MAP(21, "mt-ForwardSM-VGCS", NONE, AC(41), MSC, .restriction = SS_GROUP_CALL, .flags = SMS | SLOW),
	MAP(22, "sendRoutingInfo", 1, AC(5), HLR, ARG(msisdn_0), .flags = MSISDN),
	MAP(23, "updateGprsLocation", 3, AC(32), HLR, ARG(update_gprs_location),
	    .flags = SS_OP_REGISTERS | SS_OP_ARRIVAL),
	MAP(24, "sendRoutingInfoForGprs", 1, AC(33), HLR, ARG(imsi_0)),
	MAP(25, "failureReport", 1, AC(34), HLR, ARG(imsi_0)),
	MAP(26, "noteMsPresentForGprs", 1, AC(35), SS_GGSN, ARG(imsi_0)),
	MAP(28, "performHandover", NONE, AC(11), MSC, HANDOVER(V1)),
	MAP(29, "sendEndSignal", NONE, AC(11), MSC, HANDOVER(NO_ERR)),
	MAP(30, "performSubsequentHandover", NONE, AC(11), MSC, HANDOVER(V1 | NO_SF)),
	MAP(31, "provideSIWFSNumber", 1, AC(12), MSC),
	MAP(32, "siwfs-SignallingModify", 1, AC(12), MSC),
	MAP(33, "processAccessSignalling", NONE, AC(11), MSC, HANDOVER(NO_ERR)),
	MAP(34, "forwardAccessSignalling", NONE, AC(11), MSC, HANDOVER(NO_ERR)),
	MAP(35, "noteInternalHandover", 1, AC(11), MSC, .flags = V1 | NO_ERR),
	MAP(36, "cancelVcsgLocation", NONE, AC(47), VLR | SGSN, .restriction = SS_GROUP_CALL, .flags = NO_SF),
	MAP(37, "reset", 2, AC(10), VLR | SGSN, ARG(reset), .flags = NO_ERR),
	MAP(38, "forwardCheckSS-Indication", 2, AC(1), VLR, .mixed = SS_UNLESS_FROM_HLR, .flags = NO_ERR),
	MAP(39, "prepareGroupCall", NONE, AC(31), MSC, GROUP_CALL(0)),
	MAP(40, "sendGroupCallEndSignal", NONE, AC(31), MSC, GROUP_CALL(NO_ERR)),
	MAP(41, "processGroupCallSignalling", NONE, AC(31), MSC, GROUP_CALL(NO_ERR)),
	MAP(42, "forwardGroupCallSignalling", NONE, AC(31), MSC, GROUP_CALL(NO_ERR)),
	MAP(43, "checkIMEI", 1, AC(13), SS_EIR),
	MAP(44, "mt-ForwardSM", NONE, AC(25), MSC | SGSN, ARG(mt_forward_sm), .flags = SMS | SLOW | SS_OP_V3_UP),
	MAP(45, "sendRoutingInfoForSM", NONE, AC(20), HLR, ARG(routing_info_for_sm), .flags = SMS | SLOW | MSISDN),
	/* As MT, before version 3, it is in no category and also goes to an SGSN. */
	MAP(46, "mo-ForwardSM", 3, AC(21) | AC(25), MSC, ARG(forward_sm), .flags = SMS | SLOW),
	MAP(47, "reportSM-DeliveryStatus", NONE, AC(20), HLR, ARG(delivery_status),
	    .flags = SMS | SLOW | MSISDN | NO_SF),
	MAP(48, "noteSubscriberPresent", 3, AC(24), HLR, ARG(bare_imsi), .flags = SMS | V1 | NO_ERR),
	MAP(49, "alertServiceCentreWithoutResult", 2, AC(23), MSC, ARG(alert_centre),
	    .flags = SMS | V1 | MSISDN | NO_ERR),
	MAP(50, "activateTraceMode", 2, AC(1) | AC(17) | AC(32), VLR | SGSN, ARG(optional_imsi_0)),
	MAP(51, "deactivateTraceMode", 2, AC(17), VLR | SGSN, ARG(optional_imsi_0)),
	MAP(52, "traceSubscriberActivity", 1, AC(11), MSC, .flags = V1 | NO_ERR),
	MAP(53, "updateVcsgLocation", NONE, AC(46), SS_CSS, .restriction = SS_GROUP_CALL),
	MAP(54, "beginSubscriberActivity", 3, AC(18), HLR, ARG(begin_activity), .flags = V1 | SLOW | NO_ERR),
	MAP(55, "sendIdentification", 1, AC(15), VLR, .flags = NO_ERR),
	MAP(56, "sendAuthenticationInfo", 3, AC(14), HLR, ARG(authentication_info),
	    .flags = SS_OP_ARGUMENT_OPTIONAL | SS_OP_ARRIVAL),
	MAP(57, "restoreData", 3, AC(1), HLR, ARG(imsi_first)),
	MAP(58, "sendIMSI", 1, AC(26), HLR, ARG(bare_msisdn), .flags = MSISDN | NO_SF),
	MAP(59, "processUnstructuredSS-Request", 3, AC(19), HLR | SCF, SUPPLEMENTARY),
	MAP(60, "unstructuredSS-Request", 2, AC(19), VLR | HLR, .mixed = SS_UNLESS_FROM_HLR, .flags = SLOW),
	MAP(61, "unstructuredSS-Notify", 2, AC(19), VLR | HLR, .mixed = SS_UNLESS_FROM_HLR, .flags = SLOW),
	MAP(62, "anyTimeSubscriptionInterrogation", 1, AC(43), HLR, ARG(identity_0), .flags = MSISDN | NO_SF),
	MAP(63, "informServiceCentre", 2, AC(20), MSC, .flags = SMS | NO_ERR),
	MAP(64, "alertServiceCentre", 2, AC(23), MSC, ARG(alert_centre), .flags = SMS | MSISDN),
	MAP(65, "anyTimeModification", 1, AC(43), HLR, ARG(identity_0), .flags = MSISDN | NO_SF),
	MAP(66, "readyForSM", 3, AC(24), HLR, ARG(imsi_0), .mixed = SS_UNLESS_TO_HLR, .flags = SMS | NO_SF),
	MAP(67, "purgeMS", 3, AC(27), HLR, ARG(purge), .flags = NO_SF),
	MAP(68, "prepareHandover", NONE, AC(11), MSC, HANDOVER(0)),
	MAP(69, "prepareSubsequentHandover", NONE, AC(11), MSC, HANDOVER(NO_SF)),
	MAP(70, "provideSubscriberInfo", 2, AC(28), VLR | SGSN, ARG(imsi_0), .flags = NO_SF),
	MAP(71, "anyTimeInterrogation", 1, AC(29), HLR | SS_GMLC, ARG(identity_0), .flags = MSISDN),
	MAP(72, "ss-InvocationNotification", 3, AC(36), SCF, ARG(imsi_0), .mixed = SS_UNLESS_FROM_VLR_OR_MSC,
	    .flags = NO_SF),
	MAP(73, "setReportingState", 2, AC(7), VLR, ARG(optional_imsi_0), .restriction = SS_CCBS),
	MAP(74, "statusReport", 3, AC(7), HLR, ARG(imsi_0), .restriction = SS_CCBS),
	MAP(75, "remoteUserFree", 2, AC(7), VLR, ARG(imsi_0), .restriction = SS_CCBS, .flags = SLOW),
	MAP(76, "registerCC-Entry", NONE, AC(8), HLR, .restriction = SS_CCBS),
	MAP(77, "eraseCC-Entry", NONE, AC(8), HLR, .restriction = SS_CCBS),
	MAP(83, "provideSubscriberLocation", 2, AC(38), MSC | SGSN, ARG(subscriber_location), .flags = MSISDN | SLOW),
	MAP(84, "sendGroupCallInfo", NONE, AC(45), MSC, .restriction = SS_GROUP_CALL),
	MAP(85, "sendRoutingInfoForLCS", 1, AC(37), HLR, ARG(routing_info_for_lcs), .flags = MSISDN),
	MAP(86, "subscriberLocationReport", 1, AC(38), SS_GMLC, ARG(location_report), .flags = MSISDN),
	MAP(87, "ist-Alert", 3, AC(4), HLR, ARG(imsi_0)),
	MAP(88, "ist-Command", 2, AC(9), MSC, ARG(imsi_0)),
	MAP(89, "noteMM-Event", 3, AC(42), SCF, ARG(mm_event), .flags = NO_SF),
};

#define CAP(n, text, families, ...) \
	[n] = { .application = SS_APP_CAP, .code = (n), .name = (text), .contexts = (families), __VA_ARGS__ }
#define CALL (AC(SS_CAP_CALL) | AC(SS_CAP_SCF_CALL))
#define ASSIST AC(SS_CAP_ASSIST)
#define SRF AC(SS_CAP_SRF)
#define CAP_SMS AC(SS_CAP_SMS)
#define GPRS (AC(SS_CAP_GPRS) | AC(SS_CAP_SCF_GPRS))
#define RESUMES .flags = SS_OP_RESUMES_GPRS

const struct ss_operation ss_cap_operations[SS_OPERATION_TABLE_LEN] = {
	CAP(0, "initialDP", AC(SS_CAP_CALL), ARG(initial_dp), .flags = SS_OP_INITIAL_DP | SS_OP_CALL_LONG),
	CAP(16, "assistRequestInstructions", ASSIST | SRF),
	CAP(17, "establishTemporaryConnection", CALL),
	CAP(18, "disconnectForwardConnection", CALL | ASSIST, .flags = NO_ERR),
	CAP(19, "connectToResource", CALL | ASSIST),
	CAP(20, "connect", CALL),
	CAP(22, "releaseCall", CALL, .flags = NO_ERR),
	CAP(23, "requestReportBCSMEvent", CALL),
	CAP(24, "eventReportBCSM", CALL, .flags = NO_ERR),
	CAP(27, "collectInformation", CALL),
	CAP(31, "continue", CALL, .flags = NO_ERR),
	CAP(32, "initiateCallAttempt", CALL),
	CAP(33, "resetTimer", CALL | ASSIST),
	CAP(34, "furnishChargingInformation", CALL),
	CAP(35, "applyCharging", CALL),
	CAP(36, "applyChargingReport", CALL),
	CAP(41, "callGap", CALL, .flags = NO_ERR),
	CAP(44, "callInformationReport", CALL, .flags = NO_ERR),
	CAP(45, "callInformationRequest", CALL),
	CAP(46, "sendChargingInformation", CALL),
	CAP(47, "playAnnouncement", CALL | ASSIST | SRF),
	CAP(48, "promptAndCollectUserInformation", CALL | ASSIST | SRF),
	CAP(49, "specializedResourceReport", CALL | ASSIST | SRF, .flags = NO_ERR),
	CAP(53, "cancel", CALL | ASSIST | SRF, .flags = NO_ERR),
	CAP(55, "activityTest", CALL | ASSIST | SRF, .flags = NO_ERR | SS_OP_CALL_LONG),
	CAP(60, "initialDPSMS", CAP_SMS, ARG(initial_dp_sms), .flags = SS_OP_INITIAL_DP | SLOW),
	CAP(61, "furnishChargingInformationSMS", CAP_SMS),
	CAP(62, "connectSMS", CAP_SMS),
	CAP(63, "requestReportSMSEvent", CAP_SMS),
	CAP(64, "eventReportSMS", CAP_SMS, .flags = NO_ERR),
	CAP(65, "continueSMS", CAP_SMS, .flags = NO_ERR),
	CAP(66, "releaseSMS", CAP_SMS, .flags = NO_ERR),
	CAP(67, "resetTimerSMS", CAP_SMS),
	CAP(70, "activityTestGPRS", GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR | SS_OP_CALL_LONG),
	CAP(71, "applyChargingGPRS", GPRS, RESUMES),
	CAP(72, "applyChargingReportGPRS", GPRS, RESUMES),
	CAP(73, "cancelGPRS", GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(74, "connectGPRS", GPRS),
	CAP(75, "continueGPRS", GPRS),
	CAP(76, "entityReleasedGPRS", GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(77, "furnishChargingInformationGPRS", GPRS, RESUMES),
	CAP(78, "initialDPGPRS", AC(SS_CAP_GPRS), ARG(initial_dp_gprs), .flags = SS_OP_INITIAL_DP),
	CAP(79, "releaseGPRS", GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(80, "eventReportGPRS", GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(81, "requestReportGPRSEvent", GPRS, RESUMES),
	CAP(82, "resetTimerGPRS", GPRS),
	CAP(83, "sendChargingInformationGPRS", GPRS, RESUMES),
	CAP(86, "disconnectForwardConnectionWithArgument", CALL | ASSIST),
	CAP(88, "continueWithArgument", CALL),
	CAP(90, "disconnectLeg", CALL),
	CAP(93, "moveLeg", CALL),
	CAP(95, "splitLeg", CALL),
	CAP(96, "entityReleased", CALL, .flags = NO_ERR),
	CAP(97, "playTone", CALL),
};
/* clang-format on */
