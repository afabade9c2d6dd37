/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the dialogue that a message belongs to. Transaction ids alone prove nothing: they collide, and can be guessed.
 */
#include "proto/ss7/ss7.h"

/* A node may run several TCAP instances behind one GT, and may use an id again. Of the dialogues that a message could
 * belong to, it is given to the one that it fits best, and then to the newest. */
enum fit {
	POSSIBLE = 1 << 0,
	FITS_ADDRESS = 1 << 1,
	FITS_STAGE = 1 << 2, /* only a first answer has a dialogue portion */
	FITS_SSN = 1 << 3,
};

struct search {
	struct ss_message *m;
	struct ss_end from, to;
	uint32_t now;
	unsigned int best;
};

static void offer(struct search *s, struct ss_dialogue *d, unsigned int fit, bool from_opener)
{
	struct ss_message *m = s->m;

	if (!fit && !ss7(m)->history)
		ss7(m)->history = d;
	if (!fit || fit < s->best || (fit == s->best && d->opened_us < ss7(m)->dialogue->opened_us))
		return;
	s->best = fit;
	ss7(m)->history = ss7(m)->dialogue = d;
	ss7(m)->from_opener = from_opener;
}

static ss_number subject_of(const struct ss_dialogue *d)
{
	return d->imsi ? d->imsi : d->reference;
}

/* The first answer may come from another GT than the one that was dialled. */
static bool may_answer(const struct ss_message *m, const struct ss_dialogue *d, const struct ss_end *from)
{
	const struct ss_operator *sender = m->calling.owner, *addressed;
	const struct ss_policy *policy = m->policy;

	if (from->trusted)
		return true;
	if (!d->opener.trusted && !d->transit)
		return false;
	if (from->address == d->dialled)
		return true;
	if (d->dialled == d->msisdn && (ss_is_partner(sender) || m->lists.whitelisted))
		return true;
	addressed = ss_party_of_number(policy, d->dialled, d->dialled_plan).owner;
	/* An E.214 address stands for an IMSI, and operators may share an mgt-prefix or have none configured. */
	if (addressed && d->dialled_plan != SS_PLAN_E164 ? ss_speaks_for(sender, addressed) :
							   ss_is_senders(m, d->dialled))
		return true;
	if (subject_of(d))
		return !ss_is_home(sender) && ss_is_senders_imsi(m, subject_of(d));
	/* A number may have been ported to any network of its country. */
	return d->dialled_hlr && d->dialled_plan != SS_PLAN_E212 && ss_is_partner(sender) &&
	       ss_in_country_of(policy, d->dialled, &m->calling);
}

static unsigned int fit_from_answerer(const struct search *s, const struct ss_dialogue *d)
{
	const struct ss_end *from = &s->from;
	ss_tid tid = d->challenge ? d->real_tid : d->answerer.tid;
	bool has_portion = ss7(s->m)->tcap.context.named;
	bool known_address = from->address == d->dialled || (d->answerer.tid && from->address == d->answerer.address);
	unsigned int fit = POSSIBLE | (known_address ? FITS_ADDRESS : 0) | (s->to.ssn == d->opener.ssn ? FITS_SSN : 0);

	if (!d->answerer.tid)
		return may_answer(s->m, d, from) ? fit | (has_portion || !d->context.named ? FITS_STAGE : 0) : 0;
	if (from->trusted != d->answerer.trusted || (!from->trusted && !known_address) ||
	    (from->tid && tid && from->tid != tid))
		return 0;
	return fit | (has_portion ? 0 : FITS_STAGE);
}

static unsigned int fit_from_opener(const struct search *s, const struct ss_dialogue *d)
{
	const struct ss_end *from = &s->from;

	if (from->trusted != d->opener.trusted || from->address != d->opener.address ||
	    (from->tid && from->tid != d->opener.tid))
		return 0;
	return POSSIBLE | FITS_ADDRESS | (ss7(s->m)->tcap.context.named ? 0 : FITS_STAGE) |
	       (s->to.ssn == d->answerer.ssn ? FITS_SSN : 0);
}

/* A returned message was sent by the end that it is now addressed to, and so not from outside. */
static unsigned int fit_returned(const struct ss_dialogue *d, const struct ss_end *sender)
{
	return sender->trusted || d->transit ? POSSIBLE : 0;
}

static void search_openers(struct search *s, bool returned)
{
	struct ss_dialogue_walk walk =
		ss_dialogues_opened_by(&ss7_state(s->m->state)->dialogues, s->to.address, s->to.tid, s->now);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->opener.address == s->to.address && d->opener.tid == s->to.tid)
			offer(s, d, returned ? fit_returned(d, &d->opener) : fit_from_answerer(s, d), false);
	}
}

static void search_answerers(struct search *s, bool returned)
{
	struct ss_dialogue_walk walk =
		ss_dialogues_answered_by(&ss7_state(s->m->state)->dialogues, &s->to, s->from.address, s->now);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->answerer.tid == s->to.tid &&
		    (d->answerer.address == s->to.address || d->dialled == s->to.address))
			offer(s, d, returned ? fit_returned(d, &d->answerer) : fit_from_opener(s, d), true);
	}
}

/* An HLR may answer from the E.214 address or the MSISDN that it was reached by, whose owner says nothing of it. */
static void recognise_dialled(struct ss_message *m)
{
	const struct ss_dialogue *d = ss7(m)->dialogue;
	const struct ss_operator *owner;
	struct ss_lists lists;

	m->from_dialled =
		d && d->opener.trusted && !ss7(m)->from_opener && !m->link->trusted && m->calling.number == d->dialled;
	owner = m->from_dialled && d->dialled_hlr ? ss_imsi_owner(m->policy, subject_of(d)) : NULL;
	if (!owner || owner->is_home || ss_speaks_for(m->calling.owner, owner))
		return;
	m->calling.owner = owner;
	ss_lists_of(m->policy, &m->calling, ss_state_now(m->state), &lists);
	if (!m->lists.blacklisted)
		m->lists = lists;
	m->whitelisted = m->lists.whitelisted;
}

void ss_match_dialogue(struct ss_message *m)
{
	bool returned = ss_is_returned(m);
	struct search s = { m, ss_message_source(m), ss_message_destination(m), ss_state_now(m->state), 0 };

	if (returned)
		s.to.tid = ss7(m)->tcap.otid;
	if (!s.to.tid)
		return;
	search_openers(&s, returned);
	search_answerers(&s, returned);
	s.to.trusted = true;
	search_answerers(&s, returned);
	if (!returned)
		recognise_dialled(m);
}
