/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Who may send at all: FS.11 B.3.3.1 and B.3.3.5. */
#include "proto/ss7/rules/rules.h"

static bool gt_own(const struct ss_message *m, struct ss_reason *reason)
{
	return ss_is_home(m->calling.owner) && ss_because(reason, "calling GT is home's own");
}

static bool gt_not_partner(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_operator *sender = m->calling.owner;

	if (ss_is_home(sender) || ss_is_partner(sender) || ss_is_admitted_sms(m, NULL))
		return false;
	return sender ? ss_because(reason, "%s has no agreement", sender->name) :
			ss_because(reason, "no operator owns the calling GT");
}

/* `whitelisted` holds only for an entry that is more specific than the blacklist's. */
static bool gt_blacklist(const struct ss_message *m, struct ss_reason *reason)
{
	enum ss_sccp_kind kind = ss7(m)->envelope.sccp.kind;
	const struct ss_ban *ban;

	if (kind != SS_SCCP_DATA && kind != SS_SCCP_CONNECTION)
		return false;
	if (m->lists.blacklisted && !m->whitelisted)
		return ss_because(reason, "calling GT is blacklisted");
	ban = ss_ban_find(&m->state->bans, m->calling.number, ss_state_now(m->state));
	return ban && ss_because(reason, "calling GT is blacklisted for %u s more, by %s",
				 ban->entry.expires - ss_state_now(m->state), ban->cause);
}

/* `sms` covers the way to a phone, and `roaming` also the way from one. */
static bool lacks_service(const struct ss_message *m, bool is_sms, const char *what, struct ss_reason *reason)
{
	const struct ss_operator *sender = m->calling.owner;
	enum ss_service needed = SS_SERVICE_ROAMING;

	if (!ss_is_partner(sender) || ss7(m)->context.application == SS_APP_UNKNOWN)
		return false;
	if (ss7(m)->context.application == SS_APP_CAP)
		needed = SS_SERVICE_CAMEL;
	else if (is_sms && !(sender->services & 1 << SS_SERVICE_ROAMING))
		needed = SS_SERVICE_SMS;
	return !(sender->services & 1 << needed) && !ss_is_admitted_sms(m, NULL) &&
	       ss_because(reason, "%s needs service %s, which %s lacks", what, ss_service_names[needed], sender->name);
}

static bool gt_service_of_invoke(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	return lacks_service(m, ss_has_flag(invoke, SS_OP_SMS) && ss7_invoke(invoke)->sms != SS_SMS_MO, invoke->name,
			     reason);
}

/* In version 1 the dialogue's first operation stands for the context, and one context has both directions of SMS. */
static bool gt_service_of_context(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_dialogue *history = ss7(m)->history;
	struct ss_context context = ss7(m)->context;
	const struct ss_operation *first = history ? ss_operation_by_id(history->operation_id) : NULL;
	bool is_mo =
		(context.family == SS_MAP_MO_RELAY && context.version > 1) || (history && history->sms == SS_SMS_MO);

	if (m->n_invokes || ss7(m)->tcap_unread)
		return false;
	if (context.named)
		return lacks_service(m, ss_context_flags(context) & SS_OP_SMS && !is_mo, "this context", reason);
	if (first)
		return lacks_service(m, first->flags & SS_OP_SMS && !is_mo, "this dialogue", reason);
	return context.application == SS_APP_CAP && lacks_service(m, false, "CAP", reason);
}

static bool gt_interconnect(const struct ss_message *m, struct ss_reason *reason)
{
	const struct ss_operator *sender = m->calling.owner;

	return !ss_comes_via(sender, m->link) &&
	       ss_because(reason, "%s does not come via interconnect %s", sender->name, m->link->name);
}

const struct ss_rule ss_rules_sender[] = {
	{ "gt-blacklist", .message = gt_blacklist },
	{ "gt-own", 5, SS_DROP, SS_RULE_WHITELIST | SS_RULE_BY_SENDER | SS_RULE_SHOWS_FORGERY | SS_RULE_UNLESS_DIALLED,
	  gt_own, NULL, "A home GT sends from outside",
	  "A message from outside uses one of our own addresses as its sender, to be trusted as one of our nodes." },
	{ "gt-not-partner", 6, SS_DROP, SS_RULE_WHITELIST | SS_RULE_BY_SENDER | SS_RULE_UNLESS_DIALLED, gt_not_partner,
	  NULL, "The sender is no partner", "The sender has no roaming or SMS agreement with us." },
	{ "gt-service", 8, SS_DROP, SS_RULE_WHITELIST | SS_RULE_UNLESS_DIALLED, gt_service_of_context,
	  gt_service_of_invoke, "The partner lacks the service",
	  "A partner uses a service that its agreement does not cover." },
	{ "gt-interconnect", 9, SS_DROP, SS_RULE_BY_SENDER | SS_RULE_SHOWS_FORGERY, gt_interconnect, NULL,
	  "The sender came by another interconnect than agreed",
	  "A partner's address arrived by a route that the partner does not use, so someone else may be using it." },
	{ 0 },
};
