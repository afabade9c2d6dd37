/* SPDX-License-Identifier: GPL-2.0-or-later */
/* One line: the verdict and why, then who sent what, about whom. */
#include <string.h>

#include "event/text.h"

static void put_party(struct osmo_strbuf *sb, const char *preposition, const struct ss_event_party *party)
{
	const char *owner = *party->operator_name ? party->operator_name : ss_operator_name(NULL);

	if (*party->gt || *party->host || *party->realm)
		OSMO_STRBUF_PRINTF(*sb, " %s %s (%s)", preposition, ss_event_party_name(party), owner);
	else if (*party->pc)
		OSMO_STRBUF_PRINTF(*sb, " %s PC %s", preposition, party->pc);
	if (party->ssn && (*party->gt || *party->pc))
		OSMO_STRBUF_PRINTF(*sb, " SSN %u", party->ssn);
}

static void put_detail(struct osmo_strbuf *sb, const char *label, const char *text)
{
	if (*text)
		OSMO_STRBUF_PRINTF(*sb, "%s %s", label, text);
}

/* Its GT, or else its Diameter host or realm, or else its point code. */
const char *ss_event_party_name(const struct ss_event_party *party)
{
	return *party->gt ? party->gt : *party->host ? party->host : *party->realm ? party->realm : party->pc;
}

/* An event has no control character from the wire. */
void ss_finding_line(char *buf, size_t size, const struct ss_event *event)
{
	struct osmo_strbuf sb = { .buf = buf, .len = size };
	char rules[sizeof(event->rules)], *rest = rules;
	const char *separator = "; also ", *rule;

	OSMO_STRBUF_PRINTF(sb, "%s", ss_action_name(event->action));
	if (*event->rule)
		OSMO_STRBUF_PRINTF(sb, " %s: %s", event->rule, event->reason);
	OSMO_STRBUF_PRINTF(sb, "; %s %s", get_value_string(ss_direction_names, event->direction), event->what);
	put_party(&sb, "from", &event->calling);
	put_party(&sb, "to", &event->called);
	if (event->cic >= 0)
		OSMO_STRBUF_PRINTF(sb, ", CIC %d", event->cic);
	put_detail(&sb, ", IMSI", event->imsi);
	put_detail(&sb, ", MSISDN", event->msisdn);
	put_detail(&sb, ", interconnect", event->interconnect);
	put_detail(&sb, ", ASP", event->asp);
	OSMO_STRLCPY_ARRAY(rules, event->rules);
	while ((rule = strsep(&rest, " "))) {
		if (!strcmp(rule, event->rule))
			continue;
		OSMO_STRBUF_PRINTF(sb, "%s%s", separator, rule);
		separator = ", ";
	}
	put_detail(&sb, "; returned", event->returned);
	put_detail(&sb, "; enforce would", ss_event_enforce_verdict(event));
	put_detail(&sb, " by", ss_event_enforce_rule(event));
}
