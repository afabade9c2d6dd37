/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Where a message speaks from, and what a home subscriber's record says of that place.
 */
#pragma once

#include "core/nodes.h"

struct ss_site {
	ss_number sender; /* the node that it came from */
	ss_number node; /* as a record would have it; 0 if a hub does not say */
	const struct ss_operator *client; /* the real network, if a hub names it; a protocol may leave it to `node` */
};

struct ss_site ss_site_of(const struct ss_message *m, const struct ss_invoke *invoke);
/* A bit for each domain whose place gives the sender rights. */
unsigned int ss_domains_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record);
bool ss_is_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record);
bool ss_was_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record);

/* Home ends a registration: the node addressed, and for a host, whose name need not be unique, its network. */
struct ss_cancel {
	ss_number node;
	ss_network_id network;
};

bool ss_cancel_ends(const struct ss_policy *policy, struct ss_cancel cancel, ss_number node);

/* The two rules. */
bool ss_location(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);
bool ss_velocity(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason);

/* For the stages that keep the record. */
const struct ss_country *ss_node_country(const struct ss_policy *policy, ss_number node);
/* NULL if it has none. */
const struct ss_country *ss_node_position(const struct ss_policy *policy, ss_number node);
bool ss_is_unplaced(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_site *site);
/* The same, for a node whose registration was not seen. */
bool ss_is_unplaced_node(const struct ss_policy *policy, ss_number node, uint32_t now);
bool ss_is_in_reach(const struct ss_message *m, const struct ss_subscriber *record, ss_number node);
/* The other network in a dispute over the subscriber, while it still holds a place; or NULL. */
const struct ss_operator *ss_displacer(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi);

/* NULL too if no registration of it is known. */
static inline const struct ss_subscriber *ss_placed_record_of(const struct ss_message *m, ss_number imsi)
{
	const struct ss_subscriber *record = ss_record_of(m, imsi, false);

	return record && ss_subscriber_has_places(record) ? record : NULL;
}

static inline bool ss_hlr_silence_matches(const struct ss_message *m)
{
	return m->hlr_silent && m->policy->settings[SS_SET_HLR_DEFAULT] == SS_HLR_MATCH;
}
