/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A lab peer: an M3UA ASP that connects to the STP over SCTP. */
#pragma once

#include "proto/ss7/encode/encode.h"

struct ss_peer {
	const char *name;
	const char *local_host, *stp_host;
	uint16_t local_port, stp_port;
	uint32_t routing_context, pc;
	int fd;
	uint8_t buf[8192];
};

bool ss_peer_connect(struct ss_peer *peer);
void ss_peer_close(struct ss_peer *peer);
bool ss_peer_send(struct ss_peer *peer, const struct ss_label *label, struct ss_span user_part);
/* The next DATA, valid until the next call. False after timeout_ms. */
bool ss_peer_receive(struct ss_peer *peer, int timeout_ms, struct ss_envelope *envelope);
