/* SPDX-License-Identifier: GPL-2.0-or-later */
#include "rules/nodes.h"

#include <stdio.h>

#include "policy/hash.h"
#include "rules/diameter.h"

const struct ss_operator *ss_node_owner(const struct ss_policy *policy, ss_number node)
{
	return ss_is_diameter_node(node) ? ss_plmn_owner(policy, ss_diameter_node_plmn(node)) : ss_owner(policy, node);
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
	if (!ss_is_diameter_node(node))
		return ss_number_str_buf(buf, node);
	snprintf(buf, SS_NUMBER_STR_SIZE, "PLMN %.6s", SS_NUMBER_STR(ss_diameter_node_plmn(node)));
	return buf;
}

const char *ss_request_name(const struct ss_message *m, const struct ss_invoke *invoke)
{
	return invoke ? ss_invoke_name(m, invoke) : m->diameter->name;
}

struct ss_serving_walk ss_serving_walk(const struct ss_message *m, const struct ss_invoke *invoke)
{
	struct ss_serving_walk walk = { .m = m, .invoke = invoke };

	if (!invoke && m->diameter->wire.names_further_nodes)
		walk.avps = m->diameter->wire.avps;
	return walk;
}

static bool next_field(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	static const char *const kinds[] = {
		[SS_F_VLR] = "VLR",
		[SS_F_MSC] = "MSC",
		[SS_F_SGSN] = "SGSN",
		[SS_F_NODE] = "node",
		[SS_F_FURTHER_NODE] = "node",
		[SS_F_ROAMING_NUMBER] = "roaming number",
		[SS_F_PLMN] = "requesting PLMN",
		[SS_F_HOST] = "host",
	};
	const struct ss_component *c = walk->invoke->component;

	while (walk->next < c->n_fields) {
		const struct ss_field *f = &walk->m->fields.at[c->first_field + walk->next++];

		if (f->kind >= ARRAY_SIZE(kinds) || !kinds[f->kind])
			continue;
		*name = (struct ss_serving_name){ .kind = kinds[f->kind],
						  .is_plmn = f->kind == SS_F_PLMN,
						  .is_further = f->kind > SS_F_NODE };
		name->is_roaming_number = f->kind == SS_F_ROAMING_NUMBER;
		if (f->kind == SS_F_HOST)
			name->host = ss_field_text(f, c);
		else
			name->number = f->value;
		return true;
	}
	return false;
}

static bool next_avp(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	ss_number plmn = walk->m->diameter->wire.visited_plmn;
	struct ss_named_node node;

	if (!walk->next++ && plmn) {
		*name = (struct ss_serving_name){ .kind = "visited PLMN", .number = plmn, .is_plmn = true };
		return true;
	}
	if (!ss_diameter_next_node(&walk->avps, &node))
		return false;
	*name = (struct ss_serving_name){ .kind = node.avp, .number = node.number, .is_further = true };
	if (!node.number)
		name->host = node.host;
	return true;
}

bool ss_serving_next(struct ss_serving_walk *walk, struct ss_serving_name *name)
{
	const struct ss_policy *policy = walk->m->policy;

	if (!(walk->invoke ? next_field(walk, name) : next_avp(walk, name)))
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
	return ss_because(reason, "%s names %s %s of %s, from %s", ss_request_name(m, invoke), name->kind,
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
