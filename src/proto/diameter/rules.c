/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Diameter S6a and S6d: who may send what, about whom. */
#include "proto/diameter/message.h"

static bool host_is_in_realm(const struct ss_diameter *d)
{
	struct ss_span host = d->origin_host, realm = d->origin_realm;

	if (host.len > realm.len && host.p[host.len - realm.len - 1] == '.')
		ss_span_take(&host, host.len - realm.len);
	return ss_same_name(host, realm);
}

static bool diameter_realm(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter *d = &diameter(m)->wire;
	const struct ss_operator *sender = m->calling.owner, *of_host;

	if (!ss_is_diameter_request(m))
		return false;
	if (!sender)
		return ss_because(reason, "no operator owns Origin-Realm '%s'", SS_PRINTABLE(d->origin_realm));
	if (sender->is_home)
		return ss_because(reason, "Origin-Realm is home's own");
	if (!ss_is_partner(sender))
		return ss_because(reason, "%s has no agreement", sender->name);
	of_host = host_is_in_realm(d) ? NULL : ss_host_owner(m->policy, d->origin_host);
	if (of_host && !ss_speaks_for(sender, of_host))
		return ss_because(reason, "Origin-Host '%s' is outside Origin-Realm, under a realm of %s",
				  SS_PRINTABLE(d->origin_host), of_host->name);
	if (!ss_is_home(m->called.owner))
		return ss_because(reason, "Destination-Realm '%s' is not home's", SS_PRINTABLE(d->destination_realm));
	return !ss_comes_via(sender, m->link) &&
	       ss_because(reason, "%s does not come via interconnect %s", sender->name, m->link->name);
}

static bool is_allowed(const struct ss_message *m, uint32_t application)
{
	const struct ss_diameter_policy *p = diameter_policy(m->policy);

	for (unsigned int i = 0; i < p->n_applications; i++) {
		if (p->applications[i].id == application &&
		    (!p->applications[i].link || p->applications[i].link == m->link))
			return true;
	}
	return false;
}

/* Of other applications we know little, but S6a's commands must not escape their rules under another id. */
static bool may_be_its_command(const struct ss_diameter *d)
{
	if (d->application == SS_APPLICATION_S6A)
		return ss_diameter_is_s6a(d);
	if (d->application == SS_APPLICATION_S13)
		return d->command == SS_ECR;
	if (d->application == SS_APPLICATION_S7A &&
	    (d->command == SS_IDR || d->command == SS_DSR || d->command == SS_RSR))
		return true;
	return d->command < SS_ULR || d->command > SS_NOR;
}

static bool diameter_cat1(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter *d = &diameter(m)->wire;

	if (!diameter(m)->is_request || ss_diameter_is_between_peers(d))
		return false;
	if (ss_diameter_is_s6a(d))
		return diameter(m)->invoke.category == SS_CAT_1 &&
		       ss_because(reason, "%s is configured as internal to a network", diameter(m)->name);
	if (d->application == SS_APPLICATION_BASE)
		return ss_because(reason, "command %u of the base protocol is not one between peers", d->command);
	if (d->application != SS_APPLICATION_S6A && !is_allowed(m, d->application))
		return ss_because(reason, "application %u is not allowed from outside", d->application);
	return !may_be_its_command(d) &&
	       ss_because(reason, "command %u is not one of application %u", d->command, d->application);
}

static bool resets_others(const struct ss_message *m, struct ss_reason *reason)
{
	struct ss_span rest = diameter(m)->wire.avps;
	struct ss_avp avp;

	while (ss_avp_take(&rest, &avp)) {
		ss_number prefix = avp.id == SS_AVP_USER_ID ? ss_number_from_digits(avp.data) : 0;
		const struct ss_operator *owner = prefix ? ss_imsi_owner(m->policy, prefix) : NULL;

		if (prefix && (ss_is_home(owner) || !ss_speaks_for(m->calling.owner, owner)))
			return ss_because(reason, "RSR names IMSIs of %s, from %s", ss_operator_name(owner),
					  ss_sender_name(m));
	}
	return false;
}

