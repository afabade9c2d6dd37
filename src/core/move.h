/* SPDX-License-Identifier: GPL-2.0-or-later */
/* What a registration will change if it is accepted. That is worked out from the record at its request, since the node
 * that sees the result may have none. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum ss_domain {
	SS_DOMAIN_CIRCUIT,
	SS_DOMAIN_GPRS,
	SS_DOMAIN_EPS,
	SS_NUM_DOMAINS
};

/* An operator or shared core, by a hash of its name; or a node that nobody owns. 0 is "not known". */
typedef uint32_t ss_network_id;

struct ss_move {
	/* The holder of each domain, and last the newcomer itself if it is taking the subscriber back. */
	ss_network_id displaced[SS_NUM_DOMAINS + 1];
	bool is_unplaced; /* `velocity` does not judge its sender */
};
