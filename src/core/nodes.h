/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nodes and networks that a message names as serving the subscriber. */
#pragma once

#include "core/host_node.h"
#include "core/rule.h"

struct ss_serving_name {
	const char *kind;
	ss_number number; /* a GT; or an MCC and MNC */
	struct ss_span host; /* in its place, if it has a pointer */
	const struct ss_operator *owner;
	bool is_plmn, is_roaming_number;
	bool is_further; /* it is not needed to reach the subscriber, and partners may not have declared it */
};

struct ss_serving_walk {
	const struct ss_message *m;
	const struct ss_invoke *invoke;
	/* The protocol's, which start as 0 */
	unsigned int next;
	struct ss_span rest;
};

#define ss_serving_walk(message, of) ((struct ss_serving_walk){ .m = (message), .invoke = (of) })

bool ss_serving_next(struct ss_serving_walk *walk, struct ss_serving_name *name);
bool ss_is_senders_name(const struct ss_message *m, const struct ss_serving_name *name);
bool ss_because_of_name(struct ss_reason *reason, const struct ss_message *m, const struct ss_invoke *invoke,
			const struct ss_serving_name *name);
/* A further name that is nobody's is left to `identity-mismatch`. */
bool ss_check_nodes_are_senders(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
bool ss_names_doubtful_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
bool ss_is_our_subscribers_number(const struct ss_message *m, ss_number msisdn);
/* Of subscriber data for an inbound roamer. */
bool ss_gives_our_number(const struct ss_message *m, const char *name, ss_number msisdn, struct ss_reason *reason);

/* Of a node in a home subscriber's record, whichever protocol registered it. */
const struct ss_operator *ss_node_owner(const struct ss_policy *policy, ss_number node);
ss_network_id ss_node_network(const struct ss_policy *policy, ss_number node);
ss_network_id ss_network_of(const struct ss_operator *op);
const char *ss_node_str_buf(char *buf, ss_number node);
#define SS_NODE_STR(node) ss_node_str_buf((char[SS_NUMBER_STR_SIZE]){ 0 }, node)