static bool diameter_cat2(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_operator *owner;

	if (diameter(m)->invoke.category != SS_CAT_2)
		return false;
	if (ss_is_s6a_request(m, SS_RSR) && resets_others(m, reason))
		return true;
	if (!m->imsi)
		return false;
	owner = ss_imsi_owner(m->policy, m->imsi);
	if (ss_is_home(owner))
		return ss_because(reason, "%s about a home subscriber, from %s", diameter(m)->name, ss_sender_name(m));
	return !ss_speaks_for(m->calling.owner, owner) &&
	       ss_because(reason, "%s about a subscriber of %s, from %s", diameter(m)->name, ss_operator_name(owner),
			  ss_sender_name(m));
}

static bool diameter_cat3(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_operator *owner;

	if (diameter(m)->invoke.category != SS_CAT_3)
		return false;
	owner = ss_imsi_owner(m->policy, m->imsi);
	if (m->imsi && !ss_is_home(owner))
		return ss_because(reason, "%s about a subscriber of %s, not of home", diameter(m)->name,
				  ss_operator_name(owner));
	return ss_check_nodes_are_senders(m, m->invokes, reason);
}

static bool diameter_orphan(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter_message *d = diameter(m);

	if (d->is_request || d->request || !d->wire.is_whole || ss_diameter_is_between_peers(&d->wire))
		return false;
	return ss_because(reason, "%s %s", d->name,
			  d->is_strangers ? "from another network than the one that was asked" :
			  d->is_misrouted ? "from another side or interconnect than its request went to" :
					    "that belongs to no open request");
}

static bool diameter_service(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_operator *sender = m->calling.owner;

	return diameter(m)->invoke.id >= 0 && ss_is_partner(sender) && !(sender->services & 1 << SS_SERVICE_ROAMING) &&
	       ss_because(reason, "%s needs service roaming, which %s lacks", diameter(m)->name, sender->name);
}

/* Whether the record has Diameter nodes, in the sender's network if it is a home subscriber's, and none is this host.
 */
static bool is_other_host(const struct ss_message *m, bool is_guest)
{
	const struct ss_subscriber *record = ss_record_of(m, m->imsi, is_guest);
	bool has_host = false;

	for (enum ss_domain i = 0; record && i < SS_NUM_DOMAINS; i++) {
		ss_number node = record->nodes[i];

		if (!ss_is_host_node(node))
			continue;
		if (ss_node_is_host(node, diameter(m)->wire.origin_host))
			return false;
		has_host |= is_guest || (ss_place_holds(&m->state->subscribers, record, i, ss_state_now(m->state)) &&
					 ss_speaks_for(m->calling.owner, ss_node_owner(m->policy, node)));
	}
	return has_host;
}

static bool diameter_hss(const struct ss_message *m, struct ss_reason *reason)
{
	return diameter(m)->invoke.category == SS_CAT_2 && is_other_host(m, true) &&
	       ss_because(reason, "%s from %s, but another HSS accepted the guest", diameter(m)->name,
			  SS_PRINTABLE(diameter(m)->wire.origin_host));
}

static bool diameter_mme(const struct ss_message *m, struct ss_reason *reason)
{
	return (ss_is_s6a_request(m, SS_PUR) || ss_is_s6a_request(m, SS_NOR)) && is_other_host(m, false) &&
	       ss_because(reason, "%s from %s, but another node of %s registered the subscriber", diameter(m)->name,
			  SS_PRINTABLE(diameter(m)->wire.origin_host), ss_sender_name(m));
}

static bool gives_our_number(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter_message *d = diameter(m);

	return ss_diameter_is_s6a(&d->wire) && d->invoke.category != SS_CAT_3 &&
	       ss_gives_our_number(m, d->name, d->wire.msisdn, reason);
}

