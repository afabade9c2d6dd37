/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Codes, contexts, senders, receivers and errors are from TS 29.002 clause 17, GSM 09.02 and TS 29.078; categories are
 * from FS.11 B.3.1. */
#include "proto/ss7/decode/layouts.h"
#include "proto/ss7/decode/operation.h"

/* clang-format off */
#define AC(n) (1ULL << (n))
#define MAP(n, text, cat, families, from, to, ...) \
	[n] = { .application = SS_APP_MAP, .code = (n), .name = (text), .category = SS_CAT_##cat, \
		.contexts = (families), .senders = (from), .receivers = (to), __VA_ARGS__ }
#define ARG(layout) .argument = ss_layout_##layout
#define HLR SS_HLR
#define VLR SS_VLR
#define MSC SS_MSC
#define SGSN SS_SGSN
#define SCF SS_SCF
#define SMSC SS_SMSC
#define V1 SS_OP_V1_ONLY
#define OLD SS_OP_IN_V1
#define PHONE SS_OP_BY_PHONE
#define SMS SS_OP_SMS
#define SLOW SS_OP_SLOW
#define MSISDN SS_OP_BY_MSISDN
#define NO_SF SS_OP_NO_SYSTEM_FAILURE
#define NO_ERR SS_OP_NO_ERRORS
#define SUPPLEMENTARY(more) .mixed = SS_UNLESS_FROM_VLR, .flags = SLOW | PHONE | (more)
#define HANDOVER(more) .restriction = SS_HANDOVER, .flags = SS_OP_CALL_LONG | (more)
#define GROUP_CALL(more) .restriction = SS_GROUP_CALL, .flags = SS_OP_CALL_LONG | (more)

