/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where the identities lie in each argument. For the operation table. */
#pragma once

#include "proto/ss7/decode/argument.h"

extern const struct ss_element ss_layout_imsi_0[], ss_layout_optional_imsi_0[], ss_layout_imsi_first[],
	ss_layout_bare_imsi[], ss_layout_bare_msisdn[], ss_layout_msisdn_0[], ss_layout_identity_0[],
	ss_layout_update_location[], ss_layout_cancel_location[], ss_layout_insert_data[], ss_layout_send_parameters[],
	ss_layout_authentication_failure[], ss_layout_update_gprs_location[], ss_layout_reset[],
	ss_layout_mt_forward_sm[], ss_layout_forward_sm[], ss_layout_routing_info_for_sm[], ss_layout_delivery_status[],
	ss_layout_alert_centre[], ss_layout_begin_activity[], ss_layout_authentication_info[], ss_layout_purge[],
	ss_layout_subscriber_location[], ss_layout_routing_info_for_lcs[], ss_layout_location_report[],
	ss_layout_mm_event[], ss_layout_ussd[], ss_layout_initial_dp[], ss_layout_initial_dp_sms[],
	ss_layout_initial_dp_gprs[];
