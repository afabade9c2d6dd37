/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes subscribers, ourselves or the senders out of an event. In doubt, a number counts as a subscriber's. */
#include <ctype.h>
#include <string.h>

#include "policy/diameter.h"
#include "report/event.h"

/* Number portability may put a routing prefix before a number. */
#define TAIL 1000000
/* A shorter run of digits in a reason is a count, a code or a network's prefix. */
#define MIN_SUBSCRIBER_DIGITS 7

static bool same_tail(ss_number a, ss_number b)
{
	return a && b && ss_number_value(a) % TAIL == ss_number_value(b) % TAIL;
}

/* An HLR is addressed by its subscriber's IMSI or MSISDN, and may answer from that address. */
static bool names_subscriber(const struct ss_message *m, const struct ss_party *party, const struct ss_address *address,
			     bool was_dialled)
{
	bool by_imsi = m->history && m->history->imsi, by_msisdn = false;

	if (address->plan == SS_PLAN_E212 || address->plan == SS_PLAN_E214 || party->plan == SS_PLAN_E212 ||
	    party->plan == SS_PLAN_E214 || (m->history && same_tail(party->number, m->history->msisdn)))
		return true;
	if (m->history &&
	    (same_tail(party->number, m->history->imsi) || same_tail(party->number, m->history->reference)))
		return true;
	ss_for_each_invoke (invoke, m) {
		if (same_tail(party->number, invoke->msisdn))
			return true;
		/* GT formats 1 and 2 do not mark a number that is made from an IMSI. */
		for (unsigned int i = 0; i < invoke->n_subjects; i++) {
			if (same_tail(party->number, invoke->subjects[i]))
				return true;
		}
		by_imsi |= invoke->n_subjects;
		by_msisdn |= invoke->msisdn && !invoke->n_subjects;
	}
	return was_dialled && (by_msisdn || !by_imsi) && (!address->ssn || address->ssn == SS_SSN_HLR);
}

static bool is_node(const struct ss_message *m, ss_number number)
{
	ss_for_each_invoke (invoke, m) {
		ss_for_each_field (f, &m->fields, invoke->component) {
			if (f->value == number && f->kind >= SS_F_VLR && f->kind <= SS_F_TO_CENTRE)
				return true;
		}
	}
	return false;
}

static void replace(char *text, const struct ss_privacy *privacy)
{
	char digits[SS_NUMBER_DIGITS + 1];
	ss_number number;

	OSMO_STRLCPY_ARRAY(digits, text);
	number = ss_number_from_str(digits);
	if (number)
		ss_subscriber_str_buf(text, privacy, number);
	else if (*text)
		osmo_strlcpy(text, "anon", SS_NUMBER_STR_SIZE);
}

static void scrub_reason(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	struct osmo_strbuf sb = { .buf = event->reason, .len = sizeof(event->reason) };

	for (const char *in = verdict->reason.text; *in;) {
		/* A number that does not decode is shown with hexadecimal digits. */
		size_t len = isdigit((unsigned char)*in) ? strspn(in, "0123456789ABCDEF") : 1;
		char word[SS_NUMBER_STR_SIZE];

		osmo_strlcpy(word, in, OSMO_MIN(len + 1, sizeof(word)));
		if (len >= MIN_SUBSCRIBER_DIGITS && strcmp(word, event->calling.gt) != 0 &&
		    !is_node(verdict->message, ss_number_from_str(word)))
			replace(word, &verdict->message->policy->privacy);
		OSMO_STRBUF_PRINTF(sb, "%s", word);
		in += len;
	}
}

/* A sender can write anything there, an IMSI too. */
static void scrub_name(char *name)
{
	while (*name) {
		size_t digits = strspn(name, "0123456789");

		if (digits >= MIN_SUBSCRIBER_DIGITS)
			memset(name, 'x', digits);
		name += digits ? digits : 1;
	}
}

