/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Writes messages as a pcap file of Ethernet frames, which Wireshark and the scan tool read. */
#pragma once

#include <osmocom/sigscreen/input.h>

#include "base/writer.h"

/* The most that a record adds to its message. */
#define SS_FRAME_OVERHEAD 128

void ss_put_pcap_header(struct ss_writer *w);
void ss_put_pcap_frame(struct ss_writer *w, uint64_t time_us, struct ss_span frame);
/* In a frame made for it, from its link's address to loopback. `serial` tells the frames of a file apart. */
void ss_put_pcap_message(struct ss_writer *w, const struct osmo_sigscreen_input *input, uint32_t serial);