static bool diameter_origin_host(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_diameter *d = &diameter(m)->wire;
	const struct ss_operator *of_host;

	if (!ss_is_diameter_request(m) || !d->origin_host.len || !d->origin_realm.len || host_is_in_realm(d))
		return false;
	/* Another operator's is for `diameter-realm`. */
	of_host = ss_host_owner(m->policy, d->origin_host);
	return (!of_host || ss_speaks_for(m->calling.owner, of_host)) &&
	       ss_because(reason, "Origin-Host '%s' is outside Origin-Realm '%s'", SS_PRINTABLE(d->origin_host),
			  SS_PRINTABLE(d->origin_realm));
}

const struct ss_rule ss_rules_diameter[] = {
	{ "identity-mismatch", .message = gives_our_number, .invoke = ss_serves_from_doubtful_node },
	{ "diameter-realm", 49, SS_DROP, 0, diameter_realm, NULL,
	  "A Diameter request that is not from a partner to home",
	  "The sender of an LTE request has no agreement with us, uses our name or another network's, came by a route "
	  "that it does not use, or wants us to carry the request elsewhere." },
	{ "diameter-cat1", 50, SS_DROP, 0, diameter_cat1, NULL,
	  "A Diameter application or command that is not for roaming",
	  "The request belongs inside one network. From outside, such requests are used to read subscribers' data and "
	  "whereabouts." },
	{ "diameter-cat2", 51, SS_DROP, 0, diameter_cat2, NULL,
	  "An HSS's request about a subscriber who is not the sender's",
	  "A network gave an order about an LTE subscriber who is not its own. That can locate the subscriber, change "
	  "their services or cut them off." },
	{ "diameter-cat3", 52, SS_DROP, 0, diameter_cat3, NULL,
	  "An MME's request about a stranger, or for another network",
	  "A network spoke for an LTE subscriber who is not ours, or in another network's name, for example to get "
	  "that network's encryption keys." },
	{ "diameter-orphan", 53, SS_DROP, SS_RULE_GRACE, diameter_orphan, NULL, "A Diameter answer to no request",
	  "An answer came to something that we never asked, or from where we did not ask. It is forged or very late, "
	  "or someone is using our name." },
	{ "diameter-service", 54, SS_DROP, SS_RULE_WHITELIST, diameter_service, NULL,
	  "S6a from a partner without roaming",
	  "A partner whose agreement does not cover roaming sent an LTE roaming request." },
	{ "diameter-session-id", 55, SS_MONITOR, 0, ss_diameter_session_id, NULL,
	  "A Session-Id that is not in the standard's form",
	  "The request's reference does not begin with its sender's name, as it should. Some equipment does that, and "
	  "so do tools that forge requests." },
	{ "diameter-host-name", 56, SS_MONITOR, 0, ss_diameter_host_name, NULL, "A host or realm that is no host name",
	  "A name in the request has characters or a length that names cannot have. It is a slip in a partner's "
	  "settings, or an attempt to confuse the receiver." },
	{ "diameter-avp-count", 57, SS_MONITOR, 0, ss_diameter_avp_count, NULL,
	  "Too few or too many of an AVP for the command",
	  "The request lacks a part that it must have, or repeats one. With a repeated part, the firewall and the "
	  "receiver may each read another." },
	{ "diameter-avp-denied", 58, SS_DROP, 0, ss_diameter_avp_denied, NULL,
	  "An AVP or value that the configuration denies",
	  "The request has a part that we have chosen not to accept from outside." },
	{ "diameter-hss", 59, SS_MONITOR, SS_RULE_SHARED, diameter_hss, NULL,
	  "A request from another HSS than the guest's",
	  "An order about an LTE visitor did not come from the node that looks after them." },
	{ "diameter-mme", 60, SS_MONITOR, SS_RULE_SHARED, diameter_mme, NULL,
	  "A request from another MME than the subscriber's",
	  "A request about our LTE subscriber came from the right network, but not from the node that serves them." },
	{ "diameter-origin-host", 1001, SS_MONITOR, 0, diameter_origin_host, NULL,
	  "Origin-Host lies outside Origin-Realm",
	  "The sending node has a name that is not under its network's. Some partners use internal names, and so do "
	  "tools that forge requests." },
	{ 0 },
};
