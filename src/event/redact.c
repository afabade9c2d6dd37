/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Takes subscribers, ourselves or the senders out of an event. In doubt, a number counts as a subscriber's. */
#include <ctype.h>
#include <string.h>

#include "core/protocol.h"
#include "event/event.h"

/* A shorter run of digits in a reason is a count, a code or a network's prefix. */
#define MIN_SUBSCRIBER_DIGITS 7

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
	const struct ss_message *m = verdict->message;
	struct osmo_strbuf sb = { .buf = event->reason, .len = sizeof(event->reason) };

	for (const char *in = verdict->reason.text; *in;) {
		/* A number that does not decode is shown with hexadecimal digits. */
		size_t len = isdigit((unsigned char)*in) ? strspn(in, "0123456789ABCDEF") : 1;
		char word[SS_NUMBER_STR_SIZE];

		osmo_strlcpy(word, in, OSMO_MIN(len + 1, sizeof(word)));
		if (len >= MIN_SUBSCRIBER_DIGITS && strcmp(word, event->calling.gt) != 0 &&
		    !(m->protocol->names_node && m->protocol->names_node(m, ss_number_from_str(word))))
			replace(word, &m->policy->privacy);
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

	scrub_name(event->calling.host);
	scrub_name(event->calling.realm);
	scrub_name(event->called.host);
	scrub_name(event->called.realm);
	replace(event->imsi, privacy);
	replace(event->msisdn, privacy);
	if (event->calling.names_subscriber)
		replace(event->calling.gt, privacy);
	if (event->called.names_subscriber)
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

/* Either end may bear an address of the other side's. */
static void omit_party(struct ss_event_party *party, const struct ss_policy *policy, const struct ss_party *known,
		       bool is_our_end)
{
	/* A forged one need not lie in its message's realm. */
	const struct ss_operator *of_host = ss_host_owner(policy, ss_span_of_text(party->host));
	bool is_ours = party->is_home || (!known->owner && looks_like_ours(policy, known->number));
	bool has_our_address = is_ours || ss_is_home(of_host);
	bool has_their_address =
		(!is_ours && (*party->gt || *party->realm || *party->host)) || (of_host && !of_host->is_home);

	if (policy->privacy.omit & ((is_our_end || has_our_address ? SS_OMIT_IDENTITY : 0) |
				    (!is_our_end || has_their_address ? SS_OMIT_ORIGINS : 0)))
		*party = (struct ss_event_party){ .ssn = party->ssn,
						  .is_home = party->is_home,
						  .pc_is_home = party->pc_is_home };
}

void ss_event_redact(struct ss_event *event, const struct osmo_sigscreen_verdict *verdict)
{
	const struct ss_policy *policy = verdict->message->policy;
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
	if (omit & (event->calling.pc_is_home ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS))
		*event->calling.pc = '\0';
	if (omit & (event->called.pc_is_home ? SS_OMIT_IDENTITY : SS_OMIT_ORIGINS))
		*event->called.pc = '\0';
	/* A link's name shows both of its ends, and a subscriber's number a network. */
	event->capture = NULL;
	*event->interconnect = *event->asp = *event->remote_ip = '\0';
	if (!policy->privacy.has_pseudonyms)
		*event->imsi = *event->msisdn = '\0';
}
