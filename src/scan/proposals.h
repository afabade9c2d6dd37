/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines that --propose has collected, each once. */
#pragma once

#include "scan/scan.h"

#define SS_PROPOSAL_SIZE 256

/* An exception for one finding. */
struct ss_exception {
	char line[SS_PROPOSAL_SIZE];
	const char *owner; /* of the end that it names */
	const char *barred; /* why it must not be taken as it is; or NULL */
	const char *still_stopped_by; /* a rule that gets no exception; or NULL */
	bool would_stop; /* and not only monitor */
	/* Of a whitelist entry */
	ss_number gt;
	int operation_id; /* -1 if any operation of the context will do */
	struct ss_context context;
};

/* The event has this finding alone. `message` tells messages apart. */
void ss_proposals_add(const struct ss_scan *scan, const struct ss_exception *exception, const struct ss_event *event,
		      uint64_t message);
/* False if some found no room. */
bool ss_proposals_print(const struct ss_scan *scan);
