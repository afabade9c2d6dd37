/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the dialogue that a message belongs to. Transaction ids alone prove nothing: they collide, and can be guessed.
 */
#include "engine/engine.h"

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

	if (!fit && !m->history)
		m->history = d;
	if (!fit || fit < s->best || (fit == s->best && d->opened_us < m->dialogue->opened_us))
		return;
	s->best = fit;
	m->history = m->dialogue = d;
	m->from_opener = from_opener;
}

/* The first answer may come from another GT than the one that was dialled. */
static bool may_answer(const struct ss_message *m, const struct ss_dialogue *d, const struct ss_end *from)
{
	const struct ss_policy *policy = m->policy;
	const struct ss_operator *addressed;

	if (from->trusted)
		return true;
	if (!d->opener.trusted && !d->transit)
		return false;
	if (from->address == d->dialled)
		return true;
	if (d->dialled == d->msisdn && (ss_is_partner(m->calling.owner) || m->lists.whitelisted))
		return true;
	addressed = ss_party_of_number(policy, d->dialled, d->dialled_plan).owner;
	if (ss_same(addressed, m->calling.owner))
		return true;
	if (d->dialled_plan != SS_PLAN_E214)
		return false;
	/* An E.214 address stands for an IMSI, and operators may share an mgt-prefix or have none configured. */
	return ss_same(ss_imsi_owner(policy, d->imsi ? d->imsi : d->reference), m->calling.owner) ||
	       (!addressed && ss_is_senders(m, d->dialled));
}

static unsigned int fit_from_answerer(const struct search *s, const struct ss_dialogue *d)
{
	const struct ss_end *from = &s->from;
	ss_tid tid = d->challenge ? d->real_tid : d->answerer.tid;
	bool has_portion = s->m->tcap.context.named;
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
	return POSSIBLE | FITS_ADDRESS | (s->m->tcap.context.named ? 0 : FITS_STAGE) |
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
		ss_dialogues_opened_by(&s->m->state->dialogues, s->to.address, s->to.tid, s->now);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->opener.address == s->to.address && d->opener.tid == s->to.tid)
			offer(s, d, returned ? fit_returned(d, &d->opener) : fit_from_answerer(s, d), false);
	}
}

static void search_answerers(struct search *s, bool returned)
{
	struct ss_dialogue_walk walk =
		ss_dialogues_answered_by(&s->m->state->dialogues, &s->to, s->from.address, s->now);
	struct ss_dialogue *d;

	while ((d = ss_dialogue_next(&walk))) {
		if (d->answerer.tid == s->to.tid &&
		    (d->answerer.address == s->to.address || d->dialled == s->to.address))
			offer(s, d, returned ? fit_returned(d, &d->answerer) : fit_from_opener(s, d), true);
	}
}

void ss_match_dialogue(struct ss_message *m)
{
	bool returned = m->envelope.sccp.kind == SS_SCCP_RETURNED;
	struct search s = { m, ss_message_source(m), ss_message_destination(m), ss_state_now(m->state), 0 };

	if (returned)
		s.to.tid = m->tcap.otid;
	if (!s.to.tid)
		return;
	search_openers(&s, returned);
	search_answerers(&s, returned);
	s.to.trusted = true;
	search_answerers(&s, returned);
}
