/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "core/presence.h"

#include "core/protocol.h"

struct ss_site ss_site_of(const struct ss_message *m, const struct ss_invoke *invoke)
{
	const struct ss_operator *sender = m->calling.owner, *named = NULL;
	struct ss_site site = m->protocol->site(m, invoke);

	if (sender && sender->is_hub)
		named = site.client ? site.client : ss_node_owner(m->policy, site.node);
	site.client = NULL;
	if (named && !ss_same(named, sender) &&
	    (ss_speaks_for(sender, named) || (!ss_is_host_node(site.node) && ss_is_senders(m, site.node))))
		site.client = named;
	return site;
}

static bool is_of_network(const struct ss_message *m, const struct ss_site *site, ss_number node)
{
	if (site->client)
		return ss_same(ss_node_owner(m->policy, node), site->client);
	if (ss_is_host_node(node))
		return ss_speaks_for(m->calling.owner, ss_node_owner(m->policy, node));
	return node && (node == m->calling.number || ss_is_senders(m, node));
}

unsigned int ss_domains_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record)
{
	unsigned int domains = 0;

	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (ss_place_holds(&m->state->subscribers, record, i, ss_state_now(m->state)) &&
		    (is_of_network(m, site, record->nodes[i]) ||
		     (i == SS_DOMAIN_CIRCUIT && record->other_node && !site->client &&
		      record->other_node == m->calling.number)))
			domains |= 1U << i;
	}
	return domains;
}

/* A GT cannot be compared with a host, nor a hub's address with its client's. */
static bool is_comparable(const struct ss_message *m, const struct ss_site *site, ss_number node)
{
	if (ss_is_host_node(node) != ss_is_host_node(site->sender))
		return false;
	if (site->client)
		return ss_is_host_node(site->sender) || !ss_is_host_node(site->node);
	return ss_is_host_node(site->sender) || ss_same(ss_node_owner(m->policy, node), m->calling.owner);
}

static bool is_very_node(const struct ss_message *m, const struct ss_site *site, ss_number node)
{
	if (ss_is_host_node(site->sender))
		return ss_nodes_share_host(node, site->node);
	return node && node == (site->client ? site->node : m->calling.number);
}

static bool is_node_of(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record,
		       enum ss_domain domain)
{
	return is_very_node(m, site, record->nodes[domain]) ||
	       (domain == SS_DOMAIN_CIRCUIT && is_very_node(m, site, record->other_node));
}

/* A cancelled node gains nothing by its network's place in another domain, unless it serves that one too. */
static bool is_cancelled(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record,
			 unsigned int domains)
{
	bool is_ended = false;

	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (!is_node_of(m, site, record, i))
			continue;
		if (domains >> i & 1)
			return false;
		is_ended |= record->place_flags[i] & SS_PLACE_ENDED && is_of_network(m, site, record->nodes[i]);
	}
	return is_ended;
}

/* Even by node, the network is enough where the nodes cannot be compared. */
bool ss_is_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record)
{
	unsigned int domains = ss_domains_at(m, site, record);
	bool differs = false;

	if (is_cancelled(m, site, record, domains))
		return false;
	if (!m->policy->settings[SS_SET_LOCATION_BY_NODE])
		return domains;
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (!(domains >> i & 1))
			continue;
		if (is_node_of(m, site, record, i))
			return true;
		differs |= is_comparable(m, site, record->nodes[i]);
	}
	return domains && !differs;
}

static bool has_visited(const struct ss_subscriber *record, const struct ss_operator *op)
{
	ss_network_id network = ss_network_of(op);

	for (unsigned int i = 0; op && i < record->trail_len; i++) {
		/* Where only the country is on record, any network there may be the one. */
		if (record->trail_network[i] ? record->trail_network[i] == network :
					       op->country && record->trail_country[i] == ss_country_id_of(op->country))
			return true;
	}
	return ss_subscriber_visit(record, network);
}

/* Whether that network, or that very node, held the subscriber once, and holds it no longer. */
bool ss_was_at(const struct ss_message *m, const struct ss_site *site, const struct ss_subscriber *record)
{
	const struct ss_operator *sender = m->calling.owner;
	const struct ss_policy *policy = m->policy;
	unsigned int domains = ss_domains_at(m, site, record);

	if (domains)
		return is_cancelled(m, site, record, domains);
	for (enum ss_domain i = 0; i < SS_NUM_DOMAINS; i++) {
		if (is_of_network(m, site, record->nodes[i]))
			return true;
	}
	if (site->client || !sender || !sender->is_hub)
		return has_visited(record, site->client ? site->client : sender);
	for (unsigned int i = 0; i < policy->n_clients; i++) {
		if (ss_speaks_for(sender, policy->clients[i]) && has_visited(record, policy->clients[i]))
			return true;
	}
	return has_visited(record, sender);
}

bool ss_cancel_ends(const struct ss_policy *policy, struct ss_cancel cancel, ss_number node)
{
	const struct ss_operator *owner;

	if (!ss_nodes_share_host(cancel.node, node) || cancel.node == node)
		return node && cancel.node == node;
	owner = ss_node_owner(policy, node);
	for (unsigned int i = 0; owner && i < owner->n_hubs; i++) {
		if (ss_network_of(owner->hubs[i]) == cancel.network)
			return true;
	}
	return owner && ss_network_of(owner) == cancel.network;
}

/* By its number or MCC, whether or not it is really there. */
const struct ss_country *ss_node_country(const struct ss_policy *policy, ss_number node)
{
	return ss_is_host_node(node) ? ss_plmn_country(policy, ss_host_node_plmn(node)) : ss_country_of(policy, node);
}

/* ITU-T E.164 and E.212 give these to ships, aircraft, satellites and other networks of no country. */
static bool is_international(ss_number node)
{
	unsigned int code = ss_number_len(node) < 3 ? 0 : node >> 52;

	if (ss_is_host_node(node))
		return ss_is_international_plmn(ss_host_node_plmn(node));
	return code == 0x870 || code == 0x878 || code == 0x881 || code == 0x882 || code == 0x883 || code == 0x888;
}

/* A hub with no IMSIs has no radio network, so its numbers stand for nodes that may be anywhere. */
static bool is_only_a_hub(const struct ss_policy *policy, const struct ss_operator *op)
{
	for (uint32_t i = 0; op->is_hub && i < policy->imsi_owners.n_entries; i++) {
		if (policy->imsi_owners.entries[i].target == op)
			return false;
	}
	return op->is_hub;
}

const struct ss_country *ss_node_position(const struct ss_policy *policy, ss_number node)
{
	const struct ss_operator *owner = ss_node_owner(policy, node);

	if (!node || is_international(node) ||
	    (owner && (owner->is_unplaced || owner->is_international || is_only_a_hub(policy, owner))))
		return NULL;
	return ss_node_country(policy, node);
}
