/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Category 2, which only a guest's home network may send: FS.11 B.3.1.2 and B.3.1.7. */
#include "proto/ss7/rules/rules.h"

static ss_number naming_msisdn(const struct ss_invoke *invoke)
{
	if (ss_is_alert(invoke) && ss_number_is_dummy(invoke->msisdn))
		return 0;
	return ss_has_flag(invoke, SS_OP_BY_MSISDN) ? invoke->msisdn : 0;
}

static bool map_cat2a(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	struct ss_subscriber *records[SS_MAX_PER_MSISDN];
	ss_number msisdn;

	if (invoke->category != SS_CAT_2)
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_is_home_imsi(m->policy, invoke->subjects[i]))
			continue;
		reason->imsi = invoke->subjects[i];
		return ss_because(reason, "%s about a home subscriber, from %s", invoke->name, ss_sender_name(m));
	}
	/* An alert may be about a number that was ported out of our range. */
	msisdn = ss_is_alert(invoke) ? 0 : ss_as_dialled(m->policy, naming_msisdn(invoke));
	return msisdn && (ss_is_home_number(m->policy, msisdn) || ss_records_of_msisdn(m, msisdn, false, records)) &&
	       ss_because(reason, "%s about a home number, from %s", invoke->name, ss_sender_name(m));
}

static bool is_anothers(const struct ss_message *m, const struct ss_invoke *invoke, ss_number imsi,
			struct ss_reason *reason)
{
	if (ss_is_senders_imsi(m, imsi))
		return false;
	reason->imsi = imsi;
	return ss_because(reason, "%s about a subscriber of %s, from %s", invoke->name,
			  ss_operator_name(ss_imsi_owner(m->policy, imsi)), ss_sender_name(m));
}

/* A number shows only a country, unless an inbound roamer has it. Our node may then pick any roamer that does, whereas
 * an alert does nothing to a subscriber. */
static bool number_is_anothers(const struct ss_message *m, const struct ss_invoke *invoke, ss_number msisdn,
			       struct ss_reason *reason)
{
	struct ss_subscriber *guests[SS_MAX_PER_MSISDN];
	unsigned int n = ss_records_of_msisdn(m, msisdn, true, guests);

	for (unsigned int i = 0; i < n; i++) {
		if (ss_is_alert(invoke) ? ss_is_senders_imsi(m, guests[i]->imsi) :
					  is_anothers(m, invoke, guests[i]->imsi, reason))
			return !ss_is_alert(invoke);
	}
	if (n && !ss_is_alert(invoke))
		return n == SS_MAX_PER_MSISDN &&
		       ss_because(reason, "%s about a number that too many roamers share, from %s", invoke->name,
				  ss_sender_name(m));
	if (ss_in_country_of(m->policy, msisdn, &m->calling))
		return false;
	reason->flags = ss_is_alert(invoke) ? SS_RULE_SHARED : 0;
	return ss_because(reason, "%s about a number of another country, from %s", invoke->name, ss_sender_name(m));
}

static bool names_nobody(const struct ss_message *m, const struct ss_invoke *invoke)
{
	/* It can also name a phone by LMSI or IMEI, and the receiver goes by that. */
	if (ss_is_map(invoke, SS_MAP_SUBSCRIBER_LOCATION))
		return !ss_invoke_field(m, invoke, SS_F_IMSI);
	return !invoke->n_subjects && !ss7(m)->history_unknown && !ss_is_map(invoke, SS_MAP_RESET) &&
	       !(ss_is_map(invoke, SS_MAP_INFORM_CENTRE) && ss_we_opened(m));
}

static bool map_cat2b(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (invoke->category != SS_CAT_2)
		return false;
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (is_anothers(m, invoke, invoke->subjects[i], reason))
			return true;
	}
	if (naming_msisdn(invoke))
		return number_is_anothers(m, invoke, invoke->msisdn, reason);
	return names_nobody(m, invoke) && ss_because(reason, "%s names no subscriber", invoke->name);
}

static bool map_reset(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	if (!ss_is_map(invoke, SS_MAP_RESET))
		return false;
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_HLR_ID && !ss_is_senders_imsi(m, f->value))
			return ss_because(reason, "reset of HLR id %s of %s, from %s", SS_NUMBER_STR(f->value),
					  ss_operator_name(ss_imsi_owner(m->policy, f->value)), ss_sender_name(m));
	}
	return ss_check_nodes_are_senders(m, invoke, reason);
}

/* A hub may stand between the visited network and its client's gsmSCF. */
static bool may_serve(const struct ss_message *m, const struct ss_invoke *invoke, ss_number scf)
{
	if (!invoke->n_subjects || ss_is_map(invoke, SS_MAP_RESET))
		return ss_is_senders(m, scf);
	for (unsigned int i = 0; i < invoke->n_subjects; i++) {
		if (!ss_speaks_for(ss_owner(m->policy, scf), ss_imsi_owner(m->policy, invoke->subjects[i])))
			return false;
	}
	return true;
}

static bool map_gsmscf(const struct ss_message *m, const struct ss_invoke *invoke, struct ss_reason *reason)
{
	ss_for_each_field (f, &ss7(m)->fields, ss7_invoke(invoke)->component) {
		if (f->kind == SS_F_GSMSCF && !may_serve(m, invoke, f->value))
			return ss_because(reason, "%s sets gsmSCF %s of %s, not of the subscriber's network",
					  invoke->name, SS_NUMBER_STR(f->value),
					  ss_operator_name(ss_owner(m->policy, f->value)));
	}
	return false;
}

const struct ss_rule ss_rules_map_home[] = {
	{ "map-cat2a", 19, SS_DROP, 0, NULL, map_cat2a, "Category 2 about a home subscriber",
	  "Another network gave an order about one of our subscribers that only we may give. It could locate them, "
	  "change their services or cut them off." },
	{ "map-cat2b", 20, SS_DROP, 0, NULL, map_cat2b, "Category 2 from another network than the subscriber's",
	  "An order about a visitor came from someone other than the visitor's own network." },
	{ "map-reset", 21, SS_DROP, 0, NULL, map_reset, "A reset in another network's name",
	  "Someone announced the restart of another network's subscriber database, which makes all its visitors "
	  "register again." },
	{ "map-gsmscf", 22, SS_DROP, SS_RULE_WHITELIST, NULL, map_gsmscf,
	  "Subscriber data names a third party's gsmSCF",
	  "A visitor's calls were to be put under the control of a third party, who could then divert or intercept "
	  "them." },
	{ 0 },
};
