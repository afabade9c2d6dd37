/* SPDX-License-Identifier: GPL-2.0-or-later */
/* From the ASN.1 of TS 29.002 17.7, GSM 09.02 (versions 1 and 2) and TS 29.078. An argument's forms differ in
 * their tags, so one layout holds those of every version. */
#include "proto/ss7/decode/layouts.h"

#include "proto/ss7/decode/operation.h"

/* clang-format off */
#define C(n) SS_TAG_CONTEXT(n)
#define OCTETS SS_TAG_OCTETS
#define SEQUENCE SS_TAG_SEQUENCE
#define M SS_MANDATORY
#define OR SS_OR
#define LATE SS_LATE
#define SOFT SS_SOFT

#define F(tag, kind, flags) { tag, SS_F_##kind, flags, NULL }
#define END { 0, SS_LAYOUT_END, 0, NULL }
#define INTO(tag, flags, layout) { tag, SS_F_NESTED, flags, layout }
#define IN(tag, flags, ...) INTO(tag, flags, ((const struct ss_element[]){ __VA_ARGS__, END }))
#define LAYOUT(name, ...) const struct ss_element name[] = { __VA_ARGS__, END }
#define ARGUMENT(name, ...) LAYOUT(ss_layout_##name, IN(SEQUENCE, M, __VA_ARGS__))

/* Wherever and however often it comes, so that none hides behind another. */
#define EACH (SS_LATE | SS_LIST)

static LAYOUT(location_eps, F(C(7), HOST, EACH));
static LAYOUT(location, F(C(1), VLR, LATE), F(C(6), MSC, LATE), INTO(C(10), EACH, location_eps));
static LAYOUT(location_gprs, F(C(3), SGSN, LATE));
static LAYOUT(subscriber_identity, F(C(0), IMSI, M), F(C(1), MSISDN, M | OR));

ARGUMENT(imsi_0, F(C(0), IMSI, M));
ARGUMENT(optional_imsi_0, F(C(0), IMSI, 0));
ARGUMENT(imsi_first, F(OCTETS, IMSI, M), F(OCTETS, SKIP, SS_LIST));
ARGUMENT(msisdn_0, F(C(0), MSISDN, M));
ARGUMENT(identity_0, INTO(C(0), M, subscriber_identity));
LAYOUT(ss_layout_bare_imsi, F(OCTETS, IMSI, M));
LAYOUT(ss_layout_bare_msisdn, F(OCTETS, MSISDN, M));

/* Mobility */

/* Version 1 may give a roaming number in place of the MSC's. */
ARGUMENT(update_location, F(OCTETS, IMSI, M), F(C(0), ROAMING_NUMBER, M), F(C(1), MSC, M | OR), F(OCTETS, VLR, M),
	IN(C(4), EACH, F(C(0), HOST, EACH), F(C(1), HOST, EACH)));
ARGUMENT(update_gprs_location, F(OCTETS, IMSI, M), F(OCTETS, SGSN, M), F(OCTETS, SKIP, 0),
	F(C(16), FURTHER_NODE, EACH), F(C(19), HOST, EACH), F(C(20), HOST, EACH));
LAYOUT(ss_layout_registration_result, F(OCTETS, NODE, SOFT), IN(SEQUENCE, OR, F(OCTETS, NODE, SOFT)));

static LAYOUT(identity, F(OCTETS, IMSI, M), IN(SEQUENCE, M | OR, F(OCTETS, IMSI, M), F(OCTETS, SKIP, 0)),
	F(SS_TAG_ENUMERATED, SKIP, 0), F(SEQUENCE, SKIP, 0));
LAYOUT(ss_layout_cancel_location, INTO(C(3), M, identity), F(OCTETS, IMSI, M | OR),
	IN(SEQUENCE, M | OR, F(OCTETS, IMSI, M), F(OCTETS, SKIP, 0)));

static LAYOUT(purge, F(OCTETS, IMSI, M), F(OCTETS, VLR, 0), F(C(0), VLR, OR), F(C(1), SGSN, 0),
	INTO(C(2), LATE, location), INTO(C(3), LATE, location_gprs), INTO(C(4), EACH, location_eps));
LAYOUT(ss_layout_purge, INTO(C(3), M, purge), INTO(SEQUENCE, M | OR, purge));

LAYOUT(ss_layout_authentication_info, IN(SEQUENCE, M, F(C(0), IMSI, M), F(C(4), PLMN, EACH)), F(OCTETS, IMSI, M | OR));
ARGUMENT(authentication_failure, F(OCTETS, IMSI, M), F(SS_TAG_ENUMERATED, SKIP, M), F(OCTETS, SKIP, 0),
	F(C(0), VLR, LATE), F(C(1), SGSN, LATE));
ARGUMENT(send_parameters, F(C(0), IMSI, M), F(C(1), SKIP, M | OR),
	IN(SEQUENCE, M, F(SS_TAG_ENUMERATED, REQUEST, SS_LIST)));
ARGUMENT(begin_activity, F(OCTETS, IMSI, M), F(OCTETS, NODE, M));
ARGUMENT(mm_event, F(SS_TAG_INTEGER, SKIP, 0), F(C(0), SKIP, 0), F(C(1), IMSI, M), F(C(2), MSISDN, SOFT),
	INTO(C(3), LATE, location), INTO(C(7), LATE, location_gprs));

/* Subscriber data: the gsmSCF address of every CSI */

