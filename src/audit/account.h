/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Tells the user what became of the frames that gave no message. */
#pragma once

#include <stdio.h>

#include "capture/capture.h"
#include "policy/policy.h"

/* As in "3 ARP, 1 UDP", the most frequent first. */
void ss_account_kinds(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy);
/* Each of these prints whole lines, or nothing if there is nothing to say. */
void ss_account_others(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy);
void ss_account_unread(FILE *out, const struct ss_capture *capture, const struct ss_privacy *privacy);
void ss_account_nothing_found(FILE *out, const struct ss_capture *capture);

/* Totals of zero would then look like a result. */
static inline bool ss_account_no_file_read(const struct ss_capture *capture)
{
	return capture->failed_files && !capture->frames;
}

/* Whether signalling was missed. Frames that only may hide some count if no message was found beside them. */
bool ss_account_has_gaps(const struct ss_capture *capture);
/* For the capture's is_peer: whether an interconnect names the address. */
bool ss_is_interconnect_address(const struct ss_policy *policy, int family, const uint8_t *address);
