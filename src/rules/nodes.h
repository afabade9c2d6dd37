/* SPDX-License-Identifier: GPL-2.0-or-later */
/* The nodes and networks that a message names as serving the subscriber, in either protocol. */
#pragma once

#include "rules/rule.h"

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
	const struct ss_invoke *invoke; /* NULL for Diameter */
	unsigned int next;
	struct ss_span avps;
};

struct ss_serving_walk ss_serving_walk(const struct ss_message *m, const struct ss_invoke *invoke);
bool ss_serving_next(struct ss_serving_walk *walk, struct ss_serving_name *name);
bool ss_is_senders_name(const struct ss_message *m, const struct ss_serving_name *name);
bool ss_because_of_name(struct ss_reason *reason, const struct ss_message *m, const struct ss_invoke *invoke,
			const struct ss_serving_name *name);
/* A further name that is nobody's is left to `identity-mismatch`. */
bool ss_check_nodes_are_senders(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
const char *ss_request_name(const struct ss_message *m, const struct ss_invoke *invoke);

/* Of a node in a home subscriber's record, whichever protocol registered it. */
const struct ss_operator *ss_node_owner(const struct ss_policy *policy, ss_number node);
ss_network_id ss_node_network(const struct ss_policy *policy, ss_number node);
ss_network_id ss_network_of(const struct ss_operator *op);
const char *ss_node_str_buf(char *buf, ss_number node);
#define SS_NODE_STR(node) ss_node_str_buf((char[SS_NUMBER_STR_SIZE]){ 0 }, node)
