/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes subscribers, ourselves or the senders out of an event. In doubt, a number counts as a subscriber's. */
#include <ctype.h>
#include <string.h>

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
	bool knows_subject = m->history && (m->history->imsi || m->history->msisdn);

	if (address->plan == SS_PLAN_E212 || address->plan == SS_PLAN_E214 || party->plan == SS_PLAN_E212 ||
	    party->plan == SS_PLAN_E214 || (m->history && same_tail(party->number, m->history->msisdn)))
		return true;
	ss_for_each_invoke (invoke, m) {
		if (same_tail(party->number, invoke->msisdn))
			return true;
		knows_subject |= invoke->n_subjects || invoke->msisdn;
	}
	return was_dialled && !knows_subject && (!address->ssn || address->ssn == SS_SSN_HLR);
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

void ss_event_pseudonymise(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_message *m = verdict->message;
	const struct ss_privacy *privacy = &m->policy->privacy;
	const struct ss_sccp *sccp = &m->envelope.sccp;

	replace(event->imsi, privacy);
	replace(event->msisdn, privacy);
	if (names_subscriber(m, &m->calling, &sccp->calling, sccp->kind == SS_SCCP_RETURNED))
		replace(event->calling.gt, privacy);
	if (names_subscriber(m, &m->called, &sccp->called, !m->history))
		replace(event->called.gt, privacy);
	if (verdict->n_findings)
		scrub_reason(event, verdict);
}

static void omit_party(struct ss_event_party *party, bool is_our_end, unsigned int omit)
{
	if (omit & (is_our_end ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS) || (party->is_home && omit & SS_OMIT_IDENTITY))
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
	omit_party(&event->calling, event->direction != SS_INBOUND, omit);
	omit_party(&event->called, event->direction != SS_OUTBOUND, omit);
	if (omit & SS_OMIT_IDENTITY && label->has_opc && ss_is_home_point_code(policy, label->opc))
		*event->calling.pc = '\0';
	/* A link's name shows both of its ends, and a subscriber's number a network. */
	event->capture = NULL;
	*event->interconnect = *event->asp = *event->remote_ip = '\0';
	if (!policy->privacy.has_pseudonyms)
		*event->imsi = *event->msisdn = '\0';
}
