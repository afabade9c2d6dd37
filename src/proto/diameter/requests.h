/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter requests that wait for their answer. */
#pragma once

#include "base/shared_table.h"
#include "core/move.h"
#include "proto/diameter/decode.h"

struct ss_request {
	struct ss_shared_entry shared;
	uint64_t key; /* of the end-to-end id, command and Session-Id */
	uint64_t origin, destination; /* see struct ss_realm */
	ss_number imsi;
	ss_number node; /* where success would register the subscriber; 0 if nowhere */
	ss_number msisdn; /* that success would give it */
	struct ss_move move;
	uint32_t application, hop_by_hop;
	ss_ref by_ids;
	uint8_t answers_due; /* one for each time that it was sent */
	bool trusted; /* the link that it came on */
	bool leaves; /* for a realm that is not home's */
	bool from_sgsn;
};

struct ss_requests {
	struct ss_shared_table all;
	struct ss_table by_ids; /* the latest for each, to match an error answer that has no Session-Id */
	uint64_t secret;
};

void ss_requests_init(struct ss_requests *requests, uint64_t secret);
void ss_requests_release(struct ss_requests *requests);

/* The request with this message's ids that came on a link of that kind, or NULL. */
struct ss_request *ss_request_find(const struct ss_requests *requests, const struct ss_diameter *d, bool trusted,
				   uint32_t now);
/* NULL if the table is full. The caller fills in what the ids do not say. */
struct ss_request *ss_request_add(struct ss_requests *requests, const struct ss_diameter *d, bool trusted,
				  uint64_t account, uint32_t expires);
