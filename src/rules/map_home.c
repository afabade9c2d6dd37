/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Category 2, which only a guest's home network may send: FS.11 B.3.1.2 and B.3.1.7. */
#include "rules/rule.h"

static ss_number naming_msisdn(const struct ss_invoke *invoke)
{
	return ss_has_flag(invoke, SS_OP_BY_MSISDN) ? invoke->msisdn : 0;
}

static bool map_cat2a(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	/* An alert may be about a number that was ported out of our range. */
	bool is_alert = ss_is_map(invoke, SS_MAP_ALERT_CENTRE) || ss_is_map(invoke, SS_MAP_ALERT_CENTRE_V1);

	if (invoke->class.category != SS_CAT_2)
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_is_home(ss_imsi_owner(m->policy, invoke->subjects[i])))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a home subscriber, from %s", ss_invoke_name(m, invoke),
				  ss_sender_name(m));
	}
	return !is_alert && ss_is_home(ss_owner(m->policy, naming_msisdn(invoke))) &&
	       ss_because(reason, "%s about a home number, from %s", ss_invoke_name(m, invoke), ss_sender_name(m));
}

static bool map_cat2b(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_number msisdn = naming_msisdn(invoke);

	if (invoke->class.category != SS_CAT_2)
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		const struct ss_operator *owner = ss_imsi_owner(m->policy, invoke->subjects[i]);

		if (ss_same(owner, m->calling.owner))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a subscriber of %s, from %s", ss_invoke_name(m, invoke),
				  ss_operator_name(owner), ss_sender_name(m));
	}
	if (msisdn)
		return !ss_in_country_of(m->policy, msisdn, &m->calling) &&
		       ss_because(reason, "%s about a number of another country, from %s", ss_invoke_name(m, invoke),
				  ss_sender_name(m));
	if (invoke->n_subjects || m->history_unknown || ss_is_map(invoke, SS_MAP_RESET) ||
	    (ss_is_map(invoke, SS_MAP_INFORM_CENTRE) && ss_we_opened(m)))
		return false;
	return ss_because(reason, "%s names no subscriber", ss_invoke_name(m, invoke));
}

static bool map_reset(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!ss_is_map(invoke, SS_MAP_RESET))
		return false;
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_HLR_ID && !ss_same(ss_imsi_owner(m->policy, f->value), m->calling.owner))
			return ss_because(reason, "reset of HLR id %s of %s, from %s", SS_NUMBER_STR(f->value),
					  ss_operator_name(ss_imsi_owner(m->policy, f->value)), ss_sender_name(m));
	}
	return ss_check_nodes_are_senders(m, invoke, reason);
}

static bool may_serve(const struct ss_message *m, const struct ss_invoke *invoke, const struct ss_operator *scf)
{
	if (!invoke->n_subjects || ss_is_map(invoke, SS_MAP_RESET))
		return ss_same(scf, m->calling.owner);
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_same(scf, ss_imsi_owner(m->policy, invoke->subjects[i])))
			return false;
	}
	return true;
}

static bool map_gsmscf(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_for_each_field (f, &m->fields, invoke->component) {
		if (f->kind == SS_F_GSMSCF && !may_serve(m, invoke, ss_owner(m->policy, f->value)))
			return ss_because(reason, "%s sets gsmSCF %s of %s, not of the subscriber's network",
					  ss_invoke_name(m, invoke), SS_NUMBER_STR(f->value),
					  ss_operator_name(ss_owner(m->policy, f->value)));
	}
	return false;
}

const struct ss_rule ss_rules_map_home[] = {
	{ "map-cat2a", SS_DROP, 0, NULL, map_cat2a, "Category 2 about a home subscriber",
	  "Another network gave an order about one of our subscribers that only we may give. It could locate them, "
	  "change their services or cut them off." },
	{ "map-cat2b", SS_DROP, 0, NULL, map_cat2b, "Category 2 from another network than the subscriber's",
	  "An order about a visitor came from someone other than the visitor's own network." },
	{ "map-reset", SS_DROP, 0, NULL, map_reset, "A reset in another network's name",
	  "Someone announced the restart of another network's subscriber database, which makes all its visitors "
	  "register again." },
	{ "map-gsmscf", SS_DROP, SS_RULE_WHITELIST, NULL, map_gsmscf, "Subscriber data names a third party's gsmSCF",
	  "A visitor's calls were to be put under the control of a third party, who could then divert or intercept "
	  "them." },
	{ 0 },
};
