/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/nodes.h"

#include <stdio.h>

#include "base/hash.h"
#include "core/protocol.h"

const struct ss_operator *ss_node_owner(const struct ss_policy *policy, ss_number node)
{
	return ss_is_host_node(node) ? ss_plmn_owner(policy, ss_host_node_plmn(node)) : ss_owner(policy, node);
}

static ss_network_id fold(uint64_t hash)
{
	return (ss_network_id)hash ? (ss_network_id)hash : 1;
}

ss_network_id ss_network_of(const struct ss_operator *op)
{
	return op ? fold(op->network) : 0;
}

ss_network_id ss_node_network(const struct ss_policy *policy, ss_number node)
{
	const struct ss_operator *owner = ss_node_owner(policy, node);

	return owner || !node ? ss_network_of(owner) : fold(ss_hash(0, node));
}

const char *ss_node_str_buf(char *buf, ss_number node)
{
	if (!ss_is_host_node(node))
		return ss_number_str_buf(buf, node);
	snprintf(buf, SS_NUMBER_STR_SIZE, "PLMN %.6s", SS_NUMBER_STR(ss_host_node_plmn(node)));
	return buf;
}

bool ss_serving_next(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	const struct ss_policy *policy = walk->m->policy;

	if (!walk->m->protocol->next_name || !walk->m->protocol->next_name(walk, name))
		return false;
	name->owner = name->host.p  ? ss_host_owner(policy, name->host) :
		      name->is_plmn ? ss_plmn_owner(policy, name->number) :
				      ss_owner(policy, name->number);
	return true;
}

bool ss_is_senders_name(const struct ss_message *m, const struct ss_serving_name *name)
{
	/* These lie outside the ranges of nodes. */
	if (name->is_roaming_number && !name->owner && ss_in_country_of(m->policy, name->number, &m->calling))
		return true;
	return ss_speaks_for(m->calling.owner, name->owner) ||
	       (!name->host.p && !name->is_plmn && ss_is_senders(m, name->number));
}

bool ss_because_of_name(struct ss_reason *reason, const struct ss_message *m, const struct ss_invoke *invoke,
			const struct ss_serving_name *name)
{
	return ss_because(reason, "%s names %s %s of %s, from %s", invoke->name, name->kind,
			  name->host.p ? SS_PRINTABLE(name->host) : SS_NUMBER_STR(name->number),
			  ss_operator_name(name->owner), ss_sender_name(m));
}

bool ss_check_nodes_are_senders(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	struct ss_serving_walk walk = ss_serving_walk(m, invoke);
	struct ss_serving_name name;

	while (ss_serving_next(&walk, &name)) {
		if (!ss_is_senders_name(m, &name) && (name.owner || !name.is_further))
			return ss_because_of_name(reason, m, invoke, &name);
	}
	return false;
}

bool ss_names_doubtful_node(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	struct ss_serving_walk walk = ss_serving_walk(m, invoke);
	const struct ss_operator *client = NULL;
	struct ss_serving_name name;

	while (ss_serving_next(&walk, &name)) {
		if (!ss_is_senders_name(m, &name)) {
			if (name.is_further && !name.owner)
				return ss_because_of_name(reason, m, invoke, &name);
		} else if (name.owner && !ss_same(name.owner, m->calling.owner)) {
			if (client && !ss_same(client, name.owner))
				return ss_because(reason, "%s names nodes of both %s and %s, from %s", invoke->name,
						  client->name, name.owner->name, ss_sender_name(m));
			client = name.owner;
		}
	}
	return false;
}

bool ss_is_our_subscribers_number(const struct ss_message *m, ss_number msisdn)
{
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];

	if (!msisdn || ss_number_is_dummy(msisdn))
		return false;
	msisdn = ss_as_dialled(m->policy, msisdn);
	return ss_is_home_number(m->policy, msisdn) || ss_records_of_msisdn(m, msisdn, false, records);
}

bool ss_gives_our_number(const struct ss_message *m, const char *name, ss_number msisdn, struct ss_reason *reason)
{
	return ss_is_our_subscribers_number(m, msisdn) &&
	       ss_because(reason, "%s gives a roamer a number of home's, from %s", name, ss_sender_name(m));
}