void ss_event_pseudonymise(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_privacy *privacy = &m->policy->privacy;
	const struct ss_sccp *sccp = &m->envelope.sccp;
	/* Where the query was stopped or missed, nothing shows which address our HLR answers from. */
	bool may_answer_as_dialled = m->history_unknown && m->direction != SS_INBOUND;

	scrub_name(event->calling.host);
	scrub_name(event->calling.realm);
	scrub_name(event->called.host);
	scrub_name(event->called.realm);
	replace(event->imsi, privacy);
	replace(event->msisdn, privacy);
	if (names_subscriber(m, &m->calling, &sccp->calling, sccp->kind == SS_SCCP_RETURNED || may_answer_as_dialled))
		replace(event->calling.gt, privacy);
	if (names_subscriber(m, &m->called, &sccp->called, !m->history))
		replace(event->called.gt, privacy);
	if (verdict->n_findings)
		scrub_reason(event, verdict);
}

/* Also where it has no owner, since its address gives the wrong plan or nature. */
static bool looks_like_ours(const struct ss_policy *policy, ss_number number)
{
	const ss_number readings[] = { number, ss_number_concat(policy->home_calling_code, number) };
	static const enum ss_plan plans[] = { SS_PLAN_E164, SS_PLAN_E212, SS_PLAN_E214 };

	for (size_t i = 0; number && i < ARRAY_SIZE(readings) * ARRAY_SIZE(plans); i++) {
		if (ss_is_home(ss_party_of_number(policy, readings[i % 2], plans[i / 2]).owner))
			return true;
	}
	return false;
}

/* A forged one need not lie in its message's realm. */
static const struct ss_operator *owner_of_host(const struct ss_policy *policy, const char *host)
{
	const struct ss_realm *realm = NULL;

	for (const char *tail = host; *tail && !realm; tail++) {
		if (tail == host || tail[-1] == '.')
			realm = ss_realm_by_name(&policy->diameter->realms,
						 (struct ss_span){ (const uint8_t *)tail, strlen(tail) });
	}
	return ss_realm_owner(realm);
}

/* Either end may bear an address of the other side's. */
static void omit_party(struct ss_event_party *party, const struct ss_policy *policy, const struct ss_party *known,
		       bool is_our_end)
{
	const struct ss_operator *of_host = owner_of_host(policy, party->host);
	bool is_ours = party->is_home || (!known->owner && looks_like_ours(policy, known->number));
	bool has_our_address = is_ours || ss_is_home(of_host);
	bool has_their_address =
		(!is_ours && (*party->gt || *party->realm || *party->host)) || (of_host && !of_host->is_home);

	if (policy->privacy.omit & ((is_our_end || has_our_address ? SS_OMIT_IDENTITY : 0) |
				    (!is_our_end || has_their_address ? SS_OMIT_ORIGINS : 0)))
		*party = (struct ss_event_party){ .ssn = party->ssn, .is_home = party->is_home };
}

void ss_event_redact(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_policy *policy = verdict->message->policy;
	const struct ss_label *label = &verdict->message->envelope.label;
	unsigned int omit = policy->privacy.omit;

	if (!omit)
		return;
	/* A reason names networks and numbers, and some give counts. */
	if (verdict->n_findings)
		OSMO_STRLCPY_ARRAY(event->reason, ss_rule_description(policy, verdict->rule));
	if (omit & SS_OMIT_VOLUMES)
		event->frame = 0;
	if (omit == SS_OMIT_VOLUMES)
		return;
	omit_party(&event->calling, policy, &verdict->message->calling, event->direction != SS_INBOUND);
	omit_party(&event->called, policy, &verdict->message->called, event->direction != SS_OUTBOUND);
	if (label->has_opc && omit & (ss_is_home_point_code(policy, label->opc) ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS))
		*event->calling.pc = '\0';
	if (label->has_dpc && omit & (ss_is_home_point_code(policy, label->dpc) ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS))
		*event->called.pc = '\0';
	/* A link's name shows both of its ends, and a subscriber's number a network. */
	event->capture = NULL;
	*event->interconnect = *event->asp = *event->remote_ip = '\0';
	if (!policy->privacy.has_pseudonyms)
		*event->imsi = *event->msisdn = '\0';
}