#define SCF(n) F(C(n), GSMSCF, M | LATE)
#define LIST_OF(...) IN(SEQUENCE, SS_LIST, __VA_ARGS__)
static LAYOUT(bcsm_csi, IN(SEQUENCE, 0, LIST_OF(SCF(0))), F(SEQUENCE, SKIP, 0));
static LAYOUT(ss_csi, IN(SEQUENCE, 0, F(OCTETS, GSMSCF, M | LATE)), F(SEQUENCE, SKIP, 0));
static LAYOUT(mobility_csi, SCF(0));
static LAYOUT(sms_or_gprs_csi, IN(C(0), 0, LIST_OF(SCF(2))));
static LAYOUT(dialled_csi, IN(C(0), 0, LIST_OF(F(OCTETS, SKIP, M), F(OCTETS, GSMSCF, M | LATE))));

static LAYOUT(subscriber_data, F(C(0), IMSI, 0), F(C(1), MSISDN, SOFT),
	IN(C(13), LATE, INTO(C(0), LATE, bcsm_csi), INTO(C(2), LATE, ss_csi), INTO(C(5), LATE, mobility_csi),
		INTO(C(6), LATE, sms_or_gprs_csi), INTO(C(7), LATE, bcsm_csi), INTO(C(9), LATE, dialled_csi),
		INTO(C(10), LATE, sms_or_gprs_csi)),
	IN(C(17), LATE, INTO(C(0), LATE, sms_or_gprs_csi), INTO(C(1), LATE, sms_or_gprs_csi),
		INTO(C(3), LATE, sms_or_gprs_csi), INTO(C(5), LATE, mobility_csi)));
LAYOUT(ss_layout_insert_data, INTO(SEQUENCE, M, subscriber_data));

/* Version 1 starts with the network resource. */
ARGUMENT(reset, F(SS_TAG_ENUMERATED, SKIP, 0), F(OCTETS, NODE, M), F(C(1), NODE, M | OR),
	IN(SEQUENCE, 0, F(OCTETS, HLR_ID, SS_LIST)), F(C(1), SKIP, 0), INTO(C(2), LATE, subscriber_data),
	IN(C(3), LATE, F(C(0), IMSI, 0)));

/* Supplementary services */

LAYOUT(ss_layout_ussd, IN(SEQUENCE, SOFT, F(C(0), USSD_MSISDN, SOFT | EACH)));

/* Short messages */

#define DESTINATION_ORIGIN_TEXT \
	F(C(0), TO_IMSI, M), F(C(1), TO_MOBILE, M | OR), F(C(3), TO_MOBILE, M | OR), F(C(4), TO_CENTRE, M | OR), \
	F(C(5), SKIP, M | OR), F(C(2), MSISDN, M), F(C(4), CENTRE, M | OR), F(C(5), SKIP, M | OR), F(OCTETS, TPDU, M)
/* The extensions use the same tags again, for other things. */
ARGUMENT(mt_forward_sm, DESTINATION_ORIGIN_TEXT, F(OCTETS, SKIP, 0), F(C(0), SKIP, 0), F(C(1), SKIP, 0),
	F(C(2), SKIP, 0), F(C(3), SKIP, 0), F(C(4), SKIP, 0));
ARGUMENT(forward_sm, DESTINATION_ORIGIN_TEXT, F(OCTETS, IMSI, LATE), F(C(0), SKIP, 0), F(C(1), SKIP, 0),
	F(C(2), SKIP, 0), F(C(3), SKIP, 0), F(C(4), SKIP, 0));
ARGUMENT(routing_info_for_sm, F(C(0), MSISDN, M), F(C(1), SKIP, 0), F(C(2), CENTRE, M), F(C(12), IMSI, LATE));
ARGUMENT(delivery_status, F(OCTETS, MSISDN, M), F(OCTETS, CENTRE, M), F(C(9), IMSI, LATE));
ARGUMENT(alert_centre, F(OCTETS, MSISDN, M), F(OCTETS, SKIP, M), F(OCTETS, IMSI, LATE));

/* Location services */

ARGUMENT(subscriber_location, F(SEQUENCE, SKIP, 0), F(OCTETS, MLC, SOFT), F(C(0), SKIP, 0), F(C(1), SKIP, 0),
	F(C(2), IMSI, 0), F(C(3), MSISDN, 0));
ARGUMENT(routing_info_for_lcs, F(C(0), SKIP, 0), INTO(C(1), M, subscriber_identity));
ARGUMENT(location_report, F(C(0), MSISDN, LATE), F(C(1), IMSI, LATE));

/* CAP */

ARGUMENT(initial_dp, F(C(2), CALLED, SOFT | SS_ISUP), F(C(3), CALLING, SOFT | SS_ISUP), F(C(12), FORWARDED, SOFT | EACH),
	F(C(28), EVENT, SOFT), F(C(29), REDIRECTING, SOFT | SS_ISUP), F(C(30), FORWARDED, SOFT | EACH), F(C(50), IMSI, LATE),
	INTO(C(52), LATE, location), F(C(55), MSC, LATE), F(C(58), FORWARDED, SOFT | EACH));
ARGUMENT(initial_dp_sms, F(C(2), CALLING, SOFT), F(C(3), EVENT, SOFT), F(C(4), IMSI, LATE),
	INTO(C(5), LATE, location), INTO(C(6), LATE, location_gprs), F(C(15), MSC, LATE), F(C(16), SGSN, LATE),
	F(C(20), CALLED, SOFT));
ARGUMENT(initial_dp_gprs, F(C(2), CALLING, SOFT), F(C(3), IMSI, LATE), INTO(C(12), LATE, location_gprs),
	F(C(13), NETWORK_INITIATED, SOFT | EACH));
/* clang-format on */
