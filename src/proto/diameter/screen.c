/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Decodes a Diameter message, and finds its parties and its request. */
#include <stdio.h>

#include "core/engine.h"
#include "proto/diameter/message.h"

/* Those that cannot be read whole are left to `malformed`. */
static unsigned int traits_of(const struct ss_diameter_message *d)
{
	uint32_t command = d->wire.command;
	unsigned int traits = command == SS_ULR ? SS_REGISTERS : command == SS_PUR ? SS_PURGES : 0;

	if (d->wire.is_whole && (command == SS_ULR || command == SS_AIR) && d->wire.visited_plmn)
		traits |= SS_ARRIVES;
	if (d->wire.is_whole && (command == SS_PUR || command == SS_NOR) && d->invoke.category == SS_CAT_3)
		traits |= SS_NEEDS_PRESENCE;
	return traits;
}

static void read_request(struct ss_message *m, struct ss_diameter_message *d)
{
	uint32_t command = d->wire.command;
	struct ss_invoke *invoke = &d->invoke;
	struct ss_choice moved;

	d->destination = ss_realm_by_name(&m->policy->realms, d->wire.destination_realm);
	m->invokes = invoke;
	m->n_invokes = m->may_wait = true;
	m->imsi = invoke->subjects[0] = d->wire.imsi;
	invoke->n_subjects = !!m->imsi;
	if (m->link->trusted)
		m->direction = !d->wire.destination_realm.p || ss_is_home(ss_realm_owner(d->destination)) ?
				       SS_INTERNAL :
				       SS_OUTBOUND;
	if (!ss_diameter_is_s6a(&d->wire))
		return;
	invoke->id = ss_command_id(command);
	moved = ss_category_for(m->policy, invoke->id, &m->calling, m->link);
	invoke->moved = moved.value >= 0;
	invoke->category =
		command == SS_CLR || command == SS_IDR || command == SS_DSR || command == SS_RSR ? SS_CAT_2 : SS_CAT_3;
	if (invoke->moved)
		invoke->category = moved.value;
	invoke->traits = traits_of(d);
}

static const struct ss_operator *asked_by(const struct ss_message *m, const struct ss_request *request)
{
	return ss_realm_owner(ss_realm_by_hash(&m->policy->realms, request->destination));
}

/* The realm that was asked, another of its operator's, or its hub's. If a hub was asked, the subscriber's own. */
static bool is_from_asked(const struct ss_message *m, const struct ss_request *request)
{
	const struct ss_operator *asked = asked_by(m, request), *sender = m->calling.owner;
	const struct ss_operator *subjects = ss_imsi_owner(m->policy, request->imsi);
	struct ss_span realm = diameter(m)->wire.origin_realm;

	if (!asked)
		return realm.len && (ss_name_hash(realm) == request->destination ||
				     (!ss_is_home(sender) && ss_speaks_for(sender, subjects)));
	if (ss_speaks_for(sender, asked))
		return true;
	/* Of a home subscriber, the request does not show which of the hub's clients it is meant for. */
	return asked->is_hub && ss_speaks_for(asked, sender) &&
	       (!subjects || subjects->is_home || ss_speaks_for(sender, subjects));
}

static bool comes_its_way(const struct ss_message *m, const struct ss_request *request)
{
	const struct ss_operator *asked = asked_by(m, request), *sender = m->calling.owner;

	return request->leaves &&
	       (ss_comes_via(asked, m->link) ||
		(!ss_same(sender, asked) && ss_speaks_for(sender, asked) && ss_comes_via(sender, m->link)));
}

/* A capture at a relay may show a request on both sides. Then the hop-by-hop id tells which one is answered. */
static void read_answer(struct ss_message *m, struct ss_diameter_message *d)
{
	for (int trusted = 0; trusted <= 1 && d->wire.has_header; trusted++) {
		struct ss_request *request =
			ss_request_find(diameter_requests(m->state), &d->wire, trusted, ss_state_now(m->state));

		/* Our own nodes may answer anything, as a relay does when it has no route. */
		if (request && !m->link->trusted && !comes_its_way(m, request))
			d->is_misrouted = true;
		else if (request && !m->link->trusted && !is_from_asked(m, request) &&
			 !ss_diameter_is_relays_error(&d->wire))
			d->is_strangers = true;
		else if (request && (!d->request || request->hop_by_hop == d->wire.hop_by_hop))
			d->request = request;
	}
	if (m->link->trusted)
		m->direction = d->request && d->request->trusted ? SS_INTERNAL : SS_OUTBOUND;
	if (!d->request)
		return;
	d->destination = ss_realm_by_hash(&m->policy->realms, d->request->origin);
	m->imsi = d->request->imsi;
}

static void set_name(struct ss_diameter_message *d)
{
	const char *name = d->wire.has_header ? ss_diameter_name(&d->wire) : "Diameter message";

	if (name)
		OSMO_STRLCPY_ARRAY(d->name, name);
	else
		snprintf(d->name, sizeof(d->name), "Diameter %s %u", d->is_request ? "request" : "answer",
			 d->wire.command);
}

bool ss_screen_diameter(struct osmo_sigscreen *engine, const struct osmo_sigscreen_input *input,
			struct ss_message *read)
{
	struct ss_diameter_message d = { .invoke.id = -1 };
	struct ss_message *m = &d.core;

	m->fault = ss_decode_diameter((struct ss_span){ input->data, input->len }, &d.wire);
	if (!m->fault && !input->refused && ss_diameter_is_between_peers(&d.wire))
		return false;
	ss_message_start(m, &ss_diameter, engine, input);
	d.is_request = d.wire.flags & SS_DIAMETER_REQUEST;
	set_name(&d);
	d.invoke.name = d.name;
	d.origin = ss_realm_by_name(&m->policy->realms, d.wire.origin_realm);
	m->calling.owner = ss_realm_owner(d.origin);
	(d.is_request ? read_request : read_answer)(m, &d);
	m->called.owner = ss_realm_owner(d.destination);
	if (m->direction == SS_INBOUND)
		ss_lists_of(m->policy, &m->calling, ss_state_now(m->state), &m->lists);
	m->whitelisted = d.invoke.whitelisted =
		m->lists.whitelisted || (d.invoke.id >= 0 && ss_bit(m->lists.operations, d.invoke.id));
	return ss_conclude(engine, m, &input, 1);
}
