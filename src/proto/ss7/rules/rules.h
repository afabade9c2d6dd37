/* SPDX-License-Identifier: GPL-2.0-or-later */
/* SS7's rules. */
#pragma once

#include "proto/ss7/message.h"

/* The families; each ends with an entry that has no id. */
extern const struct ss_rule ss_rules_form[], ss_rules_sender[], ss_rules_application[], ss_rules_map_internal[],
	ss_rules_map_home[], ss_rules_map_visited[], ss_rules_outbound[], ss_rules_cap[], ss_rules_sms[],
	ss_rules_state[], ss_rules_gateway[], ss_rules_isup[], ss_rules_behaviour[], ss_rules_handshake[],
	ss_rules_identity[], ss_rules_spare_bits[];

/* Checks that several families make. */
bool ss_check_subjects_are_home(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
bool ss_is_admitted_sms(const struct ss_message *m, const struct ss_invoke *invoke);
