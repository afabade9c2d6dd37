/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The lines that --propose has collected, each once. */
#pragma once

#include "audit/scan.h"
#include "proto/ss7/decode/operation.h"

/* An exception for one finding. */
struct ss_exception {
	bool is_whitelist; /* or else `action pass` */
	char what[48]; /* the operation, or the rule */
	char who[SS_NAME_SIZE + 16]; /* empty for everyone */
	ss_number gt; /* if `who` is one */
	const struct ss_operator *owner; /* of the end that it names */
	const char *barred; /* why it must not be taken as it is; or NULL */
	const char *still_stopped_by; /* a rule that gets no exception; or NULL */
	const char *opens; /* the location or identity queries that it lets through; or NULL */
	bool would_stop; /* and not only monitor */
	bool needs_own_line; /* as a line for the GT's numbers is configured, which might outrank a set */
	/* Of a whitelist entry */
	int operation_id; /* -1 if any operation of the context will do */
	struct ss_context context;
};

/* The event has this finding alone. `message` tells messages apart. */
void ss_proposals_add(const struct ss_scan *scan, const struct ss_exception *exception, const struct ss_event *event,
		      uint64_t message);
/* False if some found no room. */
bool ss_proposals_print(const struct ss_scan *scan);
