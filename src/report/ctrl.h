/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The Osmocom control interface, open only while the policy has `ctrl bind`. */
#pragma once

#include "report/alarm.h"

struct ss_ctrl {
	struct ctrl_handle *handle; /* kept once made, as the library cannot free one */
	char address[64];
	uint16_t port; /* 0 if none is wanted */
	bool is_open;
	unsigned int seconds_closed;
};

void ss_ctrl_follow_policy(struct ss_report *report);
void ss_ctrl_each_second(struct ss_report *report);
void ss_ctrl_trap(struct ss_report *report, const struct ss_alarm *alarm);
void ss_ctrl_close(struct ss_report *report);
