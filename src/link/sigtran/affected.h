/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The library acts on a list of affected point codes, and repeats it to every other ASP. So it is given only the
 * part that the peer may speak of. */
#pragma once

#include "proto/ss7/agreement.h"
#include "link/sigtran/hook.h"

/* With an SCCP, the library visits every point code under a mask. */
#define SS_MAX_AFFECTED_POINT_CODES 65536

enum ss_management_fate {
	SS_MANAGEMENT_PASSED,
	SS_MANAGEMENT_MONITORED,
	SS_MANAGEMENT_STOPPED, /* for some of its point codes, and nothing else */
};

/* For M3UA or SUA of the network management class. False if the message is to be taken or left as it is. */
bool ss_deliver_affected(struct ss_connection *c, const struct osmo_sigscreen_input *input,
			 const struct ss_packet *like, enum ss_management_fate fate);

struct ss_peer_routes {
	const struct ss_asp *asp;
	const struct osmo_ss7_as *as; /* NULL for all of the ASP's */
	/* How much of a block is of interest, and where those go that wholly are. */
	enum ss_overlap (*wanted)(void *priv, struct ss_affected block);
	void (*found)(void *priv, struct ss_affected block);
	void *priv;
};

/* Finds the destinations that are routed to the peer. False if it gave up at its limit. */
bool ss_find_peer_routes(const struct ss_peer_routes *search);