const struct ss_operation ss_map_operations[SS_OPERATION_TABLE_LEN] = {
	MAP(2, "updateLocation", 3, AC(1), VLR, HLR, ARG(update_location),
	    .flags = OLD | SS_OP_REGISTERS | SS_OP_ARRIVAL),
	MAP(3, "cancelLocation", 2, AC(2), HLR, VLR | SGSN, ARG(cancel_location), .flags = OLD | NO_SF),
	MAP(4, "provideRoamingNumber", 2, AC(3), HLR, VLR, ARG(imsi_0), .mixed = SS_IF_FROM_VLR, .flags = OLD),
	MAP(5, "noteSubscriberDataModified", 1, AC(22), HLR, SCF, ARG(imsi_first), .flags = NO_SF),
	MAP(6, "resumeCallHandling", 1, AC(6), MSC, MSC, .flags = NO_SF),
	MAP(7, "insertSubscriberData", 2, AC(1) | AC(16) | AC(32) | AC(46), HLR | SS_CSS, VLR | SGSN, ARG(insert_data),
	    .mixed = SS_IF_VCSG, .flags = OLD | NO_SF),
	MAP(8, "deleteSubscriberData", 2, AC(16), HLR | SS_CSS, VLR | SGSN, ARG(imsi_0), .flags = OLD | NO_SF),
	MAP(9, "sendParameters", 3, AC(1) | AC(14), VLR, HLR | VLR, ARG(send_parameters), .mixed = SS_UNLESS_TO_HLR,
	    .flags = V1 | NO_SF | SS_OP_ARRIVAL),
	MAP(10, "registerSS", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(11, "eraseSS", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(12, "activateSS", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(13, "deactivateSS", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(14, "interrogateSS", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(15, "authenticationFailureReport", 3, AC(39), VLR | SGSN, HLR, ARG(authentication_failure)),
	MAP(17, "registerPassword", 3, AC(18), VLR, HLR, SUPPLEMENTARY(OLD)),
	MAP(18, "getPassword", 2, AC(18), HLR, VLR, .mixed = SS_UNLESS_FROM_HLR, .flags = OLD | SLOW | NO_ERR),
	MAP(19, "processUnstructuredSS-Data", 3, AC(18) | AC(19), VLR, HLR | SCF, SUPPLEMENTARY(OLD)),
	MAP(20, "releaseResources", 1, AC(44), MSC, MSC | VLR),
	MAP(21, "mt-ForwardSM-VGCS", NONE, AC(41), SMSC, MSC, .restriction = SS_GROUP_CALL, .flags = SMS | SLOW),
	MAP(22, "sendRoutingInfo", 1, AC(5), MSC | SCF, HLR, ARG(msisdn_0), .flags = OLD | MSISDN),
	MAP(23, "updateGprsLocation", 3, AC(32), SGSN, HLR, ARG(update_gprs_location),
	    .flags = SS_OP_REGISTERS | SS_OP_ARRIVAL),
	MAP(24, "sendRoutingInfoForGprs", 1, AC(33), SS_GGSN, HLR, ARG(imsi_0)),
	MAP(25, "failureReport", 1, AC(34), SS_GGSN, HLR, ARG(imsi_0)),
	MAP(26, "noteMsPresentForGprs", 1, AC(35), HLR, SS_GGSN, ARG(imsi_0)),
	MAP(28, "performHandover", NONE, AC(11), MSC, MSC, HANDOVER(V1)),
	MAP(29, "sendEndSignal", NONE, AC(11), MSC, MSC, HANDOVER(OLD | NO_ERR)),
	MAP(30, "performSubsequentHandover", NONE, AC(11), MSC, MSC, HANDOVER(V1 | NO_SF)),
	MAP(31, "provideSIWFSNumber", 1, AC(12), MSC, MSC),
	MAP(32, "siwfs-SignallingModify", 1, AC(12), MSC, MSC),
	MAP(33, "processAccessSignalling", NONE, AC(11), MSC, MSC, HANDOVER(OLD | NO_ERR)),
	MAP(34, "forwardAccessSignalling", NONE, AC(11), MSC, MSC, HANDOVER(OLD | NO_ERR)),
	MAP(35, "noteInternalHandover", 1, AC(11), MSC, MSC, .flags = V1 | NO_ERR),
	MAP(36, "cancelVcsgLocation", NONE, AC(47), SS_CSS, VLR | SGSN, .restriction = SS_GROUP_CALL, .flags = NO_SF),
	MAP(37, "reset", 2, AC(10), HLR | SS_CSS, VLR | SGSN, ARG(reset), .flags = OLD | NO_ERR),
	MAP(38, "forwardCheckSS-Indication", 2, AC(1), HLR, VLR, .mixed = SS_UNLESS_FROM_HLR, .flags = OLD | NO_ERR),
	MAP(39, "prepareGroupCall", NONE, AC(31), MSC, MSC, GROUP_CALL(0)),
	MAP(40, "sendGroupCallEndSignal", NONE, AC(31), MSC, MSC, GROUP_CALL(NO_ERR)),
	MAP(41, "processGroupCallSignalling", NONE, AC(31), MSC, MSC, GROUP_CALL(NO_ERR)),
	MAP(42, "forwardGroupCallSignalling", NONE, AC(31), MSC, MSC, GROUP_CALL(NO_ERR)),
	MAP(43, "checkIMEI", 1, AC(13), VLR | SGSN, SS_EIR, .flags = OLD),
	MAP(44, "mt-ForwardSM", NONE, AC(25), SMSC, MSC | SGSN, ARG(mt_forward_sm), .flags = SMS | SLOW | SS_OP_V3_UP),
	MAP(45, "sendRoutingInfoForSM", NONE, AC(20), SMSC, HLR, ARG(routing_info_for_sm),
	    .flags = OLD | SMS | SLOW | MSISDN),
	/* As MT, before version 3, it is in no category and also goes to an SGSN. */
	MAP(46, "mo-ForwardSM", 3, AC(21) | AC(25), MSC | SGSN, MSC, ARG(forward_sm), .flags = OLD | SMS | SLOW),
	MAP(47, "reportSM-DeliveryStatus", NONE, AC(20), SMSC, HLR, ARG(delivery_status),
	    .flags = OLD | SMS | SLOW | MSISDN | NO_SF),
	MAP(48, "noteSubscriberPresent", 3, AC(24), VLR, HLR, ARG(bare_imsi), .flags = V1 | NO_ERR),
	MAP(49, "alertServiceCentreWithoutResult", 2, AC(23), HLR, MSC, ARG(alert_centre),
	    .flags = SMS | V1 | MSISDN | NO_ERR),
	MAP(50, "activateTraceMode", 2, AC(1) | AC(17) | AC(32), HLR, VLR | SGSN, ARG(optional_imsi_0), .flags = OLD),
	MAP(51, "deactivateTraceMode", 2, AC(17), HLR, VLR | SGSN, ARG(optional_imsi_0), .flags = OLD),
	MAP(52, "traceSubscriberActivity", 1, AC(11), MSC, MSC, .flags = V1 | NO_ERR),
	MAP(53, "updateVcsgLocation", NONE, AC(46), VLR | SGSN, SS_CSS, .restriction = SS_GROUP_CALL),
	MAP(54, "beginSubscriberActivity", 3, AC(18), VLR, HLR, ARG(begin_activity),
	    .flags = V1 | PHONE | SLOW | NO_ERR),
	MAP(55, "sendIdentification", 1, AC(15), VLR, VLR, .flags = NO_ERR),
	MAP(56, "sendAuthenticationInfo", 3, AC(14), VLR | SGSN, HLR, ARG(authentication_info),
	    .flags = SS_OP_ARGUMENT_OPTIONAL | SS_OP_ARRIVAL),
	MAP(57, "restoreData", 3, AC(1), VLR, HLR, ARG(imsi_first)),
	MAP(58, "sendIMSI", 1, AC(26), VLR, HLR, ARG(bare_msisdn), .flags = MSISDN | NO_SF),
	MAP(59, "processUnstructuredSS-Request", 3, AC(19), VLR | HLR, HLR | SCF, ARG(ussd), SUPPLEMENTARY(0)),
	MAP(60, "unstructuredSS-Request", 2, AC(19), HLR | SCF, VLR | HLR, .mixed = SS_UNLESS_FROM_HLR, .flags = SLOW),
	MAP(61, "unstructuredSS-Notify", 2, AC(19), HLR | SCF, VLR | HLR, .mixed = SS_UNLESS_FROM_HLR, .flags = SLOW),
	MAP(62, "anyTimeSubscriptionInterrogation", 1, AC(43), SCF, HLR, ARG(identity_0), .flags = MSISDN | NO_SF),
	MAP(63, "informServiceCentre", 2, AC(20), HLR | SMSC, MSC, .flags = SMS | NO_ERR),
	MAP(64, "alertServiceCentre", 2, AC(23), HLR, MSC, ARG(alert_centre), .flags = SMS | MSISDN),
	MAP(65, "anyTimeModification", 1, AC(43), SCF, HLR, ARG(identity_0), .flags = MSISDN | NO_SF),
	MAP(66, "readyForSM", 3, AC(24), VLR | SGSN, HLR, ARG(imsi_0), .mixed = SS_UNLESS_TO_HLR, .flags = NO_SF),
	MAP(67, "purgeMS", 3, AC(27), VLR | SGSN, HLR, ARG(purge), .flags = NO_SF),
	MAP(68, "prepareHandover", NONE, AC(11), MSC, MSC, HANDOVER(0)),
	MAP(69, "prepareSubsequentHandover", NONE, AC(11), MSC, MSC, HANDOVER(NO_SF)),
	MAP(70, "provideSubscriberInfo", 2, AC(28), HLR, VLR | SGSN, ARG(imsi_0), .flags = NO_SF),
	MAP(71, "anyTimeInterrogation", 1, AC(29), SCF, HLR | SS_GMLC, ARG(identity_0), .flags = MSISDN),
	MAP(72, "ss-InvocationNotification", 3, AC(36), MSC | HLR, SCF, ARG(imsi_0), .mixed = SS_UNLESS_FROM_VLR_OR_MSC,
	    .flags = NO_SF),
	MAP(73, "setReportingState", 2, AC(7), HLR, VLR, ARG(optional_imsi_0), .restriction = SS_CCBS),
	MAP(74, "statusReport", 3, AC(7), VLR, HLR, ARG(imsi_0), .restriction = SS_CCBS),
	MAP(75, "remoteUserFree", 2, AC(7), HLR, VLR, ARG(imsi_0), .restriction = SS_CCBS, .flags = SLOW),
	MAP(76, "registerCC-Entry", NONE, AC(8), VLR, HLR, .restriction = SS_CCBS),
	MAP(77, "eraseCC-Entry", NONE, AC(8), VLR, HLR, .restriction = SS_CCBS),
	MAP(83, "provideSubscriberLocation", 2, AC(38), SS_GMLC, MSC | SGSN, ARG(subscriber_location),
	    .flags = MSISDN | SLOW),
	MAP(84, "sendGroupCallInfo", NONE, AC(45), MSC, MSC, .restriction = SS_GROUP_CALL),
	MAP(85, "sendRoutingInfoForLCS", 1, AC(37), SS_GMLC, HLR, ARG(routing_info_for_lcs), .flags = MSISDN),
	MAP(86, "subscriberLocationReport", 1, AC(38), MSC | SGSN, SS_GMLC, ARG(location_report), .flags = MSISDN),
	MAP(87, "ist-Alert", 3, AC(4), MSC, HLR, ARG(imsi_0)),
	MAP(88, "ist-Command", 2, AC(9), HLR, MSC, ARG(imsi_0)),
	MAP(89, "noteMM-Event", 3, AC(42), VLR | SGSN, SCF, ARG(mm_event), .flags = NO_SF),
};

#define CAP(n, text, from, families, ...) \
	[n] = { .application = SS_APP_CAP, .code = (n), .name = (text), .senders = (from), \
		.contexts = (families), __VA_ARGS__ }
#define CALL (AC(SS_CAP_CALL) | AC(SS_CAP_SCF_CALL))
#define ASSIST AC(SS_CAP_ASSIST)
#define SRF AC(SS_CAP_SRF)
#define CAP_SMS AC(SS_CAP_SMS)
#define GPRS (AC(SS_CAP_GPRS) | AC(SS_CAP_SCF_GPRS))
#define RESUMES .flags = SS_OP_RESUMES_GPRS

const struct ss_operation ss_cap_operations[SS_OPERATION_TABLE_LEN] = {
	CAP(0, "initialDP", MSC, AC(SS_CAP_CALL), ARG(initial_dp), .flags = SS_OP_INITIAL_DP | SS_OP_CALL_LONG),
	CAP(16, "assistRequestInstructions", MSC, ASSIST | SRF),
	CAP(17, "establishTemporaryConnection", SCF, CALL),
	CAP(18, "disconnectForwardConnection", SCF, CALL | ASSIST, .flags = NO_ERR),
	CAP(19, "connectToResource", SCF, CALL | ASSIST),
	CAP(20, "connect", SCF, CALL),
	CAP(22, "releaseCall", SCF, CALL, .flags = NO_ERR),
	CAP(23, "requestReportBCSMEvent", SCF, CALL),
	CAP(24, "eventReportBCSM", MSC, CALL, .flags = NO_ERR),
	CAP(27, "collectInformation", SCF, CALL),
	CAP(31, "continue", SCF, CALL, .flags = NO_ERR),
	CAP(32, "initiateCallAttempt", SCF, CALL),
	CAP(33, "resetTimer", SCF, CALL | ASSIST),
	CAP(34, "furnishChargingInformation", SCF, CALL),
	CAP(35, "applyCharging", SCF, CALL),
	CAP(36, "applyChargingReport", MSC, CALL),
	CAP(41, "callGap", SCF, CALL, .flags = NO_ERR),
	CAP(44, "callInformationReport", MSC, CALL, .flags = NO_ERR),
	CAP(45, "callInformationRequest", SCF, CALL),
	CAP(46, "sendChargingInformation", SCF, CALL),
	CAP(47, "playAnnouncement", SCF, CALL | ASSIST | SRF),
	CAP(48, "promptAndCollectUserInformation", SCF, CALL | ASSIST | SRF),
	CAP(49, "specializedResourceReport", MSC, CALL | ASSIST | SRF, .flags = NO_ERR),
	CAP(53, "cancel", SCF, CALL | ASSIST | SRF, .flags = NO_ERR),
	CAP(55, "activityTest", SCF, CALL | ASSIST | SRF, .flags = NO_ERR | SS_OP_CALL_LONG),
	CAP(60, "initialDPSMS", MSC | SGSN, CAP_SMS, ARG(initial_dp_sms), .flags = SS_OP_INITIAL_DP | SLOW),
	CAP(61, "furnishChargingInformationSMS", SCF, CAP_SMS),
	CAP(62, "connectSMS", SCF, CAP_SMS),
	CAP(63, "requestReportSMSEvent", SCF, CAP_SMS),
	CAP(64, "eventReportSMS", MSC | SGSN, CAP_SMS, .flags = NO_ERR),
	CAP(65, "continueSMS", SCF, CAP_SMS, .flags = NO_ERR),
	CAP(66, "releaseSMS", SCF, CAP_SMS, .flags = NO_ERR),
	CAP(67, "resetTimerSMS", SCF, CAP_SMS),
	CAP(70, "activityTestGPRS", SCF, GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR | SS_OP_CALL_LONG),
	CAP(71, "applyChargingGPRS", SCF, GPRS, RESUMES),
	CAP(72, "applyChargingReportGPRS", SGSN, GPRS, RESUMES),
	CAP(73, "cancelGPRS", SCF, GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(74, "connectGPRS", SCF, GPRS),
	CAP(75, "continueGPRS", SCF, GPRS),
	CAP(76, "entityReleasedGPRS", SGSN, GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(77, "furnishChargingInformationGPRS", SCF, GPRS, RESUMES),
	CAP(78, "initialDPGPRS", SGSN, AC(SS_CAP_GPRS), ARG(initial_dp_gprs), .flags = SS_OP_INITIAL_DP),
	CAP(79, "releaseGPRS", SCF, GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(80, "eventReportGPRS", SGSN, GPRS, .flags = SS_OP_RESUMES_GPRS | NO_ERR),
	CAP(81, "requestReportGPRSEvent", SCF, GPRS, RESUMES),
	CAP(82, "resetTimerGPRS", SCF, GPRS),
	CAP(83, "sendChargingInformationGPRS", SCF, GPRS, RESUMES),
	CAP(86, "disconnectForwardConnectionWithArgument", SCF, CALL | ASSIST),
	CAP(88, "continueWithArgument", SCF, CALL),
	CAP(90, "disconnectLeg", SCF, CALL),
	CAP(93, "moveLeg", SCF, CALL),
	CAP(95, "splitLeg", SCF, CALL),
	CAP(96, "entityReleased", MSC, CALL, .flags = NO_ERR),
	CAP(97, "playTone", SCF, CALL),
};
/* clang-format on */
